package jobs

import (
	"context"
	"fmt"
	"time"
)

type chore struct {
	name     string
	interval time.Duration
	do       func(context.Context) error
}

// Every has Run call do at its start and then after each interval.
// Every process that runs jobs does so, so do must tolerate company.
func (r *Runner) Every(name string, interval time.Duration, do func(context.Context) error) {
	r.chores = append(r.chores, chore{name, interval, do})
}

func (r *Runner) repeat(ctx context.Context, c chore) {
	for {
		if err := c.do(ctx); err != nil && ctx.Err() == nil {
			r.log.WarnContext(ctx, "chore failed", "chore", c.name, "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(c.interval):
		}
	}
}

// DoChores does every chore once, now.
func (r *Runner) DoChores(ctx context.Context) error {
	for _, chore := range r.chores {
		if err := chore.do(ctx); err != nil {
			return fmt.Errorf("%s: %w", chore.name, err)
		}
	}
	return nil
}
