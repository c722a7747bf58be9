package worker

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/satchel/satchel/rag/extract/internal/doc"
)

var errClosed = errors.New("the extraction pool is closed")

// Children runs each job in a child process, reusing idle ones.
type Children struct {
	command  []string
	idleTime time.Duration
	closed   context.Context
	close    context.CancelFunc

	mu   sync.Mutex
	idle []*child
}

// NewChildren returns a set of children that command starts on demand.
func NewChildren(command []string) *Children {
	closed, cancel := context.WithCancel(context.Background())
	return &Children{command: slices.Clone(command), idleTime: time.Minute, closed: closed, close: cancel}
}

// Run does job in a child. Ending ctx kills that child.
func (cs *Children) Run(ctx context.Context, job doc.Job, out doc.Output) (doc.Summary, error) {
	c, err := cs.take()
	if err != nil {
		return doc.Summary{}, err
	}
	spare := context.AfterFunc(ctx, c.kill)
	res, err := c.run(ctx, job, out)
	if spare() && err == nil && !res.Spent {
		cs.keep(c)
	} else {
		c.stop()
	}
	switch {
	case err != nil && cs.closed.Err() != nil:
		return doc.Summary{}, errClosed
	case err != nil:
		return doc.Summary{}, err
	case res.Fault != nil:
		return res.Summary, res.Fault
	case res.Error != "":
		return res.Summary, errors.New(res.Error)
	}
	return res.Summary, nil
}

// Close kills the children, busy or not.
func (cs *Children) Close() error {
	cs.close()
	cs.mu.Lock()
	defer cs.mu.Unlock()
	for _, c := range cs.idle {
		c.stop()
	}
	cs.idle = nil
	return nil
}

// take prefers the child used last, which is warm, and lets the others expire.
func (cs *Children) take() (*child, error) {
	if cs.closed.Err() != nil {
		return nil, errClosed
	}
	cs.mu.Lock()
	defer cs.mu.Unlock()
	for len(cs.idle) > 0 {
		c := cs.idle[len(cs.idle)-1]
		cs.idle = cs.idle[:len(cs.idle)-1]
		if c.expiry.Stop() && c.alive() {
			return c, nil
		}
		c.stop()
	}
	return startChild(cs.closed, cs.command)
}

func (cs *Children) keep(c *child) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	c.expiry = time.AfterFunc(cs.idleTime, c.stop)
	cs.idle = append(cs.idle, c)
}
