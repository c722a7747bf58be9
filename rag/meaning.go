package rag

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/rag/internal/best"
	"github.com/satchel/satchel/rag/internal/resident"
	"github.com/satchel/satchel/rag/internal/vector"
)

const (
	// A search waits this long for its embedding and, after a failure, does not ask for a while.
	embedderWait = 4 * time.Second
	embedderRest = 15 * time.Second

	fusionOffset = 60 // the usual constant of reciprocal rank fusion
)

// addMeaning fuses the ranking by text with one by meaning. If the model fails, the first stands.
func (e *Engine) addMeaning(ctx context.Context, r *retrieval, text string, depth int) error {
	query, ok := e.embedQuery(ctx, text)
	if !ok {
		return ctx.Err()
	}
	nearest, mean := r.corpus.Nearest(query, depth)
	if err := e.refine(ctx, query, nearest); err != nil {
		return err
	}
	near, err := e.read(ctx, r.query, nearest)
	if err != nil {
		return err
	}
	vote := func(rank int) float32 { return fusionOffset / 2 / float32(fusionOffset+rank) }
	for rank := range r.matches {
		m := &r.matches[rank]
		m.score = vote(rank)
		if !m.document.Embedded() {
			m.score *= 2 // a new file must not lose for having no vectors yet
		}
	}
	for rank, m := range near {
		cosine := m.score - m.reading.Score
		i := slices.IndexFunc(r.matches, func(other match) bool { return other.passage.ID == m.passage.ID })
		if i < 0 {
			i, m.score = len(r.matches), 0
			r.matches = append(r.matches, m)
		}
		r.matches[i].score += vote(rank)
		r.matches[i].nearness = (cosine - mean) / max(1-mean, 0.01)
	}
	sortMatches(r.matches)
	return nil
}

func (e *Engine) embedQuery(ctx context.Context, text string) (vector.Query, bool) {
	if time.Now().UnixNano() < e.embedderRests.Load() {
		return vector.Query{}, false
	}
	brief, cancel := context.WithTimeout(ctx, embedderWait)
	defer cancel()
	embeddings, err := e.embedTexts(brief, []string{text})
	if err == nil {
		return vector.NewQuery(embeddings[0]), true
	}
	if ctx.Err() == nil {
		e.embedderRests.Store(time.Now().Add(embedderRest).UnixNano())
		e.log.WarnContext(ctx, "searching by text alone for a while", "error", err)
	}
	return vector.Query{}, false
}

// refine replaces rough cosines with exact ones, and sorts by them.
func (e *Engine) refine(ctx context.Context, query vector.Query, places []best.Scored[resident.Place]) error {
	if len(places) == 0 {
		return nil
	}
	exact, err := database.Collect(ctx, e.db, func(row database.Row) (s best.Scored[int], err error) {
		var v vector.Vector
		err = row.Scan(&s.Item, &v.Scale, &v.Coarse, &v.Fine)
		s.Score = query.Cosine(v)
		return s, err
	}, wanted(places)+`SELECT w.number, v.scale, v.coarse, v.fine FROM wanted w CROSS JOIN passages p CROSS JOIN vectors v
		WHERE p.generation = w.generation AND p.position = w.position AND v.content = w.content AND v.model = ? AND v.digest = p.digest`, e.embeddingModel)
	for _, s := range exact {
		places[s.Item].Score = s.Score
	}
	slices.SortStableFunc(places, func(a, b best.Scored[resident.Place]) int { return cmp.Compare(b.Score, a.Score) })
	return err
}
