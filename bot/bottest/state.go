package bottest

import (
	"context"
	"crypto/rand"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/satchel/satchel/bot"
)

// TestState checks that an implementation of [bot.State] keeps the interface's promises. It uses
// random keys, so the store need not be empty. To test sharing between processes, pass two clients
// of one store; otherwise pass the same State twice.
func TestState(t *testing.T, first, second bot.State) {
	for name, test := range map[string]func(stateSuite){
		"a key is claimed once":                 stateSuite.claimsOnce,
		"a claim expires":                       stateSuite.claimExpires,
		"places are served in order":            stateSuite.servesInOrder,
		"leaving early lets nobody jump ahead":  stateSuite.leavesEarly,
		"a place outlives the context of Join":  stateSuite.outlivesJoin,
		"a rate admits exactly its limit":       stateSuite.admitsLimit,
		"a refusal counts against no rate":      stateSuite.refusalIsFree,
		"keys and their kinds do not interfere": stateSuite.separatesKeys,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ctx, cancel := context.WithTimeout(t.Context(), patience)
			defer cancel()
			test(stateSuite{t, ctx, [2]bot.State{first, second}, "odd {key}: ü/" + rand.Text()})
		})
	}
}

// moment is long enough for a store to act in, and short enough to wait out.
const moment = 100 * time.Millisecond

type stateSuite struct {
	*testing.T
	ctx    context.Context
	states [2]bot.State
	key    string
}

func (s stateSuite) check(err error) {
	s.Helper()
	if err != nil {
		s.Errorf("unexpected error: %v", err)
	}
}

func (s stateSuite) claim(client int, ttl time.Duration) bool {
	first, err := s.states[client%2].Claim(s.ctx, s.key, ttl)
	s.check(err)
	return first
}

func (s stateSuite) take(client int, rates ...bot.Rate) time.Duration {
	wait, err := s.states[client%2].Take(s.ctx, s.key, rates...)
	s.check(err)
	return wait
}

func (s stateSuite) join(client int) bot.Place {
	place, err := s.states[client%2].Join(s.ctx, s.key)
	if err != nil {
		s.Fatalf("Join: %v", err)
	}
	s.Cleanup(func() { s.check(place.Leave(context.Background())) })
	return place
}

func (s stateSuite) mustWait(place bot.Place) {
	s.Helper()
	ctx, cancel := context.WithTimeout(s.ctx, moment)
	defer cancel()
	if place.Wait(ctx) == nil {
		s.Error("a place came first while an earlier one was held")
	}
}

// winners counts the successes of 32 simultaneous tries.
func winners(try func(client int) bool) int32 {
	var won atomic.Int32
	var clients sync.WaitGroup
	for client := range 32 {
		clients.Go(func() {
			if try(client) {
				won.Add(1)
			}
		})
	}
	clients.Wait()
	return won.Load()
}

func (s stateSuite) claimsOnce() {
	if won := winners(func(client int) bool { return s.claim(client, time.Hour) }); won != 1 {
		s.Errorf("%d claims were first, want 1", won)
	}
}

func (s stateSuite) claimExpires() {
	s.claim(0, moment)
	time.Sleep(2 * moment)
	if !s.claim(1, time.Hour) || s.claim(0, time.Hour) {
		s.Error("an expired key must be claimable exactly once more")
	}
}

func (s stateSuite) servesInOrder() {
	places := make([]bot.Place, 12)
	for i := range places {
		places[i] = s.join(i)
	}
	var served atomic.Int32
	var waiters sync.WaitGroup
	for i := len(places) - 1; i >= 0; i-- {
		waiters.Go(func() {
			s.check(places[i].Wait(s.ctx))
			if turn := int(served.Add(1)) - 1; turn != i {
				s.Errorf("place %d was served as number %d", i, turn)
			}
			s.check(places[i].Leave(s.ctx))
		})
	}
	waiters.Wait()
}

func (s stateSuite) leavesEarly() {
	head, middle, tail := s.join(0), s.join(1), s.join(0)
	s.check(middle.Leave(s.ctx))
	s.check(middle.Leave(s.ctx))
	s.mustWait(tail)
	s.check(head.Leave(s.ctx))
	s.check(tail.Wait(s.ctx))
}

func (s stateSuite) outlivesJoin() {
	brief := s
	var cancel context.CancelFunc
	brief.ctx, cancel = context.WithCancel(s.ctx)
	head := brief.join(0)
	cancel()
	s.mustWait(s.join(1))
	s.check(head.Wait(s.ctx))
}

func (s stateSuite) admitsLimit() {
	rates := []bot.Rate{{Limit: 9, Per: time.Minute}, {Limit: 5, Per: time.Hour}}
	if won := winners(func(client int) bool { return s.take(client, rates...) == 0 }); won != 5 {
		s.Errorf("%d uses were allowed, want 5", won)
	}
	if wait := s.take(0, rates...); wait < 59*time.Minute || wait > time.Hour+time.Second {
		s.Errorf("told to wait %s, want nearly an hour", wait)
	}
}

func (s stateSuite) refusalIsFree() {
	rates := []bot.Rate{{Limit: 3, Per: time.Hour}, {Limit: 1, Per: moment}}
	for use := range 3 {
		for wait := s.take(use, rates...); wait > 0; wait = s.take(use, rates...) {
			if wait > 2*moment || s.ctx.Err() != nil {
				s.Fatalf("use %d of 3 must wait %s, so refusals were counted", use+1, wait)
			}
			time.Sleep(wait)
		}
	}
	if wait := s.take(0, rates...); wait < time.Minute {
		s.Errorf("the fourth use of 3 an hour must wait only %s", wait)
	}
}

func (s stateSuite) separatesKeys() {
	for range 2 {
		s.key += "+"
		if !s.claim(0, time.Hour) || s.take(0, bot.Rate{Limit: 1, Per: time.Hour}) != 0 {
			s.Error("a new key was already used")
		}
		s.check(s.join(0).Wait(s.ctx))
	}
}
