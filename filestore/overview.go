package filestore

import (
	"context"

	"github.com/satchel/satchel/internal/database"
)

// Tally counts the spaces of one kind that have files, and those files. It names nobody.
type Tally struct {
	Kind                    SpaceKind
	Spaces                  int
	Files, Indexing, Failed int
	Bytes                   int64
}

// Tallies counts what the whole store holds, for admins.
func (s *Store) Tallies(ctx context.Context) (tallies []Tally, err error) {
	for _, kind := range []SpaceKind{Library, Personal, GroupChat, Channel, API} {
		t := Tally{Kind: kind}
		first, beyond := kind.bounds()
		if err := s.db.QueryRow(ctx, `SELECT count(DISTINCT f.space), count(*),
				count(*) FILTER (WHERE `+fileStatus+` = 'indexing'), count(*) FILTER (WHERE `+fileStatus+` = 'failed'),
				(SELECT COALESCE(sum(bytes), 0) FROM spaces WHERE id >= ? AND id < ?)
			FROM `+fileTables+` WHERE f.space >= ? AND f.space < ?`, first, beyond, first, beyond).
			Scan(&t.Spaces, &t.Files, &t.Indexing, &t.Failed, &t.Bytes); err != nil {
			return nil, err
		}
		tallies = append(tallies, t)
	}
	return tallies, nil
}

// bounds returns the range of the IDs of this kind's spaces. The character after a slash is 0.
func (k SpaceKind) bounds() (first, beyond string) { return string(k) + "/", string(k) + "0" }

// Libraries returns the library of each bot ID that has had a file, for admins.
func (s *Store) Libraries(ctx context.Context) ([]Space, error) {
	first, beyond := Library.bounds()
	return database.Column[Space](ctx, s.db, `SELECT id FROM spaces WHERE id >= ? AND id < ? ORDER BY id`, first, beyond)
}
