package bot_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/satchel/satchel/bot"
)

// notes is a list that goroutines can share.
type notes struct {
	mu    sync.Mutex
	lines []string
}

func (n *notes) add(line string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.lines = append(n.lines, line)
}

func (n *notes) want(t *testing.T, want ...string) {
	t.Helper()
	synctest.Wait()
	n.mu.Lock()
	defer n.mu.Unlock()
	if !slices.Equal(n.lines, want) {
		t.Errorf("got %q, want %q", n.lines, want)
	}
}

// rig is an adapter with no optional abilities, through which a test dispatches events itself.
type rig struct {
	dispatch bot.Dispatch
	sent     notes
	stop     func()
}

func (*rig) Name() string { return "rig" }

func (r *rig) Run(ctx context.Context, dispatch bot.Dispatch) error {
	r.dispatch = dispatch
	<-ctx.Done()
	return ctx.Err()
}

func (r *rig) Send(_ context.Context, _ bot.Ref, m bot.Message) (bot.MessageID, error) {
	r.sent.add(m.Text)
	return "1", nil
}

func run(t *testing.T, b *bot.Bot) *rig {
	r := &rig{}
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		if err := b.Run(ctx, r); err != nil {
			t.Errorf("Run: %v", err)
		}
	})
	r.stop = func() { cancel(); running.Wait() }
	t.Cleanup(r.stop)
	synctest.Wait()
	return r
}

func message(conversation, text string) bot.Event {
	return bot.Event{Kind: bot.KindMessage, ID: text, Text: text, Ref: bot.Ref{Adapter: "rig", Conversation: conversation}}
}

func (r *rig) say(t *testing.T, text string, want error) {
	t.Helper()
	if _, err := r.dispatch(t.Context(), message("chat", text)); !errors.Is(err, want) {
		t.Fatalf("dispatching %q: %v, want %v", text, err, want)
	}
}

// slowEcho replies after the duration that the message names, if it names one.
func slowEcho(ctx context.Context, t *bot.Turn) error {
	delay, _ := time.ParseDuration(t.Text)
	select {
	case <-time.After(delay):
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	if t.Replayed {
		return t.Reply(ctx, "replayed "+t.Text)
	}
	return t.Reply(ctx, t.Text)
}

func echoBot(config bot.Config) *bot.Bot {
	config.Logger = slog.New(slog.DiscardHandler)
	b := bot.New(config)
	b.OnMessage(slowEcho)
	return b
}

func TestTurnsRunInOrderWithinAConversationAndInParallelAcross(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const conversations, turns = 20, 30
		var handled [conversations]notes
		var want [conversations][]string
		b := bot.New(bot.Config{})
		b.OnMessage(func(_ context.Context, t *bot.Turn) error {
			time.Sleep(time.Duration(len(t.Files)) * time.Second)
			c, _ := strconv.Atoi(t.Ref.Conversation)
			handled[c].add(t.Text)
			return nil
		})
		r, random := run(t, b), rand.New(rand.NewPCG(1, 2))
		for turn := range turns {
			for _, c := range random.Perm(conversations) {
				event := message(strconv.Itoa(c), strconv.Itoa(turn))
				event.Ref.Thread, event.Files = strconv.Itoa(random.IntN(3)), make([]bot.File, random.IntN(3))
				want[c] = append(want[c], event.Text)
				for range 1 + random.IntN(3) { // with redeliveries
					if _, err := r.dispatch(t.Context(), event); err != nil {
						t.Fatal(err)
					}
				}
			}
		}
		time.Sleep(turns * 2 * time.Second) // enough for one conversation, not for all in a row
		for c := range handled {
			handled[c].want(t, want[c]...)
		}
	})
}

func TestARefusedEventIsNewWhenItComesAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := run(t, echoBot(bot.Config{}))
		want := []string{"1s"}
		r.say(t, "1s", nil)
		for i := range 255 {
			want = append(want, fmt.Sprint("#", i))
			r.say(t, want[i+1], nil)
		}
		r.say(t, "one too many", bot.ErrBusy)
		time.Sleep(2 * time.Second)
		r.say(t, "one too many", nil)
		r.sent.want(t, append(want, "one too many")...)
	})
}

func TestAHungHandlerTimesOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := run(t, echoBot(bot.Config{TurnTimeout: time.Minute}))
		r.say(t, "24h", nil)
		r.say(t, "next", nil)
		time.Sleep(time.Minute)
		r.sent.want(t, "Sorry, something went wrong. Please try again.", "next")
	})
}

type journal struct {
	mu                        sync.Mutex
	seen                      map[string]bool
	abandoned                 []bot.Event
	recordErr, firstFinishErr error
	calls                     notes
}

func (j *journal) Record(_ context.Context, event bot.Event) (bool, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.recordErr != nil || j.seen[event.Key()] {
		return false, j.recordErr
	}
	j.seen[event.Key()] = true
	j.calls.add("record " + event.Text)
	return true, nil
}

