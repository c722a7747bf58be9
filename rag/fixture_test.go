package rag_test

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/satchel/satchel/adapters/openai"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database/databasetest"
	"github.com/satchel/satchel/internal/modeltest"
	"github.com/satchel/satchel/rag"
)

var (
	ann   = filestore.Scope{Space: filestore.Personal.Space("ann"), Shared: true, Rights: filestore.WriteAll, Actor: "ann"}
	bob   = filestore.Scope{Space: filestore.Personal.Space("bob"), Shared: true, Rights: filestore.WriteAll, Actor: "bob"}
	admin = filestore.Scope{Space: filestore.DefaultLibrary, Rights: filestore.WriteAll, Actor: "admin"}
)

const travelPolicy = `# Travel policy

## Hotels

Book through the portal. Hotel stays in Lisbon are refunded up to 173 euros a night. Breakfast is included.

## Taxis

Taxis need a receipt. Tips are never refunded.

## Flights

Flights under six hours are booked in economy class.
`

// A fixture is a running store with an engine.
type fixture struct {
	testing.TB
	*rag.Engine
	store *filestore.Store
	place filestore.Config
	stop  func()
}

func start(t testing.TB, config rag.Config) *fixture {
	return startAt(t, filestore.Config{Dir: t.TempDir()}, config)
}

func startAt(t testing.TB, place filestore.Config, config rag.Config) *fixture {
	t.Helper()
	place.Logger = slog.New(slog.DiscardHandler)
	if config.Logger == nil {
		config.Logger = place.Logger
	}
	store, err := filestore.Open(t.Context(), place)
	if err != nil {
		t.Fatal(err)
	}
	f := &fixture{TB: t, Engine: rag.New(store, config), store: store, place: place}
	ctx, cancel := context.WithCancel(t.Context())
	stopped := make(chan error)
	go func() { stopped <- store.Run(ctx) }()
	f.stop = sync.OnceFunc(func() {
		cancel()
		if err := errors.Join(<-stopped, store.Close()); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(f.stop)
	return f
}

func onEachDatabase(t *testing.T, test func(t *testing.T, place filestore.Config)) {
	t.Parallel()
	databasetest.Each(t, func(t *testing.T, url string) { test(t, filestore.Config{Dir: t.TempDir(), DatabaseURL: url}) })
}

func (f *fixture) restart(config rag.Config) *fixture {
	f.stop()
	return startAt(f.TB, f.place, config)
}

func startModels(t testing.TB) (*modeltest.Server, *openai.Client) {
	server := modeltest.Start(t)
	client, err := openai.New(openai.Config{BaseURL: server.URL, APIKey: modeltest.Key})
	if err != nil {
		t.Fatal(err)
	}
	return server, client
}

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) until(what string, done func() (bool, error)) {
	f.Helper()
	ctx, cancel := context.WithTimeout(f.Context(), 5*time.Minute)
	defer cancel()
	if err := f.store.Until(ctx, done); err != nil {
		f.Fatalf("waiting for %s: %v", what, err)
	}
}

// put stores a file with tags given as name=value.
func (f *fixture) put(scope filestore.Scope, name, text string, tags ...string) string {
	f.Helper()
	attributes := filestore.Attributes{Index: true, Tags: map[string]string{}}
	for _, tag := range tags {
		name, value, _ := strings.Cut(tag, "=")
		attributes.Tags[name] = value
	}
	result, err := f.store.Put(f.Context(), scope, filestore.Upload{Name: name, Attributes: attributes}, strings.NewReader(text))
	f.must(err)
	return result.File.ID
}

// add is put, and waits until the file has been read.
func (f *fixture) add(scope filestore.Scope, name, text string, tags ...string) string {
	f.Helper()
	id := f.put(scope, name, text, tags...)
	f.settle(scope)
	return id
}

func (f *fixture) settle(scope filestore.Scope) {
	f.Helper()
	f.until("indexing", func() (bool, error) {
		waiting, err := f.store.Count(f.Context(), scope, filestore.Filter{Status: filestore.Indexing})
		return waiting == 0, err
	})
}

func (f *fixture) search(scope filestore.Scope, text string) []rag.Hit {
	f.Helper()
	hits, err := f.Search(f.Context(), scope, rag.Query{Text: text})
	f.must(err)
	return hits
}

func (f *fixture) ask(scope filestore.Scope, text string, history ...rag.Exchange) rag.Answer {
	f.Helper()
	answer, err := f.Ask(f.Context(), scope, rag.Question{Text: text, History: history})
	f.must(err)
	return answer
}

func (f *fixture) details(scope filestore.Scope, id string) rag.Details {
	f.Helper()
	details, err := f.Details(f.Context(), scope, id)
	f.must(err)
	return details
}

// count returns how many rows a table, and perhaps a condition, has.
func (f *fixture) count(from string) (n int) {
	f.Helper()
	f.must(f.store.DB().QueryRow(f.Context(), `SELECT count(*) FROM `+from).Scan(&n))
	return n
}

func (f *fixture) exec(statement string) {
	f.Helper()
	_, err := f.store.DB().Exec(f.Context(), statement)
	f.must(err)
}

// wantFiles checks which files have hits, in the order of their best.
func (f *fixture) wantFiles(hits []rag.Hit, want ...string) {
	f.Helper()
	var got []string
	for _, hit := range hits {
		if !slices.Contains(got, hit.File) {
			got = append(got, hit.File)
		}
	}
	if !slices.Equal(got, want) {
		f.Errorf("the hits are in %q, want %q", got, want)
	}
}

func (f *fixture) wantText(text string, parts ...string) {
	f.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			f.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func (f *fixture) wantNoText(text string, parts ...string) {
	f.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			f.Errorf("%q should not be in:\n%s", part, text)
		}
	}
}
