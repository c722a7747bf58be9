package bot_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/bot/bottest"
	"github.com/satchel/satchel/bot/card"
)

// announce replies with the name of its route and any arguments.
func announce(route string) bot.Handler {
	return func(ctx context.Context, t *bot.Turn) error {
		return t.Reply(ctx, strings.TrimSpace(route+" "+t.Args))
	}
}

func wantText(t *testing.T, got bottest.Messages, want string) {
	t.Helper()
	if got.String() != want {
		t.Errorf("the bot said %q, want %q", got, want)
	}
}

func TestCommands(t *testing.T) {
	b := bot.New(bot.Config{})
	b.OnMessage(announce("message"))
	b.OnCommand("help", "Show help", announce("help"))
	b.OnCommand("forget", "Forget a file", announce("forget"), bot.WithArgs("NAME"))
	b.OnCommand("/Forget  Everything", "Forget it all", announce("all"))
	b.OnCommand("löschen", "", func(ctx context.Context, t *bot.Turn) error { return t.Pass(ctx) }, bot.WithArgs("NAME"))
	chat := bottest.New(t, b)

	for text, want := range map[string]string{
		"help":                     "help",
		" /HELP\n":                 "help",
		"help me find X":           "message",
		"helpful":                  "message",
		"/":                        "message",
		"":                         "message",
		"forget":                   "forget",
		"Forget\u00a0My  File.pdf": "forget My  File.pdf",
		"FORGET \t everything":     "all",
		"forget everything.txt":    "forget everything.txt",
		"forget everything else":   "forget everything else",
		"LÖSCHEN von Backups?":     "message",
	} {
		if got := chat.Say(text).String(); got != want {
			t.Errorf("%q took the route %q, want %q", text, got, want)
		}
	}
	want := []bot.Command{{Name: "help", Help: "Show help"}, {Name: "forget", Args: "NAME", Help: "Forget a file"}, {Name: "forget everything", Help: "Forget it all"}}
	if got := b.Commands(); !slices.Equal(got, want) {
		t.Errorf("Commands() = %v, want %v", got, want)
	}
}

func TestEachKindHasItsRouteAndTheRestIsOther(t *testing.T) {
	b := bot.New(bot.Config{})
	b.OnFile(announce("file"))
	b.OnInstall(announce("install"))
	b.OnUninstall(announce("uninstall"))
	b.OnFeedback(announce("feedback"))
	b.OnCommand("help", "", announce("help"))
	b.OnOther(announce("other"))
	chat := bottest.New(t, b)

	wantText(t, chat.Say("help", bottest.File{Name: "a.txt"}), "file")
	wantText(t, chat.Install(), "install")
	wantText(t, chat.Post(bot.Event{Kind: bot.KindUninstall}), "uninstall")
	wantText(t, chat.Post(bot.Event{Kind: bot.KindFeedback, Feedback: &bot.Feedback{}}), "feedback")
	wantText(t, chat.Post(bot.Event{Kind: bot.KindAction, Action: &bot.Action{Verb: "unknown"}}), "other")
	wantText(t, chat.Say("there is no message route"), "other")
}

func TestUnmentionedMessagesAreIgnoredUnlessAskedFor(t *testing.T) {
	for hear, want := range map[bool]string{false: "", true: "message"} {
		b := bot.New(bot.Config{HearUnmentioned: hear})
		b.OnMessage(announce("message"))
		chat := bottest.New(t, b)
		for _, scope := range []bot.Scope{bot.ScopeGroupChat, bot.ScopeChannel} {
			shared := chat.NewChat(scope)
			wantText(t, shared.Post(bot.Event{Kind: bot.KindMessage, Text: "lunch?"}), want)
			wantText(t, shared.Say("with a mention"), "message")
		}
	}
}

func TestMiddlewareWrapsEarlierRoutesOnce(t *testing.T) {
	before := func(name string) bot.Middleware {
		return func(next bot.Handler) bot.Handler {
			return func(ctx context.Context, t *bot.Turn) error { return errors.Join(t.Reply(ctx, name), next(ctx, t)) }
		}
	}
	b := bot.New(bot.Config{})
	b.OnFile(func(ctx context.Context, t *bot.Turn) error { return t.Pass(ctx) })
	b.OnMessage(func(ctx context.Context, t *bot.Turn) error { return errors.Join(t.Reply(ctx, "message"), t.Pass(ctx)) })
	b.Use(before("outer"), before("inner"))
	wantText(t, bottest.New(t, b).Say("", bottest.File{Name: "a"}), "outer\ninner\nmessage")
}

func TestMistakesStopTheStart(t *testing.T) {
	for want, mistake := range map[string]func(*bot.Bot) []bot.Adapter{
		`"command help" is registered twice`: func(b *bot.Bot) []bot.Adapter {
			b.OnCommand("help", "", announce("a"))
			b.OnCommand("/HELP", "", announce("b"))
			return nil
		},
		"nil handler":      func(b *bot.Bot) []bot.Adapter { b.OnFile(nil); return nil },
		"needs a name":     func(b *bot.Bot) []bot.Adapter { b.OnCommand(" ", "", announce("a")); return nil },
		"needs an adapter": func(*bot.Bot) []bot.Adapter { return nil },
		"two adapters":     func(*bot.Bot) []bot.Adapter { return []bot.Adapter{console{}, console{}} },
	} {
		b := bot.New(bot.Config{})
		if err := b.Run(t.Context(), mistake(b)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Run() = %v, want an error with %q", err, want)
		}
	}
}

