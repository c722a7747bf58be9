package main

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/satchel/satchel/adapters/objectstore"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/internal/servertest"
	"github.com/satchel/satchel/rag"
)

// audit looks straight into the store, once the processes have nothing left to do.
func (r *faultRun) audit(people []*person) {
	t, store := r.t, r.openStore()
	defer store.Close()
	column := func(query string, args ...any) []string {
		values, err := database.Column[string](t.Context(), store.DB(), query, args...)
		must(t, err)
		return values
	}
	for _, rows := range []string{
		`inbox WHERE event IS NOT NULL`, `contents WHERE status = 'indexing'`, `receipts WHERE NOT announced`, `loose_blobs`,
	} {
		servertest.Eventually(t, "no "+rows, func() bool { return len(column(`SELECT 'x' FROM `+rows)) == 0 })
	}

	engine := rag.New(store, rag.Config{})
	for _, p := range people {
		spaces := column(`SELECT DISTINCT space FROM files WHERE sender = ?`, p.chat.User.ObjectID)
		if len(spaces) != 1 {
			t.Fatalf("%s has files in %q", p.chat.User.Name, spaces)
		}
		p.auditFiles(store, engine, filestore.Scope{Space: filestore.Space(spaces[0]), Shared: true})
		p.auditChat()
	}
	if want, stored := column(`SELECT blob_key FROM contents ORDER BY blob_key`), r.blobKeys(); !slices.Equal(want, stored) {
		t.Errorf("the rows name %d blobs, and %d are stored", len(want), len(stored))
	}
}

func (p *person) auditFiles(store *filestore.Store, engine *rag.Engine, scope filestore.Scope) {
	t := p.t
	stored, err := store.List(t.Context(), scope, filestore.Listing{Order: filestore.ByName})
	must(t, err)
	if len(stored) != len(p.files) {
		t.Errorf("%s has %d files, want %d: the bot said %q", p.chat.User.Name, len(stored), len(p.files), p.chat.Messages())
		return
	}
	for i, sent := range p.files {
		reader, _, err := store.Download(t.Context(), scope, stored[i].ID)
		must(t, err)
		content, err := io.ReadAll(reader)
		must(t, errors.Join(err, reader.Close()))
		hits, err := engine.Search(t.Context(), scope, rag.Query{Text: codesIn(sent.Name), Limit: 1})
		must(t, err)
		if stored[i].Name != sent.Name || !bytes.Equal(content, sent.Content) || len(hits) == 0 || hits[0].File != sent.Name {
			t.Errorf("%s is stored as %s with %d of %d bytes, and has %d hits", sent.Name, stored[i].Name, len(content), len(sent.Content), len(hits))
			continue
		}
		p.count("files stored once, whole and searchable", 1)
	}
}

func (p *person) auditChat() {
	notices := map[string]int{}
	for _, m := range p.chat.Messages() {
		for _, found := range code.FindAllStringSubmatch(string(m.Raw), -1) {
			if found[1] != strconv.Itoa(p.number) {
				p.t.Errorf("%s was shown %s", p.chat.User.Name, found[0])
			}
		}
		if name, _, ready := strings.Cut(m.Text, " is ready."); ready {
			notices[codesIn(name)]++
		}
	}
	for _, file := range p.files {
		if notices[codesIn(file.Name)] == 0 {
			p.t.Errorf("%s was never announced", file.Name)
		}
		p.count("repeated notices", max(0, notices[codesIn(file.Name)]-1))
	}
}

func (r *faultRun) openStore() *filestore.Store {
	config := filestore.Config{Dir: r.site.data()}
	if r.postgres != nil {
		for _, variable := range servertest.S3Credentials {
			name, value, _ := strings.Cut(variable, "=")
			r.t.Setenv(name, value)
		}
		bucket, err := objectstore.Open(r.t.Context(), r.s3.URL)
		must(r.t, err)
		config.DatabaseURL, config.Bucket = r.postgres.URL, bucket
	}
	store, err := filestore.Open(r.t.Context(), config)
	must(r.t, err)
	return store
}

func (r *faultRun) blobKeys() (keys []string) {
	if r.s3 != nil {
		return r.s3.Keys()
	}
	must(r.t, fs.WalkDir(os.DirFS(filepath.Join(r.site.data(), "blobs")), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			keys = append(keys, path)
		}
		return err
	}))
	return keys
}
