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
	Refuse    // with ErrExists
	DeleteOld // the new file has an ID of its own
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
	// MaxFiles, if set, refuses a new file with ErrTooMany once the space has that many.
	MaxFiles int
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
		result, err = c.put(ctx, scope, upload, blob)
		return err
	})
	return result, err
}

// PutThen is Put for bytes that come before their description, as they may in a form.
// Describe is called once they have all been read. The limit is always Limits.FileSize.
func (s *Store) PutThen(ctx context.Context, bytes io.Reader, describe func() (Scope, Upload, error)) (result Result, err error) {
	err = s.withLooseBlob(ctx, bytes, s.limits.FileSize, func(blob newBlob) error {
		scope, upload, err := describe()
		if err != nil {
			return err
		}
		if err := s.checkUpload(ctx, scope, upload); err != nil {
			return err
		}
		return s.changeWithinQuota(ctx, scope.Space, func(c *change) error {
			result, err = c.put(ctx, scope, upload, blob)
			return err
		})
	})
	return result, err
}

func (s *Store) maxSize(upload Upload) int64 { return cmp.Or(upload.MaxSize, s.limits.FileSize) }

// checkUpload refuses whatever can be refused before any bytes are read.
func (s *Store) checkUpload(ctx context.Context, scope Scope, upload Upload) error {
	if err := cmp.Or(scope.checkAdd(), CheckName(upload.Name), s.checkAttributes(scope, upload.Attributes, nil)); err != nil {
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
	if !taken || upload.Duplicate != KeepOld {
		content, err := c.contentOf(ctx, blob, file.Name)
		if err != nil {
			return Result{}, err
		}
		if result.File, result.Outcome, err = c.fill(ctx, scope, upload, file, content); err != nil {
			return Result{}, err
		}
	}
	if upload.Also != nil {
		err = upload.Also(c.tx, result)
	}
	return result, err
}

// fill gives a file its content and the upload's attributes. Any bytes that it awaited are no longer wanted.
func (c *change) fill(ctx context.Context, scope Scope, upload Upload, before File, content ContentID) (File, Outcome, error) {
	if err := c.stopAwaiting(ctx, before); err != nil {
		return File{}, 0, err
	}
	if upload.Index {
		// Bytes that failed before get another try, as the cause may have been mended.
		if err := c.requestIndex(ctx, content, Failed); err != nil {
			return File{}, 0, err
		}
	}
	file := before
	file.Attributes, file.Sender = upload.Attributes, scope.Actor
	file.Content, file.next = content, 0
	if upload.Duplicate == ReplaceWhenReady && upload.Index && before.Content != 0 && before.Content != content {
		waits, err := c.worthWaiting(ctx, before.Content, content)
		if err != nil {
			return File{}, 0, err
		}
		if waits {
			file.Content, file.next = before.Content, content
		}
	}
	file, err := c.save(ctx, scope.Actor, before, file)
	if err != nil || content == before.newest() {
		return file, Unchanged, err
	}
	outcome := Replaced
	if before.Content == 0 {
		outcome = Created
	}
	return file, outcome, audit(ctx, c.tx, scope.Actor, "upload", file)
}

// place returns the file that an upload goes into: the one that has taken its name, or a new one.
func (c *change) place(ctx context.Context, scope Scope, upload Upload) (file File, taken bool, err error) {
	if err := c.checkFolder(ctx, scope, upload.Folder); err != nil {
		return File{}, false, err
	}
	for number := 0; ; number++ {
		name := numbered(upload.Name, number)
		file, err := findFile(ctx, c.tx, named(scope, upload.Folder, name))
		if err == nil && file.hasExpired(c.now) {
			err = cmp.Or(c.remove(ctx, sweeper, file), ErrNotFound)
		} else if err == nil && upload.Duplicate == DeleteOld && scope.CanChange(file) {
			err = cmp.Or(c.remove(ctx, scope.Actor, file), ErrNotFound)
		}
		switch {
		case errors.Is(err, ErrNotFound):
			return File{
				ID: uuid.NewString(), Space: c.space, Folder: upload.Folder, Integration: scope.Integration,
				Name: name, OriginalName: upload.Name,
			}, false, c.checkRoom(ctx, upload.MaxFiles)
		case err != nil:
			return File{}, false, err
		case upload.Duplicate == Refuse:
			return File{}, false, fmt.Errorf("%w: choose another name, or delete the file that has it", ErrExists)
		case upload.Duplicate == KeepOld, upload.Duplicate != KeepBoth && scope.CanChange(file):
			return file, true, nil
		}
	}
}

// checkRoom refuses one more file where there are most already. A file whose upload lapsed takes no place.
func (c *change) checkRoom(ctx context.Context, most int) error {
	if most == 0 {
		return nil
	}
	where := Scope{Space: c.space}.visible().and(`(f.content IS NOT NULL OR u.expires_at > ?)`, c.now)
	files, err := countFiles(ctx, c.tx, where)
	if err == nil && files >= most {
		return fmt.Errorf("%w: there can be %d here, so delete one first", ErrTooMany, most)
	}
	return err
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
