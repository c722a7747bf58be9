package rag

import (
	"context"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/internal/jobs"
)

// queueStale queues work for the files that an older version read, or another model embedded.
// They stay searchable meanwhile.
func (e *Engine) queueStale(ctx context.Context) error {
	err := e.queueEach(ctx, reindexQueue, `reindex_queued = ?`, `extractor_version + analysis_version < ? AND reindex_queued < ?`,
		[]any{version, version}, func(g generation) jobs.Args { return filestore.IndexJob{Content: g.content} })
	if err != nil || e.embedder == nil {
		return err
	}
	return e.queueEach(ctx, embedQueue, `embedding_queued = ?`, `passages > 0 AND embedding_queued <> ?`,
		[]any{e.embeddingModel}, func(g generation) jobs.Args { return embedJob{g.id} })
}

// queueEach inserts a job for each serving generation that is stale, and marks it so that no process does so again.
// The mark takes the first of the arguments.
func (e *Engine) queueEach(ctx context.Context, queue, mark, stale string, args []any, job func(generation) jobs.Args) error {
	scan := func(row database.Row) (g generation, err error) { return g, row.Scan(&g.id, &g.content) }
	for {
		ids, err := database.Column[int64](ctx, e.db,
			`SELECT g.id FROM generations g JOIN contents c ON c.id = g.content AND c.generation = g.id WHERE `+stale+` LIMIT 200`, args...)
		if err != nil || len(ids) == 0 {
			return err
		}
		list, listed := database.In(ids)
		err = e.db.Transact(ctx, func(tx *database.Tx) error {
			marked, err := database.Collect(ctx, tx, scan, `UPDATE generations SET `+mark+` WHERE id IN `+list+` AND `+stale+` RETURNING id, content`,
				append(append([]any{args[0]}, listed...), args...)...)
			for _, g := range marked {
				if err == nil {
					err = e.store.Jobs().Insert(ctx, tx, queue, job(g))
				}
			}
			return err
		})
		if err != nil {
			return err
		}
	}
}
