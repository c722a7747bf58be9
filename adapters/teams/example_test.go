package teams_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"syscall"

	"github.com/satchel/satchel/adapters/teams"
	"github.com/satchel/satchel/bot"
)

// A complete bot that receives files.
func Example() {
	b := bot.New(bot.Config{})
	b.OnFile(func(ctx context.Context, t *bot.Turn) error {
		file, err := t.Open(ctx, t.Files[0])
		if err != nil {
			return err
		}
		defer file.Close()
		size, err := io.Copy(io.Discard, file)
		if err != nil {
			return err
		}
		return t.Reply(ctx, fmt.Sprintf("That was %d bytes.", size))
	})
	adapter, err := teams.New(teams.ConfigFromEnv())
	if err != nil {
		log.Fatal(err)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if err := b.Run(ctx, adapter); err != nil {
		log.Print(err)
	}
}

func ExampleNew() {
	_, err := teams.New(teams.Config{AppID: "11111111-2222-4333-8444-555555555555", AppSecret: "secret"})
	fmt.Println(err)
	// Output: teams: TenantID is missing or not a GUID: copy "Directory (tenant) ID" from the app registration
}
