package rag_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database/databasetest"
	"github.com/satchel/satchel/rag"
)

const everyone = filestore.AudienceTag + "=" + filestore.Everyone

func TestSearchKeepsToTheScopeAndFilter(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, place filestore.Config) {
		f := startAt(t, place, rag.Config{})
		f.add(ann, "own.txt", "The budget is small.", "year=2025")
		shared := f.add(admin, "shared.txt", "The budget of the company is public knowledge by now.", everyone)
		before := f.search(ann, "budget")
		f.wantFiles(before, "own.txt", "shared.txt")

		f.add(bob, "bob.txt", "Budget, budget, budget.")
		f.add(admin, "budget.txt", "The secret budget.")
		if after := f.search(ann, "budget"); len(after) != 2 || after[0].Score != before[0].Score {
			t.Errorf("files that Ann cannot see changed her hits from %v to %v", before, after)
		}
		f.wantFiles(f.search(admin, "budget"), "budget.txt", "shared.txt")
		f.wantFiles(f.search(filestore.Scope{}, "budget"))

		hits, err := f.Search(t.Context(), ann, rag.Query{Text: "budget", Limit: 1,
			Filter: filestore.Filter{Tags: []filestore.TagMatch{{Name: "year", Values: []string{"2025"}, Not: true}}}})
		f.must(err)
		f.wantFiles(hits, "shared.txt")

		_, err = f.store.Update(t.Context(), admin, shared, func(a *filestore.Attributes) { clear(a.Tags) })
		f.must(err)
		f.wantFiles(f.search(ann, "budget"), "own.txt")
	})
}

func TestAFileIsNotFoundOnceItExpires(t *testing.T) {
	t.Parallel()
	f := start(t, rag.Config{})
	id := f.add(ann, "note.txt", "The door code is 4711.")
	file, err := f.store.Update(t.Context(), ann, id, func(a *filestore.Attributes) { a.ExpiresAt = time.Now().Add(300 * time.Millisecond) })
	f.must(err)
	f.search(ann, "door code")
	time.Sleep(time.Until(file.ExpiresAt))
	f.wantFiles(f.search(ann, "door code"))
}

func TestRanking(t *testing.T) {
	t.Parallel()
	f := start(t, rag.Config{})
	f.add(ann, "apart.txt", "Interest in the new rate was low.")
	f.add(ann, "together.txt", "The new interest rate was set low.")
	f.wantFiles(f.search(ann, "interest rate"), "together.txt", "apart.txt")

	f.add(bob, "Northwind report.md", "# Staff\n\nWe employ 40 people.\n\n# Sales\n\nRevenue was 7 million.")
	f.add(bob, "Contoso report.md", "# Sales\n\nRevenue was 9 million. Revenue grew.")
	f.wantText(f.search(bob, "What was Northwind's revenue?")[0].Passage.Text, "7 million")
	f.wantFiles(f.search(bob, "contoso"), "Contoso report.md")

	f.add(admin, "rules.md", "# Bicycles\n\n## Storage\n\nUse the cellar.\n\n# Cars\n\n## Storage\n\nUse the garage.")
	if hit := f.search(admin, "car storage")[0]; !slices.Equal(hit.Passage.Headings, []string{"Cars", "Storage"}) {
		t.Errorf("the best hit is %+v", hit)
	}
}

func TestTheSameBytesAreListedTwiceButQuotedOnce(t *testing.T) {
	t.Parallel()
	f := start(t, rag.Config{})
	f.add(ann, "a.md", travelPolicy)
	f.add(ann, "b.md", travelPolicy)
	f.add(admin, "c.md", travelPolicy, everyone)
	f.wantFiles(f.search(ann, "Lisbon"), "a.md", "b.md", "c.md")
	if answer := f.ask(ann, "Lisbon"); strings.Count(answer.Text, "173 euros") != 1 || len(answer.Citations) != 1 {
		t.Errorf("the answer is %+v", answer)
	}
}

