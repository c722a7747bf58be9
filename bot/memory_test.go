package bot_test

import (
	"math/rand/v2"
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/bot/bottest"
)

func TestMemoryState(t *testing.T) {
	state := bot.NewMemoryState()
	bottest.TestState(t, state, state)
}

func TestMemoryStateAgreesWithAModelThatForgetsNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		state, random := bot.NewMemoryState(), rand.New(rand.NewPCG(3, 4))
		rates := []bot.Rate{{Limit: 2, Per: time.Second}, {Limit: 5, Per: 10 * time.Second}}
		uses, claims := map[string][]time.Time{}, map[string]time.Time{}
		allowed := func(key string, at time.Time) bool {
			for _, rate := range rates {
				if n := len(uses[key]); n >= rate.Limit && at.Sub(uses[key][n-rate.Limit]) < rate.Per {
					return false
				}
			}
			return true
		}
		for range 5000 {
			time.Sleep(time.Duration(random.IntN(4)) * 100 * time.Millisecond)
			key, now := strconv.Itoa(random.IntN(5)), time.Now()

			wait, err := state.Take(t.Context(), key, rates...)
			if err != nil || !allowed(key, now.Add(wait)) || (wait > 0 && allowed(key, now.Add(wait-1))) {
				t.Fatalf("Take() = %s, %v, which is not the shortest wait", wait, err)
			}
			if wait == 0 {
				uses[key] = append(uses[key], now)
			}

			ttl := time.Duration(1+random.IntN(20)) * time.Second
			if first, _ := state.Claim(t.Context(), key, ttl); first == now.Before(claims[key]) {
				t.Fatalf("Claim() = %t with %s left of the last claim", first, claims[key].Sub(now))
			} else if first {
				claims[key] = now.Add(ttl)
			}
		}
	})
}

func TestMemoryStateForgetsTheOldestClaimsWhenFull(t *testing.T) {
	state := bot.NewMemoryState()
	claim := func(n int) bool {
		first, _ := state.Claim(t.Context(), strconv.Itoa(n), time.Hour)
		return first
	}
	for n := range 200_010 {
		claim(n)
	}
	if claim(100_010) || !claim(0) {
		t.Error("want the last 100,000 claims remembered, and the first forgotten")
	}
}
