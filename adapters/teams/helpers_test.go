package teams_test

import (
	"context"
	"log/slog"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/satchel/satchel/adapters/teams"
	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/bot"
)

type object = map[string]any

var quiet = slog.New(slog.DiscardHandler)

// world is a bot in a simulated Teams, on a clock that costs no real time.
type world struct {
	*teamstest.Server
	t       *testing.T
	bot     *bot.Bot
	adapter *teams.Adapter
	chat    *teamstest.Chat

	mu     sync.Mutex
	events []bot.Event
}

type setup struct {
	options teamstest.Options
	config  func(*teams.Config)
	routes  func(*bot.Bot) // events without a route are collected
}

func (s setup) run(t *testing.T, test func(*testing.T, *world)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		s.options.InMemory = true
		w := &world{Server: teamstest.New(t, s.options), t: t, bot: bot.New(bot.Config{Logger: quiet})}
		w.bot.OnOther(func(_ context.Context, t *bot.Turn) error {
			w.mu.Lock()
			defer w.mu.Unlock()
			w.events = append(w.events, t.Event)
			return nil
		})
		if s.routes != nil {
			s.routes(w.bot)
		}
		w.adapter = w.Run(w.bot, func(config *teams.Config) {
			config.Logger = quiet
			if s.config != nil {
				s.config(config)
			}
		})
		w.chat = w.PersonalChat("Ada")
		test(t, w)
	})
}

// takeEvents returns the events collected since it was last called.
func (w *world) takeEvents() (events []bot.Event) {
	synctest.Wait()
	w.mu.Lock()
	defer w.mu.Unlock()
	events, w.events = w.events, nil
	return events
}

// eventOf returns the event that the bot makes of an activity.
func (w *world) eventOf(activity teamstest.Activity) bot.Event {
	w.t.Helper()
	_, err := w.Post(activity)
	events := w.takeEvents()
	if err != nil || len(events) != 1 {
		w.t.Fatalf("the activity became %d events: %v", len(events), err)
	}
	return events[0]
}

func (w *world) ref() bot.Ref { return w.eventOf(w.chat.Message("hi")).Ref }

// send returns the chat's last message after sending m.
func (w *world) send(m bot.Message) teamstest.Message {
	w.t.Helper()
	if _, err := w.bot.Send(w.t.Context(), w.ref(), m); err != nil {
		w.t.Fatal(err)
	}
	messages := w.chat.Messages()
	return messages[len(messages)-1]
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}