func TestFailuresGiveTheUserALineAndTheLogTheCause(t *testing.T) {
	const apology = "Sorry, something went wrong. Please try again."
	for name, test := range map[string]struct {
		fail         func() error
		line, logged string
	}{
		"error":     {func() error { return errors.New("disk on fire") }, apology, "disk on fire"},
		"panic":     {func() error { panic("boom") }, apology, "routes_test.go"},
		"explained": {func() error { return fmt.Errorf("x: %w", &bot.UserError{Line: "Try later.", Err: io.ErrNoProgress}) }, "Try later.", "multiple Read"},
		"refused":   {func() error { return &bot.UserError{Line: "No such file."} }, "No such file.", ""},
		"stopped":   {func() error { return bot.ErrStopped }, "", ""},
		"blocked":   {func() error { return bot.ErrUnreachable }, "", "no longer write"},
	} {
		t.Run(name, func(t *testing.T) {
			var log bytes.Buffer
			b := bot.New(bot.Config{Logger: slog.New(slog.NewTextHandler(&log, nil))})
			b.OnMessage(func(context.Context, *bot.Turn) error { return test.fail() })
			wantText(t, bottest.New(t, b).Say("private words"), test.line)
			got := log.String()
			if !strings.Contains(got, test.logged) || (got == "") != (test.logged == "") || strings.Contains(got, "private") {
				t.Errorf("logged %q, want %q and none of the user's text", got, test.logged)
			}
		})
	}
}

func TestActionResults(t *testing.T) {
	type page struct{ Number int }
	pageCard := func(number int) bot.Message {
		return bot.Message{Cards: []card.Card{card.New(card.Text{Text: fmt.Sprint("page ", number)}, card.Buttons{
			{Title: "Next", Verb: "page", Data: page{number + 1}}, {Title: "Broken", Verb: "page", Data: map[string]string{"Number": "x"}},
		})}}
	}
	var failure error
	b := bot.New(bot.Config{OnError: func(_ context.Context, _ *bot.Turn, err error) { failure = err }})
	b.OnMessage(func(ctx context.Context, t *bot.Turn) error { _, err := t.Send(ctx, pageCard(1)); return err })
	bot.OnAction(b, "page", func(_ context.Context, _ *bot.Turn, p page) (bot.Message, error) { return pageCard(p.Number), nil })
	chat := bottest.New(t, b)

	second := chat.Press(chat.Say("list").Last(), "Next").Last()
	wantText(t, chat.Messages(), "page 2\nNext\nBroken")
	if got := chat.Press(second, "Broken").String(); !strings.HasPrefix(got, "Sorry") || !strings.Contains(fmt.Sprint(failure), `action "page"`) {
		t.Errorf("bad data gave %q and the error %v", got, failure)
	}
}

func TestAFileGoesInAndOut(t *testing.T) {
	var kept []byte
	b := bot.New(bot.Config{})
	b.OnFile(func(ctx context.Context, t *bot.Turn) error {
		file, err := t.Open(ctx, t.Files[0])
		if errors.Is(err, bot.ErrLinkExpired) {
			return t.Reply(ctx, "expired")
		}
		kept, _ = io.ReadAll(file)
		_, err = t.Send(ctx, bot.Message{Offer: &bot.Offer{Name: file.Name, Size: file.Size, Token: "t1"}})
		return err
	})
	b.OnConsent(func(ctx context.Context, t *bot.Turn) error {
		stored, err := t.Upload(ctx, bytes.NewReader(kept), int64(len(kept)))
		if err != nil {
			return t.Reply(ctx, "declined "+t.Consent.Token)
		}
		_, err = t.Send(ctx, bot.Message{File: &stored})
		return errors.Join(err, t.Delete(ctx, t.ReplyTo))
	})
	chat := bottest.New(t, b)

	wantText(t, chat.Say("", bottest.File{Err: bot.ErrLinkExpired}), "expired")
	offer := chat.Say("", bottest.File{Name: "a.txt", Content: []byte("bytes")}).Last()
	wantText(t, chat.Decline(offer), "declined t1")
	if received, replies := chat.Accept(offer); string(received) != "bytes" || replies.Last().File == nil {
		t.Errorf("received %q and %q", received, replies)
	}
	if chat.Await("a.txt").Offer != nil {
		t.Error("the offer is still there")
	}
}

func TestAnEventSurvivesJSON(t *testing.T) {
	event := bot.Event{
		Kind: bot.KindConsent, ID: "1", Text: "hi", Mentioned: true, ReplyTo: "0", Name: "n", Awaited: true, Raw: []byte(`{"a":1}`),
		Ref:      bot.Ref{Adapter: "a", Tenant: "t", Conversation: "c", Thread: "7", ServiceURL: "u", Scope: bot.ScopeChannel, Team: "m", Group: "g", Channel: "c"},
		From:     bot.User{ID: "i", ObjectID: "o", Name: "n"},
		Files:    []bot.File{{ID: "f", Name: "n", Source: "s", Pasted: true}},
		Consent:  &bot.Consent{Accepted: true, Token: "t", UploadURL: "u", File: bot.StoredFile{ID: "i", Name: "n", Type: "t", URL: "u"}},
		Action:   &bot.Action{Verb: "v", Data: []byte(`{}`)},
		Feedback: &bot.Feedback{Liked: true, Text: "t"},
	}
	encoded, _ := json.Marshal(event)
	var decoded bot.Event
	if err := json.Unmarshal(encoded, &decoded); err != nil || !reflect.DeepEqual(decoded, event) {
		t.Errorf("got %+v (%v), want %+v", decoded, err, event)
	}
}