func TestAnyTextIsAQuery(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, place filestore.Config) {
		f := startAt(t, place, rag.Config{})
		f.add(ann, "launch.txt", "The launch 🚀 is on Monday.")
		for _, query := range []string{`"launch`, `launch AND NOT (x OR *)`, `launch'; --`, "launch\x00\xff", `🚀`, `title:launch^2 ?`} {
			f.wantFiles(f.search(ann, query), "launch.txt")
		}
		for _, query := range []string{"", " ", `""`, "%", "\u0301"} {
			f.wantFiles(f.search(ann, query))
			if f.ask(ann, query).Found {
				t.Errorf("%q has an answer", query)
			}
		}
		for _, query := range []rag.Query{{Text: strings.Repeat("a", 1025)}, {Limit: 51}, {Limit: -1}} {
			if _, err := f.Search(t.Context(), ann, query); !errors.Is(err, filestore.ErrInvalid) {
				t.Errorf("a query past the limits gives %v", err)
			}
		}
	})
}

// prose makes up text whose words are as unevenly common as a language's.
type prose struct {
	random *rand.Rand
	ranks  *rand.Zipf
}

func newProse(seed uint64) prose {
	random := rand.New(rand.NewPCG(seed, 0))
	return prose{random, rand.NewZipf(random, 1.1, 2.7, 200_000)}
}

func (p prose) words(n int) string {
	const consonants, vowels = "bdfgklmnprstvz", "aeiou"
	var text []byte
	for range n {
		for rank := p.ranks.Uint64() + 1; rank > 0; rank /= 70 {
			text = append(text, consonants[rank%14], vowels[rank%70/14])
		}
		text = append(text, 'n', ' ')
	}
	return string(text[:len(text)-1])
}

// paragraphs are each about as long as one passage.
func (p prose) paragraphs(n int) string {
	var text strings.Builder
	for range n {
		for range 6 {
			text.WriteString("The " + p.words(10+p.random.IntN(8)) + ". ")
		}
		text.WriteString("\n\n")
	}
	return text.String()
}

func ranking(hits []rag.Hit) (lines []string) {
	for _, hit := range hits {
		lines = append(lines, fmt.Sprintf("%.4f %s %d", hit.Score, hit.File, hit.Passage.Position))
	}
	return lines
}

func TestAnIndexKeptUpToDateRanksAsAFreshOne(t *testing.T) {
	t.Parallel()
	f, text := start(t, rag.Config{}), newProse(1)
	// Another process, with too little memory to keep anything.
	other := startAt(t, f.place, rag.Config{IndexMemory: 1})
	other.add(bob, "bob.txt", "Bob is here.")
	var reading sync.WaitGroup
	for range 25 {
		scope, query := []filestore.Scope{ann, admin}[text.random.IntN(2)], text.words(5)
		reading.Go(func() {
			if _, err := f.Search(t.Context(), ann, rag.Query{Text: query}); err != nil {
				t.Error(err)
			}
		})
		name := fmt.Sprint(text.random.IntN(4), ".txt")
		if text.random.IntN(4) == 0 {
			_, err := f.store.DeleteAll(t.Context(), scope, filestore.Filter{Name: name})
			f.must(err)
		} else if scope == admin {
			other.add(scope, name, text.paragraphs(1+text.random.IntN(5)), everyone)
		} else {
			other.add(scope, name, text.paragraphs(1+text.random.IntN(5)))
		}
		reading.Wait()
		other.search(bob, query) // pushes Ann's space out
		if got, want := ranking(f.search(ann, query)), ranking(other.search(ann, query)); !slices.Equal(got, want) {
			t.Fatalf("%s:\n got %q\nwant %q", query, got, want)
		}
	}
}

func TestBothDatabasesRankAlike(t *testing.T) {
	t.Parallel()
	postgres := startAt(t, filestore.Config{Dir: t.TempDir(), DatabaseURL: databasetest.Postgres(t)}, rag.Config{})
	sqlite, text := start(t, rag.Config{}), newProse(2)
	for i := range 3 {
		name, paragraphs := fmt.Sprint(i, ".txt"), text.paragraphs(40)
		postgres.add(ann, name, paragraphs)
		sqlite.add(ann, name, paragraphs)
	}
	for range 20 {
		query := text.words(4)
		if got, want := ranking(postgres.search(ann, query)), ranking(sqlite.search(ann, query)); !slices.Equal(got, want) {
			t.Fatalf("%s:\nPostgreSQL %q\n    SQLite %q", query, got, want)
		}
	}
}
