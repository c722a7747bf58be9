package rag

import (
	"context"
	"time"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
)

// embedStall is how long embedding may stand still before waiting for it is given up.
const embedStall = 3 * time.Minute

// AwaitVectors returns once the searchable ones among the files can be found by meaning too, which
// is at once if there is no embedding model. Meanwhile it reports how many passages are left.
//
// A [*ModelError] means that the model is failing. The work then stays queued for whichever process runs the store.
func (e *Engine) AwaitVectors(ctx context.Context, files []filestore.File, progress func(left int)) error {
	if e.embedder == nil {
		return nil
	}
	contents := map[filestore.ContentID]bool{}
	for _, file := range files {
		contents[file.Content] = true
	}
	first, last, movedAt := 0, 0, time.Now()
	return e.store.Until(ctx, func() (bool, error) {
		left, err := e.unembeddedPassages(ctx, contents)
		if err != nil || left == 0 {
			return true, err
		}
		if left != last {
			first, last, movedAt = max(first, left), left, time.Now()
			progress(left)
		}
		// A model that has worked is given time, since it may only be limiting the rate.
		failure, stalled := e.embedFailure.Load(), time.Since(movedAt) > embedStall
		switch {
		case failure != nil && (stalled || left == first):
			return false, failure
		case stalled:
			return false, &ModelError{Reason: "it has embedded nothing for minutes"}
		}
		return false, nil
	})
}

// unembeddedPassages counts at least one for each content whose vectors do not serve yet.
func (e *Engine) unembeddedPassages(ctx context.Context, contents map[filestore.ContentID]bool) (left int, _ error) {
	type backlog struct {
		content  filestore.ContentID
		passages int
	}
	all, err := database.Collect(ctx, e.db, func(row database.Row) (b backlog, err error) { return b, row.Scan(&b.content, &b.passages) },
		`SELECT c.id, g.passages - (SELECT count(*) FROM vectors v WHERE v.content = c.id AND v.model = ?)
		FROM contents c JOIN generations g ON g.id = c.generation WHERE c.status = ? AND g.passages > 0 AND g.embedded_with <> ?`,
		e.embeddingModel, filestore.Ready, e.embeddingModel)
	for _, b := range all {
		if contents[b.content] {
			left += max(b.passages, 1)
		}
	}
	return left, err
}
