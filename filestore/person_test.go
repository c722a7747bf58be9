package filestore_test

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
)

func inChannel(scope filestore.Scope) filestore.Scope {
	return filestore.Scope{Space: filestore.Channel.Space("team"), Rights: filestore.WriteOwn, Actor: scope.Actor}
}

func TestExportAndEraseCoverOnePersonOnly(t *testing.T) {
	onEachDatabase(t, filestore.Limits{}, func(f fixture) {
		ctx := f.Context()
		diary := f.put(ann, filestore.Upload{Name: "../diary.txt"}, "dear diary").File
		f.put(inChannel(ann), filestore.Upload{Name: "plan.txt"}, "a plan")
		f.put(inChannel(bob), filestore.Upload{Name: "bob.txt"}, "by bob")
		for _, who := range []string{"ann", "bob"} {
			_, err := f.DB().Exec(ctx, `INSERT INTO feedback (space, message, person, liked, comment, question, given_at)
				VALUES ('', '', ?, FALSE, ?, '', ?)`, who, who+" disagrees", time.Date(2026, 1, 2, 0, 0, 0, 0, time.UTC))
			f.must(err)
		}
		for _, statement := range []string{`CREATE TABLE payroll (person TEXT)`, `INSERT INTO payroll VALUES ('ann')`} {
			_, err := f.DB().Exec(ctx, statement)
			f.must(err)
		}
		if held, err := f.Holdings(ctx, "ann"); err != nil || held != (filestore.Holdings{Files: 2, Bytes: 16, Records: 1}) {
			f.Errorf("holdings are %+v, %v", held, err)
		}

		var exported bytes.Buffer
		f.must(f.ExportPerson(ctx, "admin", "ann", &exported))
		archive, err := zip.NewReader(bytes.NewReader(exported.Bytes()), int64(exported.Len()))
		f.must(err)
		for name, want := range map[string]string{
			"files/" + diary.ID + "/__diary.txt": "dear diary", "files.json": "plan.txt", "feedback.json": `"given_at": "2026-01-02T00:00:00Z"`, "audit.json": "upload",
		} {
			if got, _ := fs.ReadFile(archive, name); !strings.Contains(string(got), want) || strings.Contains(string(got), "bob") {
				f.Errorf("%s is %q, want %q in it and nothing of bob", name, got, want)
			}
		}

		f.backUp(func(filestore.Progress) {
			if err := f.ErasePerson(ctx, "admin", "ann"); err == nil {
				f.Error("an erasure claimed to be complete while a backup held the bytes")
			}
		})
		leftByACrash := filepath.Join(f.dir, "scratch", "dead")
		f.must(os.MkdirAll(leftByACrash, 0o700))
		f.must(f.ErasePerson(ctx, "admin", "ann"))
		_, err = os.Stat(leftByACrash)
		f.wantError(err, fs.ErrNotExist)
		if others, _ := database.Column[string](ctx, f.DB(), `SELECT person FROM payroll`); len(others) != 1 {
			f.Error("another program's table lost a row")
		}
		f.wantNames(ann, filestore.Filter{})
		f.wantNames(inChannel(bob), filestore.Filter{}, "bob.txt")
		f.wantBlobs(1)
		left, err := database.Column[string](ctx, f.DB(), `SELECT person FROM feedback UNION SELECT actor FROM audit WHERE actor = 'ann' OR subject = 'ann'`)
		if err != nil || len(left) != 1 || left[0] != "bob" {
			f.Errorf("rows are left of %q, %v", left, err)
		}
		f.wantError(f.ErasePerson(ctx, "admin", " "), filestore.ErrInvalid)
	})
}

func TestRetentionSparesTheLibraryAndRecentFiles(t *testing.T) {
	onEachDatabase(t, filestore.Limits{Retention: time.Hour, AuditRetention: time.Hour}, func(f fixture) {
		f.put(ann, filestore.Upload{Name: "old"}, "old")
		f.put(admin, filestore.Upload{Name: "handbook", Attributes: shared}, "old")
		for _, column := range []string{`files SET updated_at`, `audit SET at`} {
			_, err := f.DB().Exec(f.Context(), `UPDATE `+column+` = ?`, time.Now().Add(-2*time.Hour))
			f.must(err)
		}
		f.put(ann, filestore.Upload{Name: "new"}, "new")

		f.must(f.Jobs().DoChores(f.Context()))
		f.wantNames(ann, filestore.Filter{}, "handbook", "new")
		if actions, _ := database.Column[string](f.Context(), f.DB(), `SELECT action FROM audit ORDER BY seq`); strings.Join(actions, " ") != "upload delete" {
			f.Errorf("the audit log has %q", actions)
		}
	})
}
