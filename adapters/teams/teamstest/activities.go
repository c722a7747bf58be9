package teamstest

import (
	"html"
	"maps"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/satchel/satchel/bot"
)

// Activity returns an activity from the chat's user, with fields added to the usual ones. Like
// [Chat.Message] and [Chat.Acceptance], it only builds one, for [Server.Post].
func (c *Chat) Activity(fields map[string]any) Activity {
	s := c.server
	s.mu.Lock()
	id := s.newID()
	s.mu.Unlock()

	channelData := object{"tenant": object{"id": s.tenantID}}
	if c.conversation.scope == bot.ScopeChannel {
		channel, _, _ := strings.Cut(c.conversation.id, ";")
		channelData["channel"] = object{"id": channel}
		channelData["team"] = object{"id": c.team, "aadGroupId": c.group}
	}
	activity := Activity{
		"id": id, "timestamp": time.Now().UTC().Format(time.RFC3339Nano), "channelId": "msteams", "serviceUrl": s.serviceURL(), "locale": "en-US",
		"from":         object{"id": c.User.ID, "aadObjectId": c.User.ObjectID, "name": c.User.Name},
		"recipient":    s.botAccount(),
		"conversation": object{"id": c.conversation.id, "conversationType": c.conversation.scope, "tenantId": s.tenantID},
		"channelData":  channelData,
	}
	maps.Copy(activity, fields)
	return activity
}

func (s *Server) botAccount() object { return object{"id": "28:" + s.appID, "name": "Bot"} }

// Message returns a message with text and files. Outside a personal chat it mentions the bot and,
// as in Teams, carries no files but pasted images.
func (c *Chat) Message(text string, files ...File) Activity {
	personal := c.conversation.scope == bot.ScopePersonal
	fields := object{"type": "message"}
	var attachments []object
	if text != "" {
		fields["text"] = text
		attachments = append(attachments, object{"contentType": "text/html", "content": "<p>" + html.EscapeString(text) + "</p>"})
	}
	if !personal {
		fields["text"] = "<at>Bot</at> " + text
		fields["entities"] = []object{{"type": "mention", "text": "<at>Bot</at>", "mentioned": c.server.botAccount()}}
	}
	c.server.mu.Lock()
	for _, file := range files {
		if personal || file.Pasted {
			attachments = append(attachments, c.server.attach(file))
		}
	}
	c.server.mu.Unlock()
	fields["attachments"] = attachments
	return c.Activity(fields)
}

// Acceptance returns the activity that allows an offered file, and the upload that it opens.
func (c *Chat) Acceptance(offer Message) (Activity, *Upload) {
	s := c.server
	s.t.Helper()
	c.requireOffer(offer)
	id, upload := uuid.NewString(), &Upload{server: s}
	s.mu.Lock()
	s.uploads[id] = upload
	s.mu.Unlock()
	return c.invoke("fileConsent/invoke", offer, object{
		"type": "fileUpload", "action": "accept", "context": offer.consent.AcceptContext,
		"uploadInfo": object{
			"name": offer.Offer.Name, "uniqueId": id, "fileType": extension(offer.Offer.Name),
			"uploadUrl": s.URL + "/upload/" + id + "?tempauth=signed", "contentUrl": s.URL + "/browse/" + id,
		},
	}), upload
}

func (c *Chat) requireOffer(m Message) {
	c.server.t.Helper()
	if m.Offer == nil {
		c.server.t.Fatalf("teamstest: the message offers no file:\n%s", m)
	}
}

func (c *Chat) invoke(name string, on Message, value object) Activity {
	return c.Activity(object{"type": "invoke", "id": "f:" + uuid.NewString(), "name": name, "replyToId": on.ID, "value": value})
}
