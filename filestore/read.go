package filestore

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/satchel/satchel/internal/database"
)

// Filter picks files. The zero Filter picks all.
type Filter struct {
	IDs    []string // if not nil, only these
	Folder string   // a folder's ID
	Tags   []TagMatch
	// Name is a whole name, exactly. NameContains is part of one, in any letter case.
	Name, NameContains string
	SHA256             string
	Sender             string
	Status             Status
	// Index, if not nil, is whether the file is meant to be searchable.
	Index *bool
}

// TagMatch holds when the tag has one of the values or, with Not, when it has none of them.
type TagMatch struct {
	Name   string
	Values []string
	Not    bool
}

// IsZero reports whether the filter picks every file.
func (f Filter) IsZero() bool { return f.narrow(new(condition)).sql == "" }

var escapeLike = strings.NewReplacer(`\`, `\\`, `%`, `\%`, `_`, `\_`)

func (f Filter) narrow(where *condition) *condition {
	if f.IDs != nil {
		list, args := database.In(f.IDs)
		where.and(`f.id IN `+list, args...)
	}
	for _, equal := range [][2]string{
		{`f.folder`, f.Folder}, {`f.name`, f.Name}, {`c.sha256`, f.SHA256}, {`f.sender`, f.Sender}, {fileStatus, string(f.Status)},
	} {
		if equal[1] != "" {
			where.and(equal[0]+` = ?`, equal[1])
		}
	}
	if f.Index != nil {
		where.and(`f.indexed = ?`, *f.Index)
	}
	if f.NameContains != "" {
		where.and(`f.folded_name LIKE ? ESCAPE '\'`, "%"+escapeLike.Replace(fold(f.NameContains))+"%")
	}
	for _, tag := range f.Tags {
		list, args := database.In(tag.Values)
		match := `EXISTS (SELECT 1 FROM file_tags t WHERE t.file = f.id AND t.value IN ` + list + ` AND t.name = ?)`
		if tag.Not {
			match = "NOT " + match
		}
		where.and(match, append(args, tag.Name)...)
	}
	return where
}

// Order is what a listing is sorted by.
type Order int

// The orders of a listing.
const (
	ByCreation Order = iota
	ByUpdate
	ByName
	BySize
	ByStatus
)

var orderColumns = map[Order]string{
	ByCreation: `f.seq`, ByUpdate: `f.updated_at`, ByName: `f.name`, BySize: fileSize, ByStatus: fileStatus,
}

// Listing asks for one page of files.
type Listing struct {
	Filter
	Order      Order
	Descending bool
	// After and Before, if set, are the places in the order that the page lies between.
	After, Before Cursor
	Offset        int
	Limit         int // zero means all
}

// List returns the files that scope can see and the listing picks.
func (s *Store) List(ctx context.Context, scope Scope, listing Listing) ([]File, error) {
	column, ok := orderColumns[listing.Order]
	if !ok {
		return nil, invalid("there is no order %d", listing.Order)
	}
	direction, later, earlier := " ASC", ">", "<"
	if listing.Descending {
		direction, later, earlier = " DESC", "<", ">"
	}
	where := listing.narrow(scope.visible())
	if err := cmp.Or(listing.After.bound(where, listing.Order, later), listing.Before.bound(where, listing.Order, earlier)); err != nil {
		return nil, err
	}
	query := selectFiles + ` WHERE ` + where.sql + ` ORDER BY ` + column + direction + `, f.seq` + direction
	if listing.Limit > 0 {
		query += fmt.Sprintf(` LIMIT %d OFFSET %d`, listing.Limit, max(0, listing.Offset))
	}
	return database.Collect(ctx, s.db, scanFile, query, where.args...)
}

// Count returns how many files scope can see that the filter picks.
func (s *Store) Count(ctx context.Context, scope Scope, filter Filter) (int, error) {
	return countFiles(ctx, s.db, filter.narrow(scope.visible()))
}

func countFiles(ctx context.Context, q database.Querier, where *condition) (count int, err error) {
	err = q.QueryRow(ctx, `SELECT count(*) FROM `+fileTables+` WHERE `+where.sql, where.args...).Scan(&count)
	return count, err
}

// Get returns the file with the given ID.
func (s *Store) Get(ctx context.Context, scope Scope, id string) (File, error) {
	return findFile(ctx, s.db, scope.visible().and(`f.id = ?`, id))
}

// Locate returns the space of a file, if that is the given space or one whose parts continue it.
// It serves callers who own many spaces and name a file by its ID alone.
func (s *Store) Locate(ctx context.Context, within Space, id string) (Space, error) {
	file, err := findFile(ctx, s.db, withID(id))
	if err == nil && !strings.HasPrefix(string(file.Space)+"/", string(within)+"/") {
		return "", fmt.Errorf("file %w", ErrNotFound)
	}
	return file.Space, err
}

// withID picks a file whoever it belongs to.
func withID(id string) *condition {
	return new(condition).and(`f.id = ? AND (f.expires_at IS NULL OR f.expires_at > ?)`, id, time.Now())
}

func findFile(ctx context.Context, q database.Querier, where *condition) (File, error) {
	file, err := scanFile(q.QueryRow(ctx, selectFiles+` WHERE `+where.sql, where.args...))
	if errors.Is(err, sql.ErrNoRows) {
		return File{}, fmt.Errorf("file %w", ErrNotFound)
	}
	return file, err
}

// Download opens a file's bytes, and records that in the audit log. The caller closes the reader.
func (s *Store) Download(ctx context.Context, scope Scope, id string) (io.ReadSeekCloser, File, error) {
	file, err := s.Get(ctx, scope, id)
	if err != nil {
		return nil, File{}, err
	}
	return s.auditedDownload(ctx, scope.Actor, file)
}

func (s *Store) auditedDownload(ctx context.Context, actor string, file File) (io.ReadSeekCloser, File, error) {
	// A full disk must not keep people from their files.
	if err := audit(ctx, s.db, actor, "download", file); err != nil && !database.DiskFull(err) {
		return nil, File{}, err
	}
	return s.download(ctx, file)
}

func (s *Store) download(ctx context.Context, file File) (io.ReadSeekCloser, File, error) {
	if file.Content == 0 {
		return nil, File{}, fmt.Errorf("content %w: the file's bytes have not been uploaded", ErrNotFound)
	}
	reader, err := s.blobs.open(ctx, file.blob)
	return reader, file, err
}
