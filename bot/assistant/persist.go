package assistant

import (
	"context"
	"errors"
	"time"

	"github.com/satchel/satchel/bot"
)

// patience is how long work that was acknowledged outlasts an outage before the user is asked to repeat it.
const patience = 5 * time.Minute

// persist repeats do until it succeeds, or fails with a [bot.UserError], which no repeat would mend.
// If that takes long, the user is told once that what is named is delayed.
func (a *assistant) persist(ctx context.Context, turn *bot.Turn, what string, do func() error) error {
	start, told := time.Now(), false
	for pause := 250 * time.Millisecond; ; pause = min(2*pause, 5*time.Second) {
		err := do()
		if _, final := errors.AsType[*bot.UserError](err); err == nil || final || ctx.Err() != nil ||
			errors.Is(err, bot.ErrUnreachable) || errors.Is(err, errors.ErrUnsupported) ||
			errors.Is(err, bot.ErrSignInNeeded) || time.Since(start) > patience {
			return err
		}
		a.Logger.WarnContext(ctx, "trying again", "error", err)
		if !told && time.Since(start) > 30*time.Second {
			told = turn.Reply(ctx, what+" is taking longer than it should. I will keep trying for a few minutes.") == nil
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
		}
	}
}
