package filestore

import (
	"archive/zip"
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/satchel/satchel/internal/database"
)

// Restore fills an empty store from what Backup wrote, in this release or an earlier one, and verifies
// every checksum. It restores everything or nothing. Stop the store's servers first, since its secrets change.
func (s *Store) Restore(ctx context.Context, backup io.ReaderAt, size int64, progress func(Progress)) (_ Copied, err error) {
	defer func() { err = nameFullDisk(err) }()
	if err := checkEmpty(ctx, s.db); err != nil {
		return Copied{}, err
	}
	archive, err := readBackup(backup, size)
	if err != nil {
		return Copied{}, err
	}
	dir, err := s.blobs.scratchDir()
	if err != nil {
		return Copied{}, err
	}
	defer os.RemoveAll(dir)
	if err := archive.read(backupDatabase, saveAs(filepath.Join(dir, backupDatabase))); err != nil {
		return Copied{}, err
	}
	image, err := Open(ctx, Config{Dir: dir, Logger: s.log})
	if err != nil {
		return Copied{}, fmt.Errorf("the backup: %w", err)
	}
	defer image.Close()
	copied, blobs, err := image.inventory(ctx)
	if err != nil {
		return Copied{}, err
	}

	for i, blob := range blobs {
		if progress != nil {
			progress(Progress{i, len(blobs)})
		}
		s.process.Hold(blob.key)
		defer s.process.Release(blob.key)
		if err := s.restoreBlob(ctx, archive, blob.key); err != nil {
			return Copied{}, err
		}
		if archive.checksums[backupBlobs+blob.key] != blob.sha256 {
			copied.Damaged = append(copied.Damaged, blob.file)
		}
	}
	return copied, s.db.Transact(ctx, func(tx *database.Tx) error {
		if err := checkEmpty(ctx, tx); err != nil {
			return err
		}
		if err := image.copyRows(ctx, s, tx); err != nil {
			return err
		}
		adopted, err := tx.Exec(ctx, `DELETE FROM loose_blobs WHERE writer = ? AND blob_key IN (SELECT blob_key FROM contents)`, s.process.ID())
		if err == nil && adopted != int64(len(blobs)) {
			return errors.New("another process swept the restored bytes: stop the servers, and restore again")
		}
		return err
	})
}

func checkEmpty(ctx context.Context, q database.Querier) error {
	for _, table := range []string{"files", "folders", "api_keys", "audit"} {
		var count int
		if err := q.QueryRow(ctx, `SELECT count(*) FROM `+table).Scan(&count); err != nil {
			return err
		}
		if count > 0 {
			return invalid("the store is not empty, as its table %s has rows: restore into a new data folder or an empty database", table)
		}
	}
	return nil
}

// restoreBlob leaves the blob loose, so that it is swept if the restore fails.
func (s *Store) restoreBlob(ctx context.Context, archive *backupReader, key string) error {
	if _, err := s.db.Exec(ctx, `INSERT INTO loose_blobs (blob_key, writer) VALUES (?, ?)
		ON CONFLICT (blob_key) DO UPDATE SET writer = excluded.writer`, key, s.process.ID()); err != nil {
		return err
	}
	return archive.read(backupBlobs+key, func(content io.Reader) error {
		_, err := s.blobs.write(ctx, key, content, math.MaxInt64-1)
		return err
	})
}

func saveAs(path string) func(io.Reader) error {
	return func(content io.Reader) error {
		file, err := os.Create(path)
		if err != nil {
			return err
		}
		_, err = io.Copy(file, content)
		return errors.Join(err, file.Close())
	}
}

type backupReader struct {
	zip       *zip.Reader
	checksums map[string]string
}

func readBackup(backup io.ReaderAt, size int64) (*backupReader, error) {
	archive, err := zip.NewReader(backup, size)
	if err != nil {
		return nil, invalid("this is not a backup, or it was cut short")
	}
	list, err := archive.Open(backupChecksums)
	if err != nil {
		return nil, invalid("this zip is not a backup: it has no %s", backupChecksums)
	}
	defer list.Close()
	b := &backupReader{zip: archive, checksums: map[string]string{}}
	lines := bufio.NewScanner(list)
	for lines.Scan() {
		sum, name, _ := strings.Cut(lines.Text(), "  ")
		b.checksums[name] = sum
	}
	if lines.Err() != nil {
		return nil, damaged(backupChecksums)
	}
	return b, nil
}

// read gives an entry to use, and then verifies it.
func (b *backupReader) read(name string, use func(io.Reader) error) error {
	entry, err := b.zip.Open(name) // It refuses a name that leads out of a folder.
	if err != nil {
		return damaged(name)
	}
	defer entry.Close()
	hash := sha256.New()
	if err := use(io.TeeReader(entryReader{entry, name}, hash)); err != nil {
		return err
	}
	if hex.EncodeToString(hash.Sum(nil)) != b.checksums[name] {
		return damaged(name)
	}
	return nil
}

// entryReader tells a fault in the backup from one in writing what it holds.
type entryReader struct {
	io.Reader
	name string
}

func (r entryReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged(r.name)
	}
	return n, err
}

func damaged(name string) error {
	return invalid("the backup is damaged: %s is missing or fails its checksum, so use another copy", name)
}
