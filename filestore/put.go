package filestore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/google/uuid"

	"github.com/satchel/satchel/internal/bytesize"
	"github.com/satchel/satchel/internal/database"
)

// Duplicate says what to do when a file's name is taken.
type Duplicate int

// The ways to treat a name that is taken. Replacing a file that the caller may not change keeps both.
const (
	// ReplaceWhenReady serves the old content until the new is searchable. If the new
	// cannot be indexed, the old stays and the new is kept beside it under a numbered name.
	ReplaceWhenReady Duplicate = iota
	ReplaceNow
	KeepBoth // the new file gets a numbered name, such as a_(1).txt
	KeepOld
	Refuse // with ErrExists
)

// Upload describes a file to store.
type Upload struct {
	Name   string
	Folder string // a folder's ID, or empty
	Attributes
	Duplicate Duplicate
	// Size, if known, lets a file that is too large be refused before it is read.
	Size int64
	// MaxSize, if set, takes the place of Limits.FileSize.
	MaxSize int64
	// Also, if set, runs in the transaction that stores the file, for Satchel's other packages.
	Also func(*database.Tx, Result) error
}

// Outcome is what storing a file did.
type Outcome int

// The outcomes of Put.
const (
	Created   Outcome = iota
	Replaced          // a file of that name got new content
	Unchanged         // a file of that name had these bytes already, or KeepOld applied
)

// Result is the result of Put.
type Result struct {
	File    File
	Outcome Outcome
	// SHA256 is that of the bytes given. File has it too, unless the old content still serves.
	SHA256 string
}

// Put streams a file into the scope's space. When it returns without an error the file is
// durable, and so is the job that indexes it. When it fails, nothing has changed.
func (s *Store) Put(ctx context.Context, scope Scope, upload Upload, bytes io.Reader) (result Result, err error) {
	if err := s.checkUpload(ctx, scope, upload); err != nil {
		return Result{}, err
	}
	err = s.withBlob(ctx, scope.Space, bytes, s.maxSize(upload), func(c *change, blob newBlob) error {
		if result, err = c.put(ctx, scope, upload, blob); err != nil || upload.Also == nil {
			return err
		}
		return upload.Also(c.tx, result)
	})
	return result, err
}

func (s *Store) maxSize(upload Upload) int64 { return cmp.Or(upload.MaxSize, s.limits.FileSize) }

// checkUpload refuses whatever can be refused before any bytes are read.
func (s *Store) checkUpload(ctx context.Context, scope Scope, upload Upload) error {
	if err := cmp.Or(scope.checkAdd(), checkName(upload.Name), s.checkAttributes(scope, upload.Attributes, nil)); err != nil {
		return err
	}
	if limit := s.maxSize(upload); upload.Size > limit {
		return tooLarge(limit)
	}
	used, err := s.Usage(ctx, scope.Space)
	if err != nil || used+upload.Size <= s.limits.SpaceSize {
		return err
	}
	// A replacement frees the room of what it replaces.
	old, err := findFile(ctx, s.db, named(scope, upload.Folder, upload.Name))
	if err != nil && !errors.Is(err, ErrNotFound) {
		return err
	}
	return s.checkQuota(used - old.Size + upload.Size)
}

func (s *Store) checkQuota(used int64) error {
	if used > s.limits.SpaceSize {
		return fmt.Errorf("%w: the files here can take %s in all, so delete some first", ErrQuota, bytesize.Format(s.limits.SpaceSize))
	}
	return nil
}

func tooLarge(limit int64) error {
	return fmt.Errorf("%w: the limit is %s, so split or compress it", ErrTooLarge, bytesize.Format(limit))
}

func named(scope Scope, folder, name string) *condition {
	return new(condition).and(`f.space = ? AND f.name = ? AND f.folder = ? AND f.integration = ?`, scope.Space, name, folder, scope.Integration)
}

func (c *change) put(ctx context.Context, scope Scope, upload Upload, blob newBlob) (Result, error) {
	file, taken, err := c.place(ctx, scope, upload)
	if err != nil {
		return Result{}, err
	}
	result := Result{File: file, Outcome: Unchanged, SHA256: blob.sha256}
	if taken && upload.Duplicate == KeepOld {
		return result, nil
	}
	content, err := c.contentOf(ctx, blob, file.Name)
	if err != nil {
		return Result{}, err
	}
	switch {
	case !taken:
		result.Outcome = Created
	case content != file.newest():
		result.Outcome = Replaced
	}

	if upload.Index {
		// Bytes that failed before get another try, as the cause may have been mended.
		if err := c.requestIndex(ctx, content, Failed); err != nil {
			return Result{}, err
		}
	}

	before := file
	file.Attributes, file.Sender = upload.Attributes, scope.Actor
	file.Content, file.next = content, 0
	if taken && upload.Duplicate == ReplaceWhenReady && upload.Index && content != before.Content {
		waits, err := c.worthWaiting(ctx, before.Content, content)
		if err != nil {
			return Result{}, err
		}
		if waits {
			file.Content, file.next = before.Content, content
		}
	}
	if result.File, err = c.save(ctx, scope.Actor, before, file); err != nil || result.Outcome == Unchanged {
		return result, err
	}
	return result, audit(ctx, c.tx, scope.Actor, "upload", file)
}

// place returns the file that an upload goes into: the one that has taken its name, or a new one.
func (c *change) place(ctx context.Context, scope Scope, upload Upload) (file File, taken bool, err error) {
	if upload.Folder != "" {
		if err := c.checkFolder(ctx, scope, upload.Folder); err != nil {
			return File{}, false, err
		}
	}
	for number := 0; ; number++ {
		name := numbered(upload.Name, number)
		file, err := findFile(ctx, c.tx, named(scope, upload.Folder, name))
		if err == nil && !file.ExpiresAt.IsZero() && !file.ExpiresAt.After(c.now) {
			err = cmp.Or(c.remove(ctx, sweeper, file), ErrNotFound)
		}
		switch {
		case errors.Is(err, ErrNotFound):
			return File{ID: uuid.NewString(), Space: c.space, Folder: upload.Folder, Name: name, Integration: scope.Integration}, false, nil
		case err != nil:
			return File{}, false, err
		case upload.Duplicate == Refuse:
			return File{}, false, fmt.Errorf("%w: choose another name, or delete the file that has it", ErrExists)
		case upload.Duplicate == KeepOld, upload.Duplicate != KeepBoth && scope.CanChange(file):
			return file, true, nil
		}
	}
}

func numbered(name string, number int) string {
	if number == 0 {
		return name
	}
	extension := path.Ext(name)
	return fmt.Sprintf("%s_(%d)%s", strings.TrimSuffix(name, extension), number, extension)
}

// worthWaiting reports whether old is searchable and replacement is not yet.
func (c *change) worthWaiting(ctx context.Context, old, replacement ContentID) (waits bool, err error) {
	err = c.tx.QueryRow(ctx, `SELECT count(*) = 2 FROM contents
		WHERE id = ? AND status = 'ready' OR id = ? AND status <> 'ready'`, old, replacement).Scan(&waits)
	return waits, err
}

func (c *change) checkFolder(ctx context.Context, scope Scope, id string) error {
	shared, err := database.Column[bool](ctx, c.tx, `SELECT shared FROM folders WHERE id = ? AND space = ?`, id, c.space)
	switch {
	case err != nil:
		return err
	case len(shared) == 0:
		return fmt.Errorf("folder %w", ErrNotFound)
	case shared[0]:
		return scope.checkShare()
	}
	return nil
}
