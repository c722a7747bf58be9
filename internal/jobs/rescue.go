package jobs

import (
	"context"
	"database/sql"
	"strconv"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
)

// ownGrace covers the moments around a handler when a job of this process is running but not held.
const ownGrace = 15 * time.Second

// rescuer frees the jobs of dead processes at once, where River would wait an hour.
// It also frees this process's own jobs whose outcome was lost in an outage of the database.
type rescuer struct {
	*Runner
	client *river.Client[*sql.Tx]
	idle   map[int64]time.Time // own jobs that no handler holds, and since when
}

func holdKey(job int64) string { return "job/" + strconv.FormatInt(job, 10) }

func (r *rescuer) rescue(ctx context.Context) error {
	running, err := r.client.JobList(ctx, river.NewJobListParams().States(rivertype.JobStateRunning).First(10_000))
	if err != nil {
		return err
	}
	wasIdle := r.idle
	r.idle = map[int64]time.Time{}
	for _, job := range running.Jobs {
		owner := job.AttemptedBy[len(job.AttemptedBy)-1]
		abandoned, err := r.process.Abandoned(ctx, owner, holdKey(job.ID))
		if err != nil {
			return err
		}
		if abandoned && owner == r.process.ID() {
			since, seen := wasIdle[job.ID]
			if !seen {
				since = time.Now()
			}
			r.idle[job.ID] = since
			abandoned = time.Since(since) > ownGrace
		}
		if abandoned {
			if err := r.free(ctx, job); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *rescuer) free(ctx context.Context, job *rivertype.JobRow) error {
	// The attempt number keeps this from freeing a job that another process has taken since.
	freed, err := r.db.Exec(ctx, `UPDATE river_job SET state = 'available',
		max_attempts = CASE WHEN attempt < max_attempts THEN max_attempts ELSE attempt + 1 END
		WHERE id = ? AND state = 'running' AND attempt = ?`, job.ID, job.Attempt)
	if freed > 0 {
		r.log.InfoContext(ctx, "resuming an interrupted job", "kind", job.Kind, "job", job.ID)
	}
	return err
}
