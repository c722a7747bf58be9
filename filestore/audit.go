package filestore

import (
	"context"
	"time"

	"github.com/satchel/satchel/internal/database"
)

// audit records who did what to a file. Admins read the log, so it names library files only.
func audit(ctx context.Context, q database.Querier, actor, action string, file File) error {
	name := ""
	switch file.Space.Kind() {
	case Transit:
		return nil
	case Library:
		name = file.Name
	}
	_, err := q.Exec(ctx, `INSERT INTO audit (at, actor, action, space, subject, name) VALUES (?, ?, ?, ?, ?, ?)`,
		time.Now(), actor, action, file.Space, file.ID, name)
	return err
}
