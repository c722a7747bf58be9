package bottest_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/bot/bottest"
)

// exampleT stands in for the *testing.T that a test has and an example lacks.
type exampleT struct{ testing.TB }

func (exampleT) Helper()        {}
func (exampleT) Cleanup(func()) {}

func Example() {
	b := bot.New(bot.Config{})
	b.OnMessage(func(ctx context.Context, t *bot.Turn) error { return t.Reply(ctx, "Hello, "+t.From.Name) })

	chat := bottest.New(exampleT{}, b)
	fmt.Println(chat.Say("hi"))
	fmt.Println(chat.NewChat(bot.ScopeChannel).As("Grace").Say("hi"))
	// Output:
	// Hello, Ada
	// Hello, Grace
}
