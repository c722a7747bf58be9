package objectstore_test

import (
	"bytes"
	"encoding/xml"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// azure is a stand-in for the block blobs of one container.
type azure struct {
	mu            sync.Mutex
	blobs, blocks map[string][]byte
}

func (a *azure) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// Recording first keeps a reader that hangs up late from holding the lock.
	reply := httptest.NewRecorder()
	a.serve(reply, r)
	maps.Copy(w.Header(), reply.Header())
	w.WriteHeader(reply.Code)
	_, _ = reply.Body.WriteTo(w)
}

func (a *azure) serve(w http.ResponseWriter, r *http.Request) {
	a.mu.Lock()
	defer a.mu.Unlock()
	refuse := func(status int, code string) {
		w.Header().Set("X-Ms-Error-Code", code)
		w.WriteHeader(status)
	}
	body, _ := io.ReadAll(r.Body)
	name, inContainer := strings.CutPrefix(r.URL.Path, "/account/files/")
	blob, exists := a.blobs[name]
	switch part := r.URL.Query().Get("comp"); {
	case !strings.HasPrefix(r.Header.Get("Authorization"), "SharedKey account:"):
		refuse(http.StatusForbidden, "AuthenticationFailed")
	case !inContainer:
		refuse(http.StatusNotFound, "ContainerNotFound")
	case r.Method == http.MethodPut && part == "block":
		a.blocks[r.URL.Query().Get("blockid")] = body
		w.WriteHeader(http.StatusCreated)
	case r.Method == http.MethodPut:
		if part == "blocklist" {
			if body = a.join(body); body == nil {
				refuse(http.StatusBadRequest, "InvalidBlockList")
				return
			}
		}
		a.blobs[name] = body
		w.WriteHeader(http.StatusCreated)
	case !exists:
		refuse(http.StatusNotFound, "BlobNotFound")
	case r.Method == http.MethodDelete:
		delete(a.blobs, name)
		w.WriteHeader(http.StatusAccepted)
	default:
		r.Header.Set("Range", r.Header.Get("X-Ms-Range"))
		http.ServeContent(w, r, "", time.Now(), bytes.NewReader(blob))
	}
}

func (a *azure) join(blockList []byte) (blob []byte) {
	var list struct{ Latest []string }
	if xml.Unmarshal(blockList, &list) != nil {
		return nil
	}
	for _, id := range list.Latest {
		if a.blocks[id] == nil {
			return nil
		}
		blob = append(blob, a.blocks[id]...)
	}
	return blob
}

func (a *azure) keys() []string {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Collect(maps.Keys(a.blobs))
}

func TestAStoreKeepsItsBytesInAzure(t *testing.T) {
	withoutCredentials(t)
	container := &azure{blobs: map[string][]byte{}, blocks: map[string][]byte{}}
	server := httptest.NewServer(container)
	defer server.Close()
	t.Setenv("AZURE_STORAGE_CONNECTION_STRING", "AccountName=account;AccountKey=a2V5;BlobEndpoint="+server.URL+"/account")
	roundTrip(t, "azblob://files?prefix=satchel/", container.keys)
}
