package filestore

import (
	"context"
	"errors"
	"time"

	"github.com/satchel/satchel/internal/database"
)

// sweeper is the actor in the audit log when the store acts on its own.
const sweeper = "satchel"

// Delete removes a file: its row, its bytes and everything that was derived from them.
func (s *Store) Delete(ctx context.Context, scope Scope, id string) error {
	return s.changeFile(ctx, scope, id, func(c *change, file File) error {
		return c.remove(ctx, scope.Actor, file)
	})
}

// DeleteAll removes every file that the filter picks and scope may change, and returns how many.
func (s *Store) DeleteAll(ctx context.Context, scope Scope, filter Filter) (deleted int, err error) {
	scope.Shared = false
	files, err := s.List(ctx, scope, Listing{Filter: filter})
	if err != nil {
		return 0, err
	}
	// One transaction a file keeps other writers from waiting.
	for _, file := range files {
		switch err := s.Delete(ctx, scope, file.ID); {
		case err == nil:
			deleted++
		case !errors.Is(err, ErrNotFound) && !errors.Is(err, ErrForbidden):
			return deleted, err
		}
	}
	return deleted, nil
}

func (c *change) remove(ctx context.Context, actor string, file File) error {
	if _, err := c.tx.Exec(ctx, `DELETE FROM files WHERE id = ?`, file.ID); err != nil {
		return err
	}
	if err := c.release(ctx, file.Content, file.next); err != nil {
		return err
	}
	return audit(ctx, c.tx, actor, "delete", file)
}

// Sweep deletes expired files, and bytes that a crash or a failed deletion left behind. Run calls it regularly.
func (s *Store) Sweep(ctx context.Context) error {
	return errors.Join(s.sweepExpired(ctx), s.sweepLoose(ctx), s.sweepScratch(ctx))
}

func (s *Store) sweepExpired(ctx context.Context) error {
	expired, err := database.Collect(ctx, s.db, scanFile, selectFiles+` WHERE f.expires_at <= ?`, time.Now())
	if err != nil {
		return err
	}
	for _, file := range expired {
		err := s.change(ctx, file.Space, func(c *change) error {
			file, err := findFile(ctx, c.tx, new(condition).and(`f.id = ? AND f.expires_at <= ?`, file.ID, c.now))
			if err != nil {
				return err
			}
			return c.remove(ctx, sweeper, file)
		})
		if err != nil && !errors.Is(err, ErrNotFound) {
			return err
		}
	}
	return nil
}
