package rag

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/rag/internal/best"
	"github.com/satchel/satchel/rag/internal/cut"
	"github.com/satchel/satchel/rag/internal/rank"
	"github.com/satchel/satchel/rag/internal/resident"
)

// Limits bound a [Query]. A zero field has its default.
type Limits struct {
	QueryBytes int64 // 1 KiB
	Hits       int   // 50
}

// Limits returns the limits in force.
func (e *Engine) Limits() Limits { return e.limits }

// shortlist is how many passages the index proposes for a close reading, unless more hits are wanted.
const shortlist = 60

// A Query is a search.
type Query struct {
	// Text is any text: nothing in it is an operator.
	Text string
	// Limit is the most hits to return. The default is 10.
	Limit  int
	Filter filestore.Filter
}

// A Hit is a passage that a search found.
type Hit struct {
	FileID  string  `json:"fileId"`
	File    string  `json:"file"` // its name
	Passage Passage `json:"passage"`
	// Score is higher for a better match. It compares the hits of one search only.
	Score float64 `json:"score"`
}

// Search returns the passages that match best, best first. Files with the same bytes each get their hits.
// A query past the limits gives [filestore.ErrInvalid].
func (e *Engine) Search(ctx context.Context, scope filestore.Scope, query Query) ([]Hit, error) {
	limit := cmp.Or(query.Limit, min(10, e.limits.Hits))
	if limit < 0 || limit > e.limits.Hits {
		return nil, fmt.Errorf("%w: the limit is %d: ask for 1 to %d hits", filestore.ErrInvalid, limit, e.limits.Hits)
	}
	if int64(len(query.Text)) > e.limits.QueryBytes {
		return nil, fmt.Errorf("%w: the query has %d bytes: shorten it to %d", filestore.ErrInvalid, len(query.Text), e.limits.QueryBytes)
	}
	found, err := e.retrieve(ctx, scope, query.Filter, query.Text, max(shortlist, limit))
	var hits []Hit
	for _, m := range found.matches {
		for _, file := range m.document.Files {
			hits = append(hits, Hit{FileID: file.FileID, File: file.Name, Passage: m.passage, Score: float64(m.score)})
		}
	}
	return hits[:min(len(hits), limit)], err
}

// A retrieval is the outcome of one search.
type retrieval struct {
	corpus  resident.Corpus
	query   *rank.Query
	matches []match // best first
}

// A match is a passage that has been read closely.
type match struct {
	document *resident.Document
	passage  Passage
	reading  rank.Reading
	score    float32
	// nearness is how far the passage's meaning stands out: 0 for an average passage, 1 for the question itself.
	nearness float32
}

func (e *Engine) retrieve(ctx context.Context, scope filestore.Scope, filter filestore.Filter, text string, depth int) (r retrieval, err error) {
	// A file that is replaced in the middle of a search must not seem to vanish.
	const attempts = 3
	for range attempts {
		if r.corpus, err = e.indexes.Open(ctx, scope, filter); err != nil {
			return retrieval{}, err
		}
		r.query = rank.Parse(text, r.corpus.Rarity)
		places := r.corpus.Matching(r.query.Terms(), depth)
		if r.matches, err = e.read(ctx, r.query, places); err != nil {
			return retrieval{}, err
		}
		if len(r.matches) == len(places) && !r.corpus.Overtaken() {
			break
		}
	}
	spread(r.matches)
	if r.corpus.Embedded() && strings.TrimSpace(text) != "" {
		err = e.addMeaning(ctx, &r, text, depth)
	}
	return r, err
}

func sortMatches(matches []match) {
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(b.score, a.score) })
}

// spread sorts the matches, lowering each further one from a page, so that the rows of one table do not crowd out all else.
func spread(matches []match) {
	const discount = 0.93
	type page struct {
		document *resident.Document
		part     string
		number   int
	}
	sortMatches(matches)
	earlier := map[page]float64{}
	for i, m := range matches {
		if at := (page{m.document, m.passage.Part, m.passage.Page}); at.number > 0 {
			matches[i].score *= float32(math.Pow(discount, earlier[at]))
			earlier[at]++
		}
	}
	sortMatches(matches)
}

// read fetches the passages at the places, less any that were deleted this instant, and adds to their scores.
func (e *Engine) read(ctx context.Context, query *rank.Query, places []best.Scored[resident.Place]) ([]match, error) {
	if len(places) == 0 {
		return nil, nil
	}
	passages, err := database.Collect(ctx, e.db, scanPassage,
		wanted(places)+`SELECT `+passageColumns+` FROM wanted w CROSS JOIN passages p WHERE p.generation = w.generation AND p.position = w.position`)
	if err != nil {
		return nil, err
	}
	byID := make(map[string]Passage, len(passages))
	for _, p := range passages {
		byID[p.ID] = p
	}
	matches := make([]match, 0, len(places))
	for _, place := range places {
		document := place.Item.Document
		if p, ok := byID[passageID(document.Generation, place.Item.Position)]; ok {
			reading := query.Read(document.Names()+"\n"+cut.Context(p.Location), p.Text)
			matches = append(matches, match{document: document, passage: p, reading: reading, score: place.Score + reading.Score})
		}
	}
	return matches, nil
}

// wanted starts a statement with a table of places. Being numbers, they need no parameters.
func wanted(places []best.Scored[resident.Place]) string {
	rows := make([]string, len(places))
	for i, place := range places {
		rows[i] = fmt.Sprintf("(%d, %d, %d, %d)", i, place.Item.Document.Content, place.Item.Document.Generation, place.Item.Position)
	}
	return `WITH wanted (number, content, generation, position) AS (VALUES ` + strings.Join(rows, ", ") + `) `
}
