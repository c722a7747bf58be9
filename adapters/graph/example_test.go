package graph_test

import (
	"context"
	"fmt"
	"log"

	"github.com/satchel/satchel/adapters/graph"
	"github.com/satchel/satchel/adapters/teams"
	"github.com/satchel/satchel/bot"
)

// This bot counts the files on each message that mentions it in a channel or group chat.
func Example() {
	adapter, err := teams.New(teams.ConfigFromEnv())
	if err != nil {
		log.Fatal(err)
	}
	client, err := graph.New(graph.Config{Teams: adapter})
	if err != nil {
		log.Fatal(err)
	}
	b := bot.New(bot.Config{})
	b.OnMessage(func(ctx context.Context, t *bot.Turn) error {
		files, err := client.Attachments(ctx, t.Event)
		if err != nil {
			return err
		}
		return t.Reply(ctx, fmt.Sprintf("That was %d files.", len(files)))
	})
	log.Fatal(b.Run(context.Background(), adapter))
}

func ExamplePermissions() {
	fmt.Println(graph.Permissions())
	// Output: [ChannelMessage.Read.Group ChatMessage.Read.Chat ChatMember.Read.Chat]
}
