package teamstest_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/bot"
)

// exampleT stands in for the *testing.T that a test has and an example lacks.
type exampleT struct{ testing.TB }

func (exampleT) Helper()        {}
func (exampleT) Cleanup(func()) {}

func Example() {
	b := bot.New(bot.Config{})
	b.OnMessage(func(ctx context.Context, t *bot.Turn) error { return t.Reply(ctx, "pong") })

	teams := teamstest.New(exampleT{}, teamstest.Options{})
	teams.Run(b)
	teams.Fail(teamstest.Connector, teamstest.Fault{Status: 502})

	reply := teams.PersonalChat("Ada").Ask("ping")
	fmt.Println(reply, "after", teams.Requests(teamstest.Connector), "requests")
	// Output: pong after 2 requests
}
