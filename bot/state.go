package bot

import (
	"context"
	"log/slog"
	"time"
)

// State is the short-lived memory that all processes of one bot share. Losing it loses no data, and
// while it fails the bot carries on with its own. Claims, lines and rates have separate keys.
// Test an implementation with bottest.TestState.
type State interface {
	// Claim reports whether this is the first claim of key within ttl.
	Claim(ctx context.Context, key string, ttl time.Duration) (first bool, err error)
	// Join takes the last place in the line named key, without waiting. The place outlives ctx.
	Join(ctx context.Context, key string) (Place, error)
	// Take counts one use of key if every rate allows it, and returns zero. Otherwise it counts
	// nothing and returns how long to wait. A key is always used with the same rates.
	Take(ctx context.Context, key string, rates ...Rate) (retryAfter time.Duration, err error)
}

// Place is a position in a line. A State that is shared must free the places of a process that died.
type Place interface {
	// Wait returns nil once all earlier places have been left.
	Wait(ctx context.Context) error
	// Leave gives the place up, whether or not it has come first. Leaving again does nothing.
	Leave(ctx context.Context) error
}

// Rate allows Limit uses, at least one, in any span of time of length Per.
type Rate struct {
	Limit int
	Per   time.Duration
}

// sharedStateTimeout keeps a State that hangs from holding up the acknowledgement.
const sharedStateTimeout = 2 * time.Second

// fallbackState claims and joins locally while the shared State fails.
type fallbackState struct {
	State
	local State
	log   *slog.Logger
}

func (s fallbackState) Claim(ctx context.Context, key string, ttl time.Duration) (bool, error) {
	return withFallback(ctx, s, func(ctx context.Context, state State) (bool, error) {
		return state.Claim(ctx, key, ttl)
	})
}

func (s fallbackState) Join(ctx context.Context, key string) (Place, error) {
	return withFallback(ctx, s, func(ctx context.Context, state State) (Place, error) {
		return state.Join(ctx, key)
	})
}

func withFallback[T any](ctx context.Context, s fallbackState, use func(context.Context, State) (T, error)) (T, error) {
	bounded, cancel := context.WithTimeout(ctx, sharedStateTimeout)
	defer cancel()
	result, err := use(bounded, s.State)
	if err == nil || ctx.Err() != nil {
		return result, err
	}
	s.log.WarnContext(ctx, "the shared state failed: using this process's own", "error", err)
	return use(ctx, s.local)
}
