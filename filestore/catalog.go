package filestore

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/satchel/satchel/internal/database"
)

// Entry is a searchable file, in the few words that a search needs.
type Entry struct {
	FileID     string
	Name       string
	Content    ContentID
	Generation int64
	ExpiresAt  time.Time
}

// Catalog returns the searchable files of one of scope.Spaces() that scope can see and the filter picks,
// oldest first. For the same arguments it changes only with the space's Revision, and as entries expire.
func (s *Store) Catalog(ctx context.Context, scope Scope, space Space, filter Filter) ([]Entry, error) {
	where := filter.narrow(scope.visible()).and(`f.space = ? AND f.indexed AND c.status = 'ready'`, space)
	return database.Collect(ctx, s.db, func(row database.Row) (e Entry, err error) {
		err = row.Scan(&e.FileID, &e.Name, &e.Content, &e.Generation, database.Time(&e.ExpiresAt))
		return e, err
	}, `SELECT f.id, f.name, c.id, c.generation, f.expires_at FROM `+fileTables+` WHERE `+where.sql+` ORDER BY f.seq`, where.args...)
}

// Revision returns a number that differs after every change to a space, by any process.
// It is zero for a space that does not exist.
func (s *Store) Revision(ctx context.Context, space Space) (revision int64, err error) {
	err = s.db.QueryRow(ctx, `SELECT revision FROM spaces WHERE id = ?`, space).Scan(&revision)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, nil
	}
	return revision, err
}
