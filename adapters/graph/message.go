package graph

import (
	"context"
	"fmt"
	"net/http"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/internal/wait"
)

// Attachments returns the files and folders on a message in a channel or group chat, for
// [Client.Resolve]. Ask for every message: Teams gives the bot no sign of them.
func (c *Client) Attachments(ctx context.Context, message bot.Event) (links []bot.Link, err error) {
	all, err := c.readMessage(ctx, message)
	if err != nil {
		return nil, fmt.Errorf("graph: reading a message: %w", err)
	}
	for _, a := range all {
		if a.contentType == "reference" && a.url != "" { // the others are cards, quotations and the like
			links = append(links, bot.Link{URL: a.url, Text: printable(a.name)})
		}
	}
	return links, nil
}

func (c *Client) readMessage(ctx context.Context, message bot.Event) ([]attachment, error) {
	in := message.Ref
	path, permission := at("/chats/{}/messages/{}", in.Conversation, message.ID), readChatMessages
	if in.Scope == bot.ScopeChannel {
		channel, err := c.channelRoute(ctx, in)
		if err != nil {
			return nil, err
		}
		path, permission = channel.then("/messages/{}", message.ID), readChannelMessages
		if in.Thread != "" && in.Thread != message.ID {
			path = channel.then("/messages/{}/replies/{}", in.Thread, message.ID)
		}
	}
	graph := c.inConversation(permission)
	// Teams can deliver a message to the bot before Graph knows of it.
	for attempt := 1; ; attempt++ {
		all, err := graph.attachments(ctx, path)
		if statusOf(err) != http.StatusNotFound || attempt == maxAttempts {
			return all, err
		}
		if err := wait.For(ctx, backoff(attempt)); err != nil {
			return nil, err
		}
	}
}

func (c *Client) channelRoute(ctx context.Context, channel bot.Ref) (route, error) {
	group, err := c.teams.Group(ctx, channel)
	return at("/teams/{}/channels/{}", group, channel.Channel), err
}
