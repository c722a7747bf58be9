package bot

import (
	"context"
	"errors"
	"strings"
	"sync"
	"time"

	"github.com/satchel/satchel/internal/wait"
)

const (
	// An answer that is complete this soon is sent whole: opening a stream would only delay it.
	streamDelay = 250 * time.Millisecond
	// Teams takes one update a second.
	streamInterval = time.Second
)

// Stream collects an answer as it is written. It never blocks on the network, and is safe for
// concurrent use.
type Stream struct {
	ctx     context.Context
	changed chan struct{}

	mu     sync.Mutex
	status string
	text   strings.Builder
}

// Write appends Markdown to the answer. It fails once the answer's context has ended.
func (s *Stream) Write(p []byte) (int, error) { return s.WriteString(string(p)) }

// WriteString is like Write.
func (s *Stream) WriteString(text string) (int, error) {
	if err := context.Cause(s.ctx); err != nil {
		return 0, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.text.WriteString(text)
	s.notify()
	return len(text), nil
}

// Status shows a line such as "Searching your files…" until the first text is written.
func (s *Stream) Status(line string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.text.Len() == 0 {
		s.status = line
		s.notify()
	}
}

func (s *Stream) notify() {
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

func (s *Stream) snapshot() (status, text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.status, s.text.String()
}

// Stream shows an answer while write produces it, and ends it with the message that write returns.
// If that has no Text, it gets what was written. Where the platform cannot stream, or write is quick,
// the user gets just that message. If write fails, what was shown is removed.
//
// When the user presses Stop, write's context is cancelled with the cause [ErrStopped], and Stream
// returns that error, which a handler can return in turn.
func (t *Turn) Stream(ctx context.Context, write func(context.Context, *Stream) (Message, error)) (MessageID, error) {
	writeCtx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	stream := &Stream{ctx: writeCtx, changed: make(chan struct{}, 1)}
	var draft Draft
	if streamer, err := adapterAs[Streamer](ctx, t.bot, t.Ref, "stream"); err == nil {
		draft = streamer.NewDraft(t.Ref)
	}
	endRelay := t.startRelay(ctx, stream, draft, stop)

	settled := false
	defer func() { // also after a panic: a stream left open blocks the chat's next one
		if shown := endRelay(); shown && !settled {
			ctx, cancel := cleanupContext(ctx)
			defer cancel()
			if err := draft.Discard(ctx); err != nil {
				t.bot.log.WarnContext(ctx, "could not remove an unfinished answer", "error", err)
			}
		}
	}()

	final, err := write(writeCtx, stream)
	shown := endRelay()
	if errors.Is(context.Cause(writeCtx), ErrStopped) {
		settled = true
		return "", ErrStopped
	}
	if final.Text == "" {
		_, final.Text = stream.snapshot()
	}
	if err != nil || final.empty() {
		return "", err
	}
	settled = true
	if shown {
		return draft.Finish(ctx, final)
	}
	return t.Send(ctx, final)
}

// startRelay shows the stream's changes in draft, which may be nil. The function that it returns
// waits for an update under way, and reports whether there was any.
func (t *Turn) startRelay(ctx context.Context, stream *Stream, draft Draft, stop context.CancelCauseFunc) (end func() (shown bool)) {
	if draft == nil {
		return func() bool { return false }
	}
	waitCtx, cancel := context.WithCancel(ctx)
	var relay sync.WaitGroup
	shown := false
	relay.Go(func() {
		for pause := streamDelay; wait.For(waitCtx, pause) == nil; pause = streamInterval {
			status, text, ok := stream.next(waitCtx)
			if !ok {
				return
			}
			shown = true
			if err := draft.Show(ctx, status, text); errors.Is(err, ErrStopped) {
				stop(ErrStopped)
				return
			} else if err != nil {
				t.bot.log.DebugContext(ctx, "streaming ended early: the answer will be sent whole", "error", err)
				return
			}
		}
	})
	return func() bool {
		cancel()
		relay.Wait()
		return shown
	}
}

// next waits until there is something new to show.
func (s *Stream) next(ctx context.Context) (status, text string, ok bool) {
	for {
		select {
		case <-ctx.Done():
			return "", "", false
		case <-s.changed:
		}
		status, text = s.snapshot()
		if strings.TrimSpace(text) != "" {
			return status, text, true
		}
		if status != "" {
			return status, "", true
		}
	}
}
