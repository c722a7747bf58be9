package bot_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log"
	"strconv"
	"strings"

	"github.com/satchel/satchel/bot"
)

// console is a whole adapter: each line of its input is a message, and replies are printed.
type console struct {
	input io.Reader
	atEnd func()
}

func (console) Name() string { return "console" }

func (c console) Run(ctx context.Context, dispatch bot.Dispatch) error {
	defer c.atEnd()
	chat := bot.Ref{Adapter: c.Name(), Conversation: "stdin", Scope: bot.ScopePersonal}
	lines := bufio.NewScanner(c.input)
	for id := 0; lines.Scan(); id++ {
		if _, err := dispatch(ctx, bot.Event{Kind: bot.KindMessage, ID: strconv.Itoa(id), Ref: chat, Text: lines.Text()}); err != nil {
			return err
		}
	}
	return lines.Err()
}

func (console) Send(_ context.Context, _ bot.Ref, m bot.Message) (bot.MessageID, error) {
	_, err := fmt.Println(m.Text)
	return "", err
}

func Example() {
	b := bot.New(bot.Config{})
	b.OnCommand("shout", "Say it louder", func(ctx context.Context, t *bot.Turn) error {
		if t.Args == "" {
			return &bot.UserError{Line: "Shout what?"}
		}
		return t.Reply(ctx, strings.ToUpper(t.Args))
	}, bot.WithArgs("TEXT"))
	b.OnMessage(func(ctx context.Context, t *bot.Turn) error {
		return t.Reply(ctx, "You said: "+t.Text)
	})

	ctx, stop := context.WithCancel(context.Background())
	if err := b.Run(ctx, console{strings.NewReader("hello\n/Shout hello\nshout"), stop}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// You said: hello
	// HELLO
	// Shout what?
}
