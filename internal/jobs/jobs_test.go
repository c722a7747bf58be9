package jobs_test

import (
	"context"
	"errors"
	"log/slog"
	"testing"

	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/internal/database/databasetest"
	"github.com/satchel/satchel/internal/jobs"
	"github.com/satchel/satchel/internal/presence"
)

type errand struct{ Number int }

func (errand) Kind() string { return "errand" }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// process is one of several that share a database.
type process struct {
	*jobs.Runner
	db       *database.DB
	presence *presence.Process
}

func start(t *testing.T, dir, url string, work func(context.Context, jobs.Job[errand]) error) (p process) {
	var err error
	p.db, err = database.Open(t.Context(), dir, url)
	must(t, err)
	p.presence, err = presence.Join(t.Context(), p.db, dir)
	must(t, err)
	p.Runner, err = jobs.New(p.db, p.presence, slog.New(slog.DiscardHandler))
	must(t, err)
	jobs.Handle(p.Runner, work, jobs.Queue{Name: "errands", Workers: 1})
	stopped := make(chan error)
	go func() { stopped <- p.Run(t.Context()) }()
	t.Cleanup(func() {
		must(t, <-stopped)
		_ = p.presence.Leave() // It may have left already.
		must(t, p.db.Close())
	})
	return p
}

func (p process) insert(t *testing.T, number int, outcome error) {
	if err := p.db.Transact(t.Context(), func(tx *database.Tx) error {
		return errors.Join(p.Insert(t.Context(), tx, "errands", errand{number}), outcome)
	}); !errors.Is(err, outcome) {
		t.Fatal(err)
	}
}

func TestAJobRunsOnlyIfItsTransactionCommitsAndUntilItSucceeds(t *testing.T) {
	t.Parallel()
	databasetest.Each(t, func(t *testing.T, url string) {
		attempts := make(chan jobs.Job[errand], 3)
		p := start(t, t.TempDir(), url, func(_ context.Context, job jobs.Job[errand]) error {
			if attempts <- job; job.Attempt == 1 {
				panic("the first attempt fails")
			}
			return nil
		})
		p.insert(t, 1, errors.New("rolled back"))
		p.insert(t, 2, nil)
		for attempt := 1; attempt <= 2; attempt++ {
			if job := <-attempts; job.Args.Number != 2 || job.Attempt != attempt {
				t.Errorf("attempt %d was %+v", attempt, job)
			}
		}
	})
}

func TestTheJobOfADeadProcessGoesToAnother(t *testing.T) {
	t.Parallel()
	databasetest.Each(t, func(t *testing.T, url string) {
		dir, attempts := t.TempDir(), make(chan int, 2)
		work := func(_ context.Context, job jobs.Job[errand]) error {
			attempts <- job.Attempt
			<-t.Context().Done()
			return nil
		}
		first := start(t, dir, url, work)
		first.insert(t, 1, nil)
		<-attempts
		start(t, dir, url, work)
		must(t, first.presence.Leave())
		if attempt := <-attempts; attempt != 2 {
			t.Errorf("the job came again as attempt %d", attempt)
		}
	})
}
