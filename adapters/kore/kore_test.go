package kore_test

import (
	"strings"
	"testing"

	"github.com/satchel/satchel/adapters/internal/apitest"
	"github.com/satchel/satchel/adapters/kore"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/apikey"
)

const (
	attachments = "/api/v2/apps/aa-1/environments/dev/attachments/"
	upload      = "POST " + attachments + "upload"
)

func wantFiles(t *testing.T, s *apitest.Server, user string, want int) {
	t.Helper()
	scope := filestore.Scope{Space: filestore.API.Space("default", "userReference", user)}
	if got, err := s.Store.Count(t.Context(), scope, filestore.Filter{}); got != want || err != nil {
		t.Errorf("%s has %d files, want %d: %v", user, got, want, err)
	}
}

func TestAttachmentsAreKeptPerUser(t *testing.T) {
	t.Parallel()
	s := apitest.Start(t, apitest.Options{}, kore.Mount)
	first := s.DoForm(upload, "file=Plan.TXT", "first", "userReference", "ann", "uploadType", "runtime")
	id := first.Get("fileId")
	first.Want(200, "fileName", "Plan.TXT", "fileSize", "5", "mimeType", "text/plain", "extension", "txt", "filePath", "AppFileSystem/"+id+".txt")
	s.DoForm(upload, "uploadType", "runtime", "userReference", "ann", "File=Plan.TXT", "second").Want(200, "fileName", "Plan.TXT")
	s.DoForm(upload, "userReference", "ann/bob", "file=a.txt", "third", "uploadType", "runtime").Want(200)
	wantFiles(t, s, "ann", 2)

	s.As(apikey.Spec{Role: apikey.Bot, BotID: "def"}).Do("DELETE " + attachments + id).Want(404)
	s.Do("DELETE "+attachments+id, `{"sessionId": "s"}`).Want(200, "fileId", id).Says(`"success":"true"`)
	s.DoForm("DELETE "+attachments+id, "sessionReference", "s").Want(404).Says("fileId:")
	wantFiles(t, s, "ann", 1)
}

func TestABadUploadIsRefusedByNameAndKeepsNothing(t *testing.T) {
	t.Parallel()
	s := apitest.Start(t, apitest.Options{Limits: filestore.Limits{FileSize: 1000}}, kore.Mount)
	s.DoForm(upload, "file=a.txt", "a", "uploadType", "runtime").Want(400).Says("userReference:")
	s.DoForm(upload, "file=a.txt", "a", "userReference", "ann").Want(400).Says("uploadType:")
	s.DoForm(upload, "userReference", "ann", "uploadType", "runtime").Want(400).Says("file:")
	s.DoForm(upload, "file=a.exe", "a").Want(415).Says("exe")
	s.DoForm(upload, "file=a.txt", strings.Repeat("a", 1001)).Want(413).Says("file:")
	s.Anonymous().With("x-api-key", "wrong").DoForm(upload, "file=a.txt", "a").Want(401)
	sender, form := s.Form("userReference", "ann", "uploadType", "runtime", "file=a.txt", strings.Repeat("a", 1000))
	sender.Cut(upload, form)

	wantFiles(t, s, "ann", 0)
	var blobs int
	err := s.Store.DB().QueryRow(t.Context(), `SELECT (SELECT count(*) FROM contents) + (SELECT count(*) FROM loose_blobs)`).Scan(&blobs)
	if blobs != 0 || err != nil {
		t.Errorf("%d blobs are left: %v", blobs, err)
	}
}
