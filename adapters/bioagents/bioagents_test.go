package bioagents_test

import (
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/satchel/satchel/adapters/bioagents"
	"github.com/satchel/satchel/adapters/internal/apitest"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database/databasetest"
)

const genes = "gene,count\nBRCA1,12\nTP53,7\nEGFR,3\n"

func start(t *testing.T, options apitest.Options) *apitest.Server {
	t.Parallel()
	return apitest.Start(t, options, bioagents.Mount)
}

func request(s *apitest.Server, conversation, name string, size int64) apitest.Reply {
	return s.Do("POST /api/files/request-upload", fmt.Sprintf(`{"conversationId": %q, "filename": %q, "size": %d}`, conversation, name, size))
}

func confirm(s *apitest.Server, id string) apitest.Reply {
	return s.Do("POST /api/files/confirm-upload", `{"fileId": "`, id, `"}`)
}

func status(id string) string { return "GET /api/files/" + id + "/status" }

func TestTheGuidesSteps(t *testing.T) {
	// The route has its own limit on a file's size.
	s := start(t, apitest.Options{Limits: filestore.Limits{FileSize: 1}})
	ticket := request(s, "c1", "genes.csv", int64(len(genes))).Want(200, "ok", "true")
	id, put := ticket.Get("data.fileId"), "PUT "+ticket.Get("data.uploadUrl")
	if expiry, _ := time.Parse(time.RFC3339, ticket.Get("data.expiresAt")); time.Until(expiry).Round(10*time.Minute) != time.Hour {
		t.Errorf("the URL expires at %v", expiry)
	}
	confirm(s, id).Want(409).Says("PUT them")
	s.Anonymous().Do(put, "gene").Want(400).Says("size:")
	s.Do(status(id)).Want(200, "data.status", "pending", "data.size", fmt.Sprint(len(genes)))

	s.Anonymous().Do(put, genes).Want(200)
	s.Do(status(id)).Want(200, "data.status", "uploaded")
	confirm(s, id).Want(200, "data.status", "processing")
	confirm(s, id).Want(409)
	ready := s.Await(status(id), "data.status", "ready").Want(200, "status", "ready", "data.preview.columns", `["gene","count"]`,
		"data.preview.rows", "3", "data.preview.sample.0", `{"count":"12","gene":"BRCA1"}`)
	if ready.Get("data.description") == "" {
		t.Error("there is no description")
	}
}

func TestTheCodesStepsAndResearch(t *testing.T) {
	s := start(t, apitest.Options{})
	ticket := s.Do("POST /api/files/upload-url", fmt.Sprintf(`{"filename": "travel.log", "size": %d}`, len(apitest.Policy))).Want(200)
	research := func(conversation string) apitest.Reply {
		return s.Do("POST /api/deep-research/start", fmt.Sprintf(`{"message": %q, "conversationId": %q}`, apitest.Question, conversation))
	}
	id, conversation := ticket.Get("fileId"), ticket.Get("conversationId")
	s.Anonymous().Do("PUT "+ticket.Get("uploadUrl"), apitest.Policy).Want(200)
	s.Do("POST /api/files/confirm", `{"fileId": "`, id, `"}`).Want(200, "filename", "travel.log")

	research(conversation).Want(200, "ok", "true", "data.found", "true", "data.citations.0.fileId", id).Says("173 euros")
	research("another").Want(200, "data.found", "false", "data.citations", "[]")
	research("").Want(400, "error", "invalid_request").Says("conversationId:")

	s.Do("DELETE /api/files/"+id).Want(200, "success", "true")
	s.Do("DELETE /api/files/"+id).Want(404, "error", "file not found")
	research(conversation).Want(200, "data.found", "false")
}

func TestTheNamedErrors(t *testing.T) {
	s := start(t, apitest.Options{})
	request(s, "c", "a.csv", 2<<30).Want(200)
	request(s, "c", "a.csv", 2<<30+1).Want(413, "error", "file_too_large").Says("size:", "2 GB")
	request(s, "c", "a.exe", 1).Want(415, "error", "invalid_type").Says("filename:")
	request(s, "c", "a.csv", 0).Want(400).Says("size:")
	request(s, "c", "", 1).Want(400).Says("filename:")

	damaged := request(s, "c", "a.xlsx", 4)
	s.Do("PUT "+damaged.Get("data.uploadUrl"), "PK\x03\x04").Want(200)
	confirm(s, damaged.Get("data.fileId")).Want(200)
	s.Await(status(damaged.Get("data.fileId")), "data.status", "error").Want(200, "data.error", "processing_failed")

	late := apitest.Start(t, apitest.Options{API: bioagents.Config{URLLifetime: -time.Minute}}, bioagents.Mount)
	expired := request(late, "c", "a.csv", 1)
	late.Do("PUT "+expired.Get("data.uploadUrl"), "a").Want(410, "error", "upload_expired")
	confirm(late, expired.Get("data.fileId")).Want(410, "error", "upload_expired")
	late.Do(status(expired.Get("data.fileId"))).Want(200, "data.status", "error", "data.error", "upload_expired")
}

func TestOnlyAConfirmedFileIsKeptForGood(t *testing.T) {
	s := start(t, apitest.Options{})
	ticket := request(s, "c", "a.txt", 1)
	expires := func() bool {
		file, err := s.Store.Get(t.Context(), filestore.Scope{Space: filestore.API.Space("default", "conversationId", "c")}, ticket.Get("data.fileId"))
		if err != nil {
			t.Fatal(err)
		}
		return !file.ExpiresAt.IsZero()
	}
	if s.Do("PUT "+ticket.Get("data.uploadUrl"), "a").Want(200); !expires() {
		t.Error("an unconfirmed file would stay")
	}
	if confirm(s, ticket.Get("data.fileId")).Want(200); expires() {
		t.Error("a confirmed file would go")
	}
}

func TestAConversationTakesTenFilesEvenAtOnce(t *testing.T) {
	t.Parallel()
	databasetest.Each(t, func(t *testing.T, url string) {
		s := start(t, apitest.Options{DatabaseURL: url})
		var taken atomic.Int32
		var together sync.WaitGroup
		for range 15 {
			together.Go(func() {
				if request(s, "c", "a.csv", 1).Status == http.StatusOK {
					taken.Add(1)
				}
			})
		}
		if together.Wait(); taken.Load() != 10 {
			t.Errorf("%d files were taken", taken.Load())
		}
		request(s, "c", "b.csv", 1).Want(400, "error", "too_many_files")
		request(s, "another", "b.csv", 1).Want(200)
	})
}
