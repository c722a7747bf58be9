package filestore

import (
	"context"

	"github.com/satchel/satchel/internal/database"
)

// TagNames returns the names of the tags on the files that scope can see, sorted: up to limit, after skipping offset.
func (s *Store) TagNames(ctx context.Context, scope Scope, offset, limit int) ([]string, error) {
	return s.distinctTags(ctx, `t.name`, scope.visible(), offset, limit)
}

// TagValues is TagNames for the values of one tag.
func (s *Store) TagValues(ctx context.Context, scope Scope, name string, offset, limit int) ([]string, error) {
	return s.distinctTags(ctx, `t.value`, scope.visible().and(`t.name = ?`, name), offset, limit)
}

func (s *Store) distinctTags(ctx context.Context, column string, where *condition, offset, limit int) ([]string, error) {
	return database.Column[string](ctx, s.db, `SELECT DISTINCT `+column+` FROM files f JOIN file_tags t ON t.file = f.id
		WHERE `+where.sql+` ORDER BY 1 LIMIT ? OFFSET ?`, append(where.args, max(0, limit), max(0, offset))...)
}