func (j *journal) Finish(ctx context.Context, event bot.Event) (err error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if err, j.firstFinishErr = errors.Join(j.firstFinishErr, ctx.Err()), nil; err == nil {
		j.calls.add("finish " + event.Text)
	}
	return err
}

func (j *journal) Abandoned(context.Context) (events []bot.Event, _ error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	events, j.abandoned = j.abandoned, nil
	return events, nil
}

func (j *journal) change(change func()) {
	j.mu.Lock()
	defer j.mu.Unlock()
	change()
}

func TestTheJournalComesBeforeTheAcknowledgement(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		full := errors.New("disk full")
		j := &journal{seen: map[string]bool{}, recordErr: full, firstFinishErr: full}
		b := echoBot(bot.Config{Journal: j})
		b.OnCommand("help", "", slowEcho, bot.ReadOnly())
		r := run(t, b)

		r.say(t, "1s", full)
		r.say(t, "help", nil)
		r.say(t, "help", nil)
		j.change(func() { j.recordErr = nil })
		r.say(t, "1s", nil)
		r.say(t, "1s", nil)
		j.calls.want(t, "record 1s")
		time.Sleep(2 * time.Second)
		j.calls.want(t, "record 1s", "finish 1s")
		r.sent.want(t, "help", "1s")
	})
}

func TestAbandonedEventsRunFirstAndAreLookedForEverySecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		routeless := bot.Event{Kind: bot.KindInstall, Text: "routeless"}
		j := &journal{seen: map[string]bool{}, abandoned: []bot.Event{routeless, message("chat", "2s"), message("chat", "old")}}
		r := run(t, echoBot(bot.Config{Journal: j}))
		r.say(t, "new", nil)
		j.change(func() { j.abandoned = []bot.Event{message("other", "late")} })
		time.Sleep(3 * time.Second)
		r.sent.want(t, "replayed late", "replayed 2s", "replayed old", "new")
		j.calls.want(t, "finish routeless", "record new", "finish late", "finish 2s", "finish old", "finish new")
	})
}

func TestShutdownDrainsAndLeavesTheRestInTheJournal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		j := &journal{seen: map[string]bool{}}
		r := run(t, echoBot(bot.Config{Journal: j, DrainTimeout: 10 * time.Second}))
		for _, text := range []string{"5s", "1h", "queued"} {
			r.say(t, text, nil)
		}
		began := time.Now()
		r.stop()
		if waited := time.Since(began); waited != 10*time.Second {
			t.Errorf("Run returned after %s", waited)
		}
		r.say(t, "too late", bot.ErrShutdown)
		r.sent.want(t, "5s")
		j.calls.want(t, "record 5s", "record 1h", "record queued", "finish 5s")
	})
}

// hungState never answers.
type hungState struct{ bot.State }

func (hungState) Claim(ctx context.Context, _ string, _ time.Duration) (bool, error) {
	<-ctx.Done()
	return false, ctx.Err()
}

func (s hungState) Join(ctx context.Context, key string) (bot.Place, error) {
	_, err := s.Claim(ctx, key, 0)
	return nil, err
}

func TestTurnsStayOrderedAndSingleWhileTheStateIsDown(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := run(t, echoBot(bot.Config{State: hungState{}}))
		for _, text := range []string{"1m", "1m", "next"} {
			r.say(t, text, nil)
		}
		time.Sleep(3 * time.Minute)
		r.sent.want(t, "1m", "next")
	})
}

func TestBotsThatShareStateShareOrderAndRedeliveries(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		config := bot.Config{State: bot.NewMemoryState()}
		first, second := run(t, echoBot(config)), run(t, echoBot(config))
		first.say(t, "1s", nil)
		second.say(t, "1s", nil)
		second.say(t, "next", nil)
		second.sent.want(t)
		time.Sleep(time.Minute)
		first.sent.want(t, "1s")
		second.sent.want(t, "next")
	})
}

func TestProactiveCallsWaitForRunAndNameWhatIsMissing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, to, hello := echoBot(bot.Config{}), message("chat", "").Ref, bot.Message{Text: "hello"}
		go func() { _, _ = b.Send(t.Context(), to, hello) }()
		synctest.Wait()
		run(t, b).sent.want(t, "hello")

		if err := b.Delete(t.Context(), to, "1"); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("Delete() = %v, want ErrUnsupported", err)
		}
		if err := b.Typing(t.Context(), to); err != nil {
			t.Errorf("Typing() = %v, want it done without", err)
		}
		if _, err := b.Send(t.Context(), bot.Ref{Adapter: "gone"}, hello); err == nil {
			t.Error("sent through an adapter that does not exist")
		}
		if _, err := b.Send(t.Context(), to, bot.Message{}); err == nil {
			t.Error("sent an empty message")
		}
	})
}
