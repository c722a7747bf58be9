package filestore

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"strings"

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

// Probe writes a few bytes where files go, reads them back and deletes them.
func (s *Store) Probe(ctx context.Context) error {
	text := rand.Text()
	key := "probe-" + text
	if _, err := s.blobs.write(ctx, key, strings.NewReader(text), int64(len(text))); err != nil {
		return nameFullDisk(err)
	}
	var read strings.Builder
	reader, err := s.blobs.open(ctx, key)
	if err == nil {
		_, err = io.Copy(&read, reader)
		err = errors.Join(err, reader.Close())
	}
	if err == nil && read.String() != text {
		err = errors.New("other bytes came back")
	}
	return errors.Join(err, s.blobs.delete(ctx, key))
}
