package main

import (
	"context"
	"flag"
	"maps"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/internal/modeltest"
	"github.com/satchel/satchel/internal/servertest"
)

// The fault run sends files while everything around the bot fails, and then audits what is stored.
// Its full form is:
//
//	go test ./cmd/satchel -run FaultRun -v -timeout 20m -files 2000
var (
	faultFiles = flag.Int("files", 200, "how many files the fault run sends")
	faultSeed  = flag.Uint64("seed", 1, "the seed of the fault run's choices")
)

// faultRun is a deployment and the means to hurt it.
type faultRun struct {
	t         *testing.T
	teams     *teamstest.Server
	model     *modeltest.Server
	site      *site
	processes []*process
	// These are nil on one machine.
	postgres *servertest.Postgres
	redis    *servertest.Redis
	s3       *servertest.S3
	// needed is held while a service is down without which no process starts.
	needed sync.Mutex

	mu     sync.Mutex
	counts map[string]int
}

func (r *faultRun) count(what string, n int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.counts[what] += n
}

func TestFaultRunOnOneMachine(t *testing.T) {
	newFaultRun(t).run(1)
}

func TestFaultRunOnSeveralMachines(t *testing.T) {
	r := newFaultRun(t)
	r.postgres, r.redis, r.s3 = servertest.StartPostgres(t), servertest.StartRedis(t), servertest.StartS3(t)
	r.site.env = append(r.site.env, severalMachines(r.postgres.URL, r.redis, r.s3)...)
	r.run(3)
}

func newFaultRun(t *testing.T) *faultRun {
	if testing.Short() {
		t.Skip("the fault run takes about a minute")
	}
	r := &faultRun{t: t, teams: teamstest.New(t, teamstest.Options{}), model: modeltest.Start(t), counts: map[string]int{}}
	// The model repeats every code that it is shown, so a leak into a prompt becomes a leak into a chat.
	r.model.Reply(func(chat modeltest.Chat) string { return "I see " + codesIn(chat.String()) + " [1]." })
	r.site = newSite(t, append(registered(r.teams), withModels(r.model)...)...)
	return r
}

func (r *faultRun) run(processes int) {
	for range processes {
		r.processes = append(r.processes, r.site.serve())
	}
	start := time.Now()
	span := 12*time.Second + time.Duration(*faultFiles)*40*time.Millisecond
	ctx, cancel := context.WithTimeout(r.t.Context(), span+4*time.Minute)
	var sending sync.WaitGroup
	defer sending.Wait()
	defer cancel()

	var people []*person
	for number := range *faultFiles / filesEach {
		p := r.newPerson(number)
		people = append(people, p)
		sending.Go(func() { p.act(ctx, span) })
	}
	r.injure(start.Add(span))
	calm := time.Now()
	sending.Wait()
	r.audit(people)
	r.t.Logf("seed %d: %v of faults, and all settled %v after the last", *faultSeed, calm.Sub(start).Round(time.Second), time.Since(calm).Round(time.Second))
	for _, what := range slices.Sorted(maps.Keys(r.counts)) {
		r.t.Logf("%6d %s", r.counts[what], what)
	}
}

// injure brings one fault after another until the time given.
func (r *faultRun) injure(until time.Time) {
	random := rand.New(rand.NewPCG(*faultSeed, 1))
	statuses := []int{http.StatusTooManyRequests, http.StatusInternalServerError, http.StatusBadGateway, http.StatusServiceUnavailable}
	teamsRandom := rand.New(rand.NewPCG(*faultSeed, 2))
	r.teams.FailWith(func(teamstest.Endpoint) teamstest.Fault {
		if teamsRandom.IntN(20) > 0 {
			return teamstest.Fault{}
		}
		r.count("429 and 5xx from Teams", 1)
		return teamstest.Fault{Status: statuses[teamsRandom.IntN(len(statuses))], RetryAfter: time.Second}
	})
	defer r.teams.FailWith(nil)

	var services sync.WaitGroup
	defer services.Wait()
	services.Go(func() {
		for round := 0; r.postgres != nil && time.Now().Before(until); round++ {
			time.Sleep(3 * time.Second)
			r.breakService(round)
		}
	})
	for time.Now().Before(until) {
		for range 10 {
			r.model.Fail(modeltest.Fault{Status: statuses[random.IntN(len(statuses))]})
			r.count("429 and 5xx from the model", 1)
		}
		time.Sleep(time.Duration(1500+random.IntN(1500)) * time.Millisecond)
		victim := r.processes[random.IntN(len(r.processes))]
		victim.kill()
		r.needed.Lock()
		victim.start()
		r.needed.Unlock()
		r.count("processes killed", 1)
	}
}

func (r *faultRun) breakService(round int) {
	const outage = 1500 * time.Millisecond
	switch round % 3 {
	case 0:
		r.needed.Lock()
		defer r.needed.Unlock()
		r.postgres.Crash()
		time.Sleep(outage)
		r.postgres.Start()
		r.count("crashes of PostgreSQL", 1)
	case 1:
		r.needed.Lock()
		defer r.needed.Unlock()
		r.redis.Kill()
		time.Sleep(outage)
		r.redis.Start()
		r.count("empty restarts of Redis", 1)
	case 2:
		r.s3.Down.Store(true)
		time.Sleep(2 * outage)
		r.s3.Down.Store(false)
		r.count("outages of the blob store", 1)
	}
}
