package bot

import (
	"context"
	"fmt"
	"hash/maphash"
	"slices"
	"sync"
	"time"
)

// NewMemoryState returns a [State] for one process. Its memory is bounded: it remembers at least the
// last 100,000 claims and as many rate keys, and forgets older ones early.
func NewMemoryState() State {
	return &memoryState{born: time.Now(), lines: map[string][]*memoryPlace{}}
}

// Times are offsets from born, which take a third of the room of a time.Time.
type memoryState struct {
	born time.Time

	mu     sync.Mutex
	claims expiringMap[struct{}]
	uses   expiringMap[[]time.Duration] // oldest first
	lines  map[string][]*memoryPlace
}

func (s *memoryState) Claim(_ context.Context, key string, ttl time.Duration) (bool, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Since(s.born)
	if _, claimed := s.claims.get(key, now); claimed {
		return false, nil
	}
	s.claims.put(key, struct{}{}, now, ttl)
	return true, nil
}

func (s *memoryState) Take(_ context.Context, key string, rates ...Rate) (time.Duration, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Since(s.born)
	uses, _ := s.uses.get(key, now)

	var wait, longest time.Duration
	for _, rate := range rates {
		if rate.Limit < 1 || rate.Per <= 0 {
			return 0, fmt.Errorf("bot: a rate of %d per %s allows nothing: both must be positive", rate.Limit, rate.Per)
		}
		longest = max(longest, rate.Per)
		if len(uses) >= rate.Limit {
			wait = max(wait, uses[len(uses)-rate.Limit]+rate.Per-now)
		}
	}
	if wait > 0 {
		return wait, nil
	}
	stale, _ := slices.BinarySearch(uses, now-longest+1)
	s.uses.put(key, append(uses[stale:], now), now, longest)
	return 0, nil
}

func (s *memoryState) Join(_ context.Context, key string) (Place, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	place := &memoryPlace{state: s, key: key, first: make(chan struct{})}
	if len(s.lines[key]) == 0 {
		close(place.first)
	}
	s.lines[key] = append(s.lines[key], place)
	return place, nil
}

type memoryPlace struct {
	state *memoryState
	key   string
	first chan struct{} // closed on reaching the head of the line
}

func (p *memoryPlace) Wait(ctx context.Context) error {
	select {
	case <-p.first:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (p *memoryPlace) Leave(context.Context) error {
	s := p.state
	s.mu.Lock()
	defer s.mu.Unlock()
	at := slices.Index(s.lines[p.key], p)
	if at < 0 {
		return nil
	}
	line := slices.Delete(s.lines[p.key], at, at+1)
	if len(line) == 0 {
		delete(s.lines, p.key)
		return nil
	}
	s.lines[p.key] = line
	if at == 0 {
		close(line[0].first)
	}
	return nil
}

const generationSize = 100_000

// expiringMap keeps two generations of entries and drops the older one whole, when all of it has
// expired or the newer one is full. That needs no sweeping and no goroutine.
type expiringMap[V any] struct {
	newer, older generation[V]
}

type generation[V any] struct {
	entries map[digest]expiring[V]
	expires time.Duration // of the entry that lasts longest
}

type expiring[V any] struct {
	value   V
	expires time.Duration
}

func (m *expiringMap[V]) get(key string, now time.Duration) (value V, ok bool) {
	d := digestOf(key)
	entry, ok := m.newer.entries[d]
	if !ok {
		entry, ok = m.older.entries[d]
	}
	if !ok || entry.expires <= now {
		return value, false
	}
	return entry.value, true
}

func (m *expiringMap[V]) put(key string, value V, now, ttl time.Duration) {
	if m.older.expires <= now || len(m.newer.entries) >= generationSize {
		m.older, m.newer = m.newer, generation[V]{entries: map[digest]expiring[V]{}}
	}
	m.newer.entries[digestOf(key)] = expiring[V]{value, now + ttl}
	m.newer.expires = max(m.newer.expires, now+ttl)
}

// digest stands for a key, so that an entry's size does not depend on what a caller sent.
type digest [2]uint64

var digestSeeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

func digestOf(key string) digest {
	return digest{maphash.String(digestSeeds[0], key), maphash.String(digestSeeds[1], key)}
}
