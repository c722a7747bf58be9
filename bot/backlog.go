package bot

import (
	"sync"
	"time"
)

const (
	maxTurns                = 10_000
	maxTurnsPerConversation = 256
)

// backlog counts the turns that are waiting or running, to bound them and to drain them.
type backlog struct {
	mu             sync.Mutex
	total          int
	byConversation map[string]int
	closed         bool
	active         sync.WaitGroup
}

func newBacklog() *backlog { return &backlog{byConversation: map[string]int{}} }

func (q *backlog) admit(conversation string) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	switch {
	case q.closed:
		return ErrShutdown
	case q.total >= maxTurns || q.byConversation[conversation] >= maxTurnsPerConversation:
		return ErrBusy
	}
	q.add(conversation)
	return nil
}

// force admits a turn that was acknowledged long ago, and so cannot be refused.
func (q *backlog) force(conversation string) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.add(conversation)
}

func (q *backlog) add(conversation string) {
	q.total++
	q.byConversation[conversation]++
	q.active.Add(1)
}

func (q *backlog) release(conversation string) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.total--
	if q.byConversation[conversation]--; q.byConversation[conversation] == 0 {
		delete(q.byConversation, conversation)
	}
	q.active.Done()
}

// drain admits no more turns, and reports whether the admitted ones ended within timeout.
func (q *backlog) drain(timeout time.Duration) bool {
	q.mu.Lock()
	q.closed = true
	q.mu.Unlock()

	idle := make(chan struct{})
	go func() {
		q.active.Wait()
		close(idle)
	}()
	select {
	case <-idle:
		return true
	case <-time.After(timeout):
		return false
	}
}
