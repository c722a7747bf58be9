package assistant_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/satchel/satchel/adapters/teams"
	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/bot/assistant"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag"
)

// Satchel's conversation, in a bot of your own that has one more command.
func Example() {
	ctx := context.Background()
	store, err := filestore.Open(ctx, filestore.Config{Dir: "data"})
	if err != nil {
		log.Fatal(err)
	}
	b := bot.New(bot.Config{Journal: assistant.NewJournal(store)})
	b.OnCommand("ping", "Check that I am here", func(ctx context.Context, turn *bot.Turn) error {
		return turn.Reply(ctx, "pong")
	})
	assistant.Register(b, assistant.Config{Store: store, Engine: rag.New(store, rag.Config{})})

	adapter, err := teams.New(teams.ConfigFromEnv())
	if err != nil {
		log.Fatal(err)
	}
	go func() { log.Fatal(store.Run(ctx)) }()
	log.Fatal(b.Run(ctx, adapter))
}

func ExampleCommands() {
	for _, command := range assistant.Commands()[:3] {
		fmt.Println(strings.TrimSpace(command.Name + " " + command.Args))
	}
	// Output:
	// files
	// send NAME
	// summarize NAME
}
