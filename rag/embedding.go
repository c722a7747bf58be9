package rag

import (
	"context"
	"errors"
	"time"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/internal/jobs"
	"github.com/satchel/satchel/rag/extract"
	"github.com/satchel/satchel/rag/internal/cut"
	"github.com/satchel/satchel/rag/internal/vector"
)

const (
	embedBatch = 128
	// After this many attempts, a failure is not taken for a passing one.
	embedTries = 2
	// A file gives up its worker after this long, so that a big one does not hold up small ones.
	embedTurn = 20 * time.Second
	// Once the quick retries are used up, an outage is waited out at this pace for as long as it takes.
	embedPatience = 10 * time.Minute
)

type embedJob struct {
	Generation int64 `json:"generation"`
}

func (embedJob) Kind() string { return "embed" }

func embeddable(at extract.Location, text string) string {
	if context := cut.Context(at); context != "" {
		return context + "\n\n" + text
	}
	return text
}

// embed is the job that gives each passage of a generation its vector. It carries on where an earlier attempt stopped.
func (e *Engine) embed(ctx context.Context, job jobs.Job[embedJob]) error {
	g, err := e.findGeneration(ctx, `id = ?`, job.Args.Generation)
	if err != nil || g.id == 0 {
		return err
	}
	var started time.Time
	for from := 0; from < g.passages; from += embedBatch {
		if !started.IsZero() && time.Since(started) > embedTurn {
			return jobs.Later(time.Second)
		}
		worked, err := e.embedRange(ctx, g, from, from+embedBatch)
		if failure, ok := errors.AsType[*ModelError](err); err == nil || ok && job.Attempt >= embedTries {
			e.embedFailure.Store(failure)
		}
		if err != nil && job.Last {
			return jobs.Later(embedPatience)
		} else if err != nil {
			return err
		}
		if worked && started.IsZero() {
			started = time.Now()
		}
	}
	return e.publishVectors(ctx, g)
}

type unembedded struct {
	digest []byte
	text   string
}

func (e *Engine) embedRange(ctx context.Context, g generation, from, to int) (worked bool, err error) {
	lacking, err := e.lackingVectors(ctx, g, from, to)
	if err == nil && len(lacking) > 0 {
		if err = reuseVectors(ctx, e.db, g, e.embeddingModel, from, to); err == nil {
			lacking, err = e.lackingVectors(ctx, g, from, to)
		}
	}
	if err != nil || len(lacking) == 0 {
		return false, err
	}
	texts := make([]string, len(lacking))
	for i, p := range lacking {
		texts[i] = p.text
	}
	embeddings, err := e.embedTexts(ctx, texts)
	if err != nil {
		return false, err
	}
	return true, e.db.Transact(ctx, func(tx *database.Tx) error {
		for i, embedding := range embeddings {
			v := vector.New(embedding)
			if _, err := tx.Exec(ctx, `INSERT INTO vectors (content, model, digest, scale, coarse, fine) VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`,
				g.content, e.embeddingModel, lacking[i].digest, v.Scale, v.Coarse, v.Fine); err != nil {
				return err
			}
		}
		return nil
	})
}

// embedTexts returns a vector for each text, or an error that is safe to log.
func (e *Engine) embedTexts(ctx context.Context, texts []string) ([][]float32, error) {
	embeddings, err := e.embedder.Embed(ctx, texts)
	if err == nil && len(embeddings) != len(texts) {
		err = &ModelError{Reason: "it did not return one vector for each text"}
	}
	if err != nil {
		return nil, asModelError(err)
	}
	return embeddings, nil
}

// lackingVectors returns each distinct text in a range of positions that has no vector yet.
func (e *Engine) lackingVectors(ctx context.Context, g generation, from, to int) ([]unembedded, error) {
	return database.Collect(ctx, e.db, func(row database.Row) (p unembedded, err error) {
		var at extract.Location
		err = row.Scan(&p.digest, database.JSON(&at), &p.text)
		return unembedded{p.digest, embeddable(at, p.text)}, err
	}, `SELECT digest, min(location), min(text) FROM passages p WHERE generation = ? AND position >= ? AND position < ?
		AND NOT EXISTS (SELECT 1 FROM vectors v WHERE v.content = ? AND v.model = ? AND v.digest = p.digest) GROUP BY digest`,
		g.id, from, to, g.content, e.embeddingModel)
}

// reuseVectors copies the vectors of texts that another file of the same space has too.
// Other spaces are left alone, or the time taken would tell what they hold.
func reuseVectors(ctx context.Context, q database.Querier, g generation, model string, from, to int) error {
	_, err := q.Exec(ctx, `INSERT INTO vectors (content, model, digest, scale, coarse, fine)
		SELECT own.id, v.model, v.digest, v.scale, v.coarse, v.fine FROM contents own CROSS JOIN passages p CROSS JOIN vectors v
		WHERE own.id = ? AND p.generation = ? AND p.position >= ? AND p.position < ? AND v.digest = p.digest AND v.model = ?
		AND v.content = (SELECT o.content FROM vectors o CROSS JOIN contents c
			WHERE o.digest = p.digest AND o.model = ? AND c.id = o.content AND c.space = own.space LIMIT 1)
		ON CONFLICT DO NOTHING`, g.content, g.id, from, to, model, model)
	return err
}

var errSuperseded = errors.New("another generation serves")

// publishVectors lets searches in every process use the vectors, and deletes those that nothing needs.
func (e *Engine) publishVectors(ctx context.Context, g generation) error {
	err := e.store.FinishIndexing(ctx, g.content, func(tx *database.Tx, content filestore.Content) (filestore.Indexed, error) {
		if content.Generation != g.id || content.Status != filestore.Ready {
			return filestore.Indexed{}, errSuperseded
		}
		_, err := tx.Exec(ctx, `UPDATE generations SET embedded_with = ?, embedding_queued = ? WHERE id = ?`, e.embeddingModel, e.embeddingModel, g.id)
		if err == nil {
			_, err = tx.Exec(ctx, `DELETE FROM vectors WHERE content = ? AND (model <> ? OR digest NOT IN (SELECT digest FROM passages WHERE generation = ?))`,
				g.content, e.embeddingModel, g.id)
		}
		return filestore.Indexed{Generation: g.id}, err
	})
	if errors.Is(err, errSuperseded) || errors.Is(err, filestore.ErrNotFound) {
		return nil
	}
	return err
}

// EmbeddingModel returns the name of the embedding model, or "" if there is none,
// and the size of its vectors, which is zero until one has been stored.
func (e *Engine) EmbeddingModel(ctx context.Context) (name string, dimensions int, err error) {
	if e.embedder == nil {
		return "", 0, nil
	}
	err = e.db.QueryRow(ctx, `SELECT COALESCE((SELECT length(coarse) FROM vectors WHERE model = ? LIMIT 1), 0)`, e.embeddingModel).Scan(&dimensions)
	return e.embeddingModel, dimensions, err
}
