package servertest

import (
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

// S3Credentials are variables that satisfy an S3 client.
var S3Credentials = []string{"AWS_ACCESS_KEY_ID=test", "AWS_SECRET_ACCESS_KEY=test"}

// S3 is one bucket of gofakes3, in memory.
type S3 struct {
	// URL is of the form that package objectstore opens.
	URL string
	// Down makes every request fail.
	Down atomic.Bool

	t       testing.TB
	backend *s3mem.Backend
}

// StartS3 runs a server until the test ends.
func StartS3(t testing.TB) *S3 {
	t.Helper()
	s := &S3{t: t, backend: s3mem.New()}
	if err := s.backend.CreateBucket("files"); err != nil {
		t.Fatal(err)
	}
	api := gofakes3.New(s.backend).Server()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if s.Down.Load() {
			http.Error(w, "down", http.StatusServiceUnavailable)
			return
		}
		api.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	s.URL = "s3://files?endpoint=" + server.URL
	return s
}

// Keys lists the bucket.
func (s *S3) Keys() (keys []string) {
	s.t.Helper()
	list, err := s.backend.ListBucket("files", nil, gofakes3.ListBucketPage{})
	if err != nil {
		s.t.Fatal(err)
	}
	for _, object := range list.Contents {
		keys = append(keys, object.Key)
	}
	return keys
}
