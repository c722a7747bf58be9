// Package presence tells work that is in hand from work whose process died,
// so that the latter resumes within seconds.
//
// A process writes its ID into each row that it works on, and holds the row's key meanwhile.
package presence

import (
	"context"
	"crypto/rand"
	"sync"

	"github.com/satchel/satchel/internal/database"
)

// Process is this process, as the others that share its database see it.
type Process struct {
	id    string
	peers peers

	mu   sync.Mutex
	held map[string]int
}

type peers interface {
	alive(ctx context.Context, id string) (bool, error)
	leave() error
}

// Join announces this process. With SQLite, dir is the folder of the database.
func Join(ctx context.Context, db *database.DB, dir string) (p *Process, err error) {
	p = &Process{id: rand.Text(), held: map[string]int{}}
	if db.Postgres() {
		p.peers, err = startHeartbeat(ctx, db, p.id)
	} else {
		p.peers, err = lockFile(dir, p.id)
	}
	return p, err
}

// ID names this process. No other has had or will have the same.
func (p *Process) ID() string { return p.id }

// Leave gives up whatever this process still has.
func (p *Process) Leave() error { return p.peers.leave() }

// Hold marks key as in hand. Call it before the row is written: a write whose
// answer is lost may have happened, and the row then counts as abandoned after Release.
func (p *Process) Hold(key string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.held[key]++
}

// Release undoes one Hold.
func (p *Process) Release(key string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.held[key]--; p.held[key] <= 0 {
		delete(p.held, key)
	}
}

// Abandoned reports whether nobody works on key, whose row names the process owner.
func (p *Process) Abandoned(ctx context.Context, owner, key string) (bool, error) {
	if owner == p.id {
		p.mu.Lock()
		defer p.mu.Unlock()
		return p.held[key] == 0, nil
	}
	if owner == "" {
		return true, nil
	}
	alive, err := p.peers.alive(ctx, owner)
	return !alive && err == nil, err
}
