package objectstore_test

import (
	"bytes"
	"context"
	"io"
	"log"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/satchel/satchel/adapters/objectstore"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/servertest"
)

func Example() {
	ctx := context.Background()
	bucket, err := objectstore.Open(ctx, "s3://satchel-files?region=eu-west-1")
	if err != nil {
		log.Fatal(err)
	}
	store, err := filestore.Open(ctx, filestore.Config{Dir: "data", Bucket: bucket, WriterOptions: objectstore.WriterOptions(bucket)})
	if err != nil {
		log.Fatal(err)
	}
	defer store.Close()
}

// withoutCredentials hides whatever this machine has, and counts requests to a stand-in for the metadata service.
func withoutCredentials(t *testing.T) *atomic.Int32 {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "AWS_") || strings.HasPrefix(name, "AZURE_") {
			t.Setenv(name, "")
		}
	}
	t.Setenv("AWS_CONFIG_FILE", os.DevNull)
	t.Setenv("AWS_SHARED_CREDENTIALS_FILE", os.DevNull)
	asked := new(atomic.Int32)
	metadata := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked.Add(1)
		http.NotFound(w, r)
	}))
	t.Cleanup(metadata.Close)
	t.Setenv("AWS_EC2_METADATA_SERVICE_ENDPOINT", metadata.URL)
	return asked
}

func TestTheMetadataServiceIsAskedOnlyOnRequest(t *testing.T) {
	asked := withoutCredentials(t)
	if _, err := objectstore.Open(t.Context(), "s3://files"); err == nil || !strings.Contains(err.Error(), "AWS_ACCESS_KEY_ID") || asked.Load() > 0 {
		t.Errorf("by default: %v, after %d requests", err, asked.Load())
	}
	if _, err := objectstore.Open(t.Context(), "s3://files?identity=managed"); err == nil || asked.Load() == 0 {
		t.Errorf("with identity=managed: %v, after %d requests", err, asked.Load())
	}
}

func TestBadURLsGiveTheFix(t *testing.T) {
	withoutCredentials(t)
	for url, want := range map[string]string{
		"s3://files/folder":     "?prefix=",
		"s3://files?regoin=x":   `"regoin" is unknown`,
		"s3://files?identity=x": "identity=managed",
		"gs://files":            "s3:// or azblob://",
		"azblob://files":        "AZURE_STORAGE_CONNECTION_STRING",
	} {
		if _, err := objectstore.Open(t.Context(), url); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", url, err, want)
		}
	}
}

func TestAStoreKeepsItsBytesInS3(t *testing.T) {
	withoutCredentials(t)
	for _, variable := range servertest.S3Credentials {
		name, value, _ := strings.Cut(variable, "=")
		t.Setenv(name, value)
	}
	server := servertest.StartS3(t)
	roundTrip(t, server.URL+"&prefix=satchel/", server.Keys)
}

// roundTrip stores a file of several parts, reads its end back and deletes it.
func roundTrip(t *testing.T, url string, keys func() []string) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	bucket, err := objectstore.Open(t.Context(), url)
	must(err)
	store, err := filestore.Open(t.Context(), filestore.Config{Dir: t.TempDir(), Bucket: bucket, WriterOptions: objectstore.WriterOptions(bucket)})
	must(err)
	defer store.Close()
	must(store.Ping(t.Context()))

	content := make([]byte, 17<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	scope := filestore.Scope{Space: filestore.DefaultLibrary, Rights: filestore.WriteAll}
	result, err := store.Put(t.Context(), scope, filestore.Upload{Name: "a.bin"}, bytes.NewReader(content))
	must(err)
	if stored := keys(); len(stored) != 1 || !strings.HasPrefix(stored[0], "satchel/") {
		t.Errorf("the bucket has %q", stored)
	}
	reader, _, err := store.Download(t.Context(), scope, result.File.ID)
	must(err)
	defer reader.Close()
	_, err = reader.Seek(1<<20, io.SeekStart)
	must(err)
	if got, err := io.ReadAll(reader); err != nil || !bytes.Equal(got, content[1<<20:]) {
		t.Errorf("read %d other bytes back: %v", len(got), err)
	}
	must(store.Delete(t.Context(), scope, result.File.ID))
	if stored := keys(); len(stored) != 0 {
		t.Errorf("after the deletion the bucket has %q", stored)
	}
}
