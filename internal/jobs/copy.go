package jobs

import (
	"context"
	"encoding/json"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"

	"github.com/satchel/satchel/internal/database"
)

// storedArgs are the arguments of a job of any kind.
type storedArgs struct {
	json.RawMessage
	kind string
}

func (a storedArgs) Kind() string { return a.kind }

// CopyTo queues this runner's unfinished jobs anew in another's database.
// River's own rows cannot be copied, as they differ between SQLite and PostgreSQL.
func (r *Runner) CopyTo(ctx context.Context, other *Runner, from, to *database.Tx) error {
	unfinished := river.NewJobListParams().First(1000).OrderBy(river.JobListOrderByID, river.SortOrderAsc).States(
		rivertype.JobStateAvailable, rivertype.JobStateRunning, rivertype.JobStateRetryable, rivertype.JobStateScheduled)
	for {
		page, err := r.inserter.JobListTx(ctx, from.SQL(), unfinished)
		if err != nil || len(page.Jobs) == 0 {
			return err
		}
		for _, job := range page.Jobs {
			if err := other.Insert(ctx, to, job.Queue, storedArgs{job.EncodedArgs, job.Kind}); err != nil {
				return err
			}
		}
		unfinished = unfinished.After(page.LastCursor)
	}
}
