package filestore_test

import (
	"archive/zip"
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/internal/database/databasetest"
	"github.com/satchel/satchel/internal/jobs"
)

func emptyStore(t *testing.T, url string) fixture {
	dir := t.TempDir()
	store, err := filestore.Open(t.Context(), filestore.Config{Dir: dir, DatabaseURL: url})
	f := fixture{t, store, dir}
	f.must(err)
	t.Cleanup(func() { f.must(store.Close()) })
	return f
}

func (f fixture) backUp(progress func(filestore.Progress)) ([]byte, filestore.Copied) {
	f.Helper()
	var backup bytes.Buffer
	copied, err := f.Backup(f.Context(), &backup, progress)
	f.must(err)
	return backup.Bytes(), copied
}

func (f fixture) restore(backup []byte) error {
	_, err := f.Restore(f.Context(), bytes.NewReader(backup), int64(len(backup)), nil)
	return err
}

func TestABackupRestoresIntoEitherDatabase(t *testing.T) {
	onEachDatabase(t, filestore.Limits{}, func(f fixture) {
		// A name that looks like a time must stay the text that it is.
		dated := f.put(ann, filestore.Upload{Name: "2026-01-02T03:04:05.100Z", Attributes: indexed}, "first").File
		empty := f.put(admin, filestore.Upload{Name: "empty", Attributes: shared}, "").File
		secret, err := f.DB().Secret(f.Context(), "test")
		f.must(err)
		before, err := f.List(f.Context(), ann, filestore.Listing{})
		f.must(err)

		backup, copied := f.backUp(func(p filestore.Progress) {
			if p.Done == 0 {
				f.must(f.Delete(f.Context(), ann, dated.ID))
				f.put(ann, filestore.Upload{Name: "too late"}, "later")
			}
		})
		if copied.Files != 2 || copied.Bytes != 5 || copied.Damaged != nil {
			f.Errorf("the backup has %+v", copied)
		}
		f.must(f.Sweep(f.Context()))
		f.wantBlobs(2)

		databasetest.Each(f.T, func(t *testing.T, url string) {
			r := emptyStore(t, url)
			_, err := r.DB().Secret(t.Context(), "test")
			r.must(err)
			r.must(r.restore(backup))
			r.must(r.Sweep(t.Context()))
			if after, _ := r.List(t.Context(), ann, filestore.Listing{}); !reflect.DeepEqual(after, before) {
				t.Errorf("restored %+v, want %+v", after, before)
			}
			if r.read(ann, dated.ID) != "first" || r.read(ann, empty.ID) != "" {
				t.Error("other bytes were restored")
			}
			if restored, _ := r.DB().Secret(t.Context(), "test"); !bytes.Equal(restored, secret) {
				t.Error("the secret was not restored")
			}
			r.put(ann, filestore.Upload{Name: "new"}, "numbered after the restored rows")
			r.wantError(r.restore(backup), filestore.ErrInvalid)

			ctx, stop := context.WithCancel(t.Context())
			jobs.Handle(r.Jobs(), func(_ context.Context, job jobs.Job[filestore.IndexJob]) error {
				if stop(); job.Args.Content != dated.Content {
					t.Errorf("the restored job is %+v", job.Args)
				}
				return nil
			}, jobs.Queue{Name: filestore.SmallFileQueue, Workers: 1})
			r.must(r.Store.Run(ctx))
		})
	})
}

// rezip changes the entries of a zip, with CRCs that fit.
func (f fixture) rezip(backup []byte, change func(name string, content []byte) []byte) []byte {
	reader, err := zip.NewReader(bytes.NewReader(backup), int64(len(backup)))
	f.must(err)
	var out bytes.Buffer
	writer := zip.NewWriter(&out)
	for _, file := range reader.File {
		entry, err := file.Open()
		f.must(err)
		content, err := io.ReadAll(entry)
		f.must(err)
		copied, err := writer.Create(file.Name)
		f.must(err)
		_, err = copied.Write(change(file.Name, content))
		f.must(err)
	}
	f.must(writer.Close())
	return out.Bytes()
}

func TestADamagedBackupRestoresNothing(t *testing.T) {
	t.Parallel()
	f, r := emptyStore(t, ""), emptyStore(t, "")
	f.put(ann, filestore.Upload{Name: "a"}, "first text")
	f.put(ann, filestore.Upload{Name: "b"}, "second text")
	backup, _ := f.backUp(nil)
	for _, bad := range [][]byte{
		nil, backup[:len(backup)/2], bytes.Replace(backup, []byte("second"), []byte("Second"), 1),
		f.rezip(backup, func(_ string, content []byte) []byte {
			return bytes.Replace(content, []byte("first"), []byte("First"), 1)
		}),
		f.rezip(backup, func(_ string, content []byte) []byte { return bytes.Replace(content, []byte("ann"), []byte("bob"), 1) }),
	} {
		r.wantError(r.restore(bad), filestore.ErrInvalid)
		r.must(r.Sweep(t.Context()))
		r.wantNames(ann, filestore.Filter{})
		r.wantBlobs(0)
	}
	r.must(r.restore(backup))
	r.wantNames(ann, filestore.Filter{}, "a", "b")
}

func TestLostBytesCostNeitherAnExportNorABackup(t *testing.T) {
	t.Parallel()
	f, r := emptyStore(t, ""), emptyStore(t, "")
	lost := f.put(ann, filestore.Upload{Name: "lost"}, "lost").File
	keys, err := database.Column[string](t.Context(), f.DB(), `SELECT blob_key FROM contents`)
	f.must(err)
	f.must(os.Remove(filepath.Join(f.dir, "blobs", keys[0])))
	kept := f.put(ann, filestore.Upload{Name: "kept"}, "kept").File

	f.must(f.ExportPerson(t.Context(), "admin", "ann", io.Discard))
	backup, copied := f.backUp(nil)
	if r.must(r.restore(backup)); !slices.Equal(copied.Damaged, []string{lost.ID}) || r.read(ann, kept.ID) != "kept" {
		t.Errorf("the backup has %+v", copied)
	}
}

func TestDataOfANewerFormatIsRefused(t *testing.T) {
	t.Parallel()
	databasetest.Each(t, func(t *testing.T, url string) {
		f := emptyStore(t, url)
		_, err := f.DB().Exec(t.Context(), `INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, TRUE)`)
		f.must(err)
		_, err = filestore.Open(t.Context(), filestore.Config{Dir: f.dir, DatabaseURL: url})
		if err == nil || !strings.Contains(err.Error(), "run the newer Satchel") {
			t.Errorf("got %v", err)
		}
	})
}

func TestAFullDatabaseIsNamedAndDamagesNothing(t *testing.T) {
	t.Parallel()
	f := emptyStore(t, "")
	kept := f.put(ann, filestore.Upload{Name: "kept"}, "old").File
	limit := func(pages string) {
		_, err := f.DB().Exec(t.Context(), `PRAGMA max_page_count = `+pages)
		f.must(err)
	}
	limit("1") // SQLite takes that for the present size.
	tags := map[string]string{}
	for _, name := range strings.Split("abcdefghijklmnopqrstuvwxyz", "") {
		tags[name] = strings.Repeat(name, 1000)
	}
	replacement := filestore.Upload{Name: "kept", Attributes: filestore.Attributes{Tags: tags}}
	_, err := f.Put(t.Context(), ann, replacement, strings.NewReader("new"))
	f.wantError(err, filestore.ErrDiskFull)
	if f.wantBlobs(1); f.read(ann, kept.ID) != "old" {
		t.Error("the earlier content is gone")
	}
	limit("100000")
	f.put(ann, replacement, "new")
}
