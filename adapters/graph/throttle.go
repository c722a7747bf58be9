package graph

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/internal/wait"
)

// maxPause is the longest that a request waits to be allowed, before it reports a transient error.
const maxPause = 2 * time.Minute

// throttle holds back all requests to a service once one has been told to wait: Graph counts those
// that come too early against the app.
type throttle struct {
	mu    sync.Mutex
	until time.Time
}

// heed takes the value of a Retry-After header, if there was one.
func (t *throttle) heed(retryAfter string) {
	until, _ := http.ParseTime(retryAfter) // the zero time holds nothing back
	if seconds, err := strconv.ParseInt(retryAfter, 10, 32); err == nil {
		until = time.Now().Add(time.Duration(seconds) * time.Second)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if until.After(t.until) {
		t.until = until
	}
}

func (t *throttle) wait(ctx context.Context) error {
	for {
		t.mu.Lock()
		pause := time.Until(t.until)
		t.mu.Unlock()
		switch {
		case pause <= 0:
			return nil
		case pause > maxPause:
			return fmt.Errorf("%w: Graph has asked for a pause of %s", bot.ErrTransient, pause.Round(time.Second))
		}
		if err := wait.For(ctx, pause); err != nil {
			return err
		}
	}
}

// backoff is the pause after so many failures: about 250 ms at first, and then twice the last.
func backoff(failures int) time.Duration {
	pause := 100 * time.Millisecond << failures
	return pause + rand.N(pause/2)
}
