package botpress_test

import (
	"fmt"
	"math/rand/v2"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/satchel/satchel/adapters/botpress"
	"github.com/satchel/satchel/adapters/internal/apitest"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/apikey"
	"github.com/satchel/satchel/internal/database/databasetest"
)

func start(t *testing.T, options apitest.Options) *apitest.Server {
	t.Parallel()
	return apitest.Start(t, options, botpress.Mount)
}

func onEachDatabase(t *testing.T, test func(*testing.T, *apitest.Server)) {
	t.Parallel()
	databasetest.Each(t, func(t *testing.T, url string) { test(t, start(t, apitest.Options{DatabaseURL: url})) })
}

// upsert announces a file. More is further JSON fields, each with a comma before it.
func upsert(c apitest.Client, key string, size int, more string) apitest.Reply {
	return c.Do("PUT /v1/files", fmt.Sprintf(`{"key": %q, "size": %d %s}`, key, size, more))
}

func upload(c apitest.Client, key, content, more string) apitest.Reply {
	announced := upsert(c, key, len(content), more).Want(200)
	c.Anonymous().Do("PUT "+announced.Get("file.uploadUrl"), content).Want(200)
	return announced
}

func index(c apitest.Client, key, content, more string) apitest.Reply {
	return c.Await("GET /v1/files/"+upload(c, key, content, `, "index": true`+more).Get("file.id"), "file.status", "indexing_completed")
}

func TestAFileFromUpsertToDeletion(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, s *apitest.Server) {
		const path = "/v1/files/notes%2Fa.md"
		announced := upsert(s.Client, "notes/a.md", 5, `, "tags": {"keep": "1", "drop": "2"}, "metadata": {"n": [1], "drop": 2}`)
		announced.Want(200, "file.status", "upload_pending", "file.contentType", "text/markdown", "file.botId", "default")
		s.Do("GET "+path).Want(200, "file.size", "null")
		s.Anonymous().Do("GET " + announced.Get("file.url")).Want(404)

		s.Anonymous().Do("PUT "+announced.Get("file.uploadUrl"), "hello").Want(200)
		s.Anonymous().Do("PUT "+announced.Get("file.uploadUrl"), "again").Want(410, "type", "ResourceGone")
		s.Anonymous().Do("GET " + announced.Get("file.url")).Want(200).Says("hello")

		expiry := time.Now().Add(time.Hour).UTC().Format("2006-01-02T15:04:00.000Z")
		s.Do("PUT "+path, `{"tags": {"drop": null, "add": "3"}, "metadata": {"drop": null}, "expiresAt": "`, expiry, `"}`).
			Want(200, "file.tags", `{"add":"3","keep":"1"}`, "file.metadata", `{"n":[1]}`, "file.status", "upload_completed", "file.size", "5")
		s.Do("PUT "+path, `{}`).Want(200, "file.expiresAt", expiry)
		s.Do("PUT "+path, `{"expiresAt": null}`).Want(200, "file.expiresAt", "")

		copied := s.Do("POST "+path+"/notes%2Fb.md").Want(200, "file.key", "notes/b.md", "file.tags.add", "3")
		s.Do("POST "+path+"/notes%2Fb.md").Want(409, "type", "AlreadyExists").Says("destinationKey")
		s.Do("POST "+path+"/notes%2Fb.md", `{"overwrite": true}`).Want(200, "file.id", copied.Get("file.id"))

		s.Do("DELETE "+path, `{}`).Want(200)
		s.Do("GET "+path).Want(404, "type", "ResourceNotFound")
		s.Anonymous().Do("GET " + announced.Get("file.url")).Want(404)
		s.Anonymous().Do("GET " + copied.Get("file.url")).Want(200).Says("hello")
	})
}

func TestAnyKeyFindsItsFile(t *testing.T) {
	s, random := start(t, apitest.Options{}), rand.New(rand.NewPCG(5, 5))
	pieces := []string{"/", "%", "%2F", "%25", " ", "+", "?", "#", "'", `"`, `\`, "..", ";", "é", "日本", "search", "file-", "_", "*"}
	for i := range 60 {
		key := fmt.Sprint(i)
		for range 1 + random.IntN(4) {
			key = pieces[random.IntN(len(pieces))] + key + pieces[random.IntN(len(pieces))]
		}
		id := upsert(s.Client, key, 1, "").Want(200).Get("file.id")
		s.Do("GET /v1/files/"+url.PathEscape(key)).Want(200, "file.id", id, "file.key", key)
	}
}

func TestACutOrShortUploadLeavesTheEarlierContent(t *testing.T) {
	s := start(t, apitest.Options{})
	before := index(s.Client, "a.txt", apitest.Policy, "")
	to := "PUT " + upsert(s.Client, "a.txt", 10, "").Get("file.uploadUrl")
	for reason, spoil := range map[string]func(){
		"has 5 bytes":  func() { s.Anonymous().Do(to, "short").Want(400).Says("size") },
		"has 11 bytes": func() { s.Anonymous().Do(to, "01234567890").Want(400).Says("size") },
		"cut after 5":  func() { s.Anonymous().Cut(to, "0123456789") },
	} {
		spoil()
		s.Do("GET /v1/files/a.txt").Want(200, "file.status", "upload_failed").Says(reason)
		s.Do("GET " + before.Get("file.url")).Says(apitest.Policy)
		s.Do("GET /v1/files/search?query=Lisbon").Says("173 euros")
	}
	s.Anonymous().Do(to, "0123456789").Want(200)
	s.Do("GET /v1/files/a.txt").Want(200, "file.status", "upload_completed", "file.id", before.Get("file.id"))
	s.Do("GET /v1/files/search?query=Lisbon").Want(200, "passages", "[]")
}

func TestAnExpiredFileIsGone(t *testing.T) {
	s := start(t, apitest.Options{})
	file := upload(s.Client, "a.txt", "a", `, "accessPolicies": ["public_content"]`)
	admin := filestore.Scope{Space: filestore.DefaultLibrary, Rights: filestore.WriteAll}
	if _, err := s.Store.Update(t.Context(), admin, file.Get("file.id"), func(a *filestore.Attributes) { a.ExpiresAt = time.Now() }); err != nil {
		t.Fatal(err)
	}
	s.Do("GET /v1/files/a.txt").Want(404)
	s.Do("GET " + file.Get("file.url")).Want(403)
}

func TestBadInputIsRefusedByName(t *testing.T) {
	s := start(t, apitest.Options{Limits: filestore.Limits{FileSize: 100, SpaceSize: 50, Tags: 1}})
	upload(s.Client, "a", "a", "")
	for _, bad := range []struct{ route, body, kind, field string }{
		{"PUT /v1/files", `{"key": "a"`, "InvalidPayload", "body: it is not JSON"},
		{"PUT /v1/files", `[]`, "InvalidPayload", "body:"},
		{"PUT /v1/files", `{"size": 1}`, "InvalidPayload", "key:"},
		{"PUT /v1/files", `{"key": "a\nb", "size": 1}`, "InvalidPayload", "key:"},
		{"PUT /v1/files", `{"key": "a"}`, "InvalidPayload", "size:"},
		{"PUT /v1/files", `{"key": "a", "size": "1"}`, "InvalidPayload", "size:"},
		{"PUT /v1/files", `{"key": "a", "size": -1}`, "InvalidPayload", "size:"},
		{"PUT /v1/files", `{"key": "a", "size": 101}`, "PayloadTooLarge", "size:"},
		{"PUT /v1/files", `{"key": "b", "size": 60}`, "QuotaExceeded", "size:"},
		{"PUT /v1/files", `{"key": "a", "size": 1, "tags": {"a": 1}}`, "InvalidPayload", "tags"},
		{"PUT /v1/files", `{"key": "a", "size": 1, "tags": {"a": "", "b": ""}}`, "InvalidPayload", "tags:"},
		{"PUT /v1/files", `{"key": "a", "size": 1, "contentType": "text"}`, "InvalidPayload", `"contentType:`},
		{"PUT /v1/files", `{"key": "source-00000000-0000-4000-8000-000000000000/a", "size": 1}`, "ResourceNotFound", "key: folder"},
		{"PUT /v1/files", `{"key": "` + strings.Repeat("a", 1<<20) + `"}`, "PayloadTooLarge", "body:"},
		{"PUT /v1/files/a", `{"accessPolicies": ["public"]}`, "InvalidPayload", "accessPolicies:"},
		{"PUT /v1/files/a", `{"expiresAt": 1}`, "InvalidPayload", "expiresAt:"},
		{"PUT /v1/files/a", `{"expiresAt": "tomorrow"}`, "InvalidPayload", "expiresAt:"},
		{"PUT /v1/files/a", `{"expiresAt": "2001-01-01T00:00Z"}`, "InvalidPayload", "expiresAt: it must be in the future"},
		{"PUT /v1/files/a", `{"expiresAt": "2999-01-01T00:00:00Z"}`, "InvalidPayload", "90 days"},
		{"PUT /v1/files/a/passages", `{}`, "InvalidPayload", "passages:"},
		{"PUT /v1/files/a/passages", `{"passages": [{"content": "a", "type": "page"}]}`, "InvalidPayload", "passages[0].type:"},
		{"POST /v1/files/knowledge-bases", `{}`, "InvalidPayload", "name:"},
		{"GET /v1/files?sortField=colour", "", "InvalidPayload", "sortField:"},
		{"GET /v1/files?nextToken=x", "", "InvalidPayload", "nextToken:"},
		{"GET /v1/files?tags=%7B", "", "InvalidPayload", "tags:"},
		{"GET /v1/files?tags=%7B%22a%22:1%7D", "", "InvalidPayload", "tags.a:"},
		{"GET /v1/files?tags.a=%zz", "", "InvalidPayload", "query string:"},
		{"GET /v1/files?" + strings.Repeat("ids=a&", 51), "", "InvalidPayload", "ids:"},
		{"GET /v1/files/search", "", "InvalidPayload", "query:"},
		{"GET /v1/files/search?query=" + strings.Repeat("a", 1025), "", "InvalidPayload", "query:"},
		{"GET /v1/files/search?query=a&limit=51", "", "InvalidPayload", "limit:"},
		{"GET /v1/files/search?query=a&contextDepth=11", "", "InvalidPayload", "contextDepth:"},
		{"GET /v1/files/search?query=a&consolidate=maybe", "", "InvalidPayload", "consolidate:"},
		{"PATCH /v1/files/a", "", "MethodNotFound", "PUT"},
		{"POST /v1/files", "", "MethodNotFound", "PUT"},
	} {
		reply := s.Do(bad.route, bad.body)
		reply.Want(reply.Status, "type", bad.kind, "code", fmt.Sprint(reply.Status)).Says(bad.field)
	}
	s.Do("GET /v1/files").Want(200, "files.#.status", `["upload_completed"]`)
}

func TestEachIntegrationHasItsOwnFiles(t *testing.T) {
	s := start(t, apitest.Options{})
	integration := func(name string) apitest.Client { return s.As(apikey.Spec{Role: apikey.Integration, Name: name}) }
	crm, mail := integration("crm"), integration("mail")
	own := index(crm, "same.txt", "Herons nest in spring.", `, "tags": {"private": "1"}`).Want(200, "file.owner.name", "crm").Get("file.id")
	upload(mail, "same.txt", "other", "")
	index(s.Client, "open.txt", "Herons eat fish.", `, "accessPolicies": ["integrations"]`)

	integration("crm").Do("GET /v1/files/same.txt").Want(200, "file.id", own)
	s.Do("GET /v1/files/same.txt").Want(400).Says("several integrations")
	mail.With("x-integration-name", "crm").With("x-user-role", "admin").Do("GET /v1/files/" + own).Want(404)
	mail.Do("GET /v1/files").Want(200, "files.#.key", `["open.txt","same.txt"]`)
	mail.Do("GET /v1/files/tags").Want(200, "tags", `[]`)
	mail.Do("GET /v1/files/search?query=herons").Want(200, "passages.#.file.key", `["open.txt"]`)
	mail.Do("PUT /v1/files/open.txt", `{"tags": {"a": "b"}}`).Want(403)
	mail.Do("DELETE /v1/files/open.txt").Want(403)

	s.Do("PUT /v1/files/open.txt", `{"accessPolicies": []}`).Want(200)
	mail.Do("GET /v1/files/search?query=herons").Want(200, "passages", `[]`)
}

func TestOnlyTheDefaultBotSharesIntoChats(t *testing.T) {
	s := start(t, apitest.Options{})
	const share = `"tags": {"satchel:audience": "everyone"}`
	other := s.As(apikey.Spec{Role: apikey.Administrator, BotID: "other"})
	for _, refused := range []apitest.Client{other, s.As(apikey.Spec{Role: apikey.Integration})} {
		upsert(refused, "a", 1, ","+share).Want(403).Says("satchel:audience")
		upload(refused, "a", "a", "")
		refused.Do("PUT /v1/files/a", "{", share, "}").Want(403)
	}
	other.With("x-bot-id", "default").Do("GET /v1/files").Want(403).Says("x-bot-id")
	other.With("x-destination-bot-id", "default").Do("POST /v1/files/a/b").Want(403)

	upload(s.Client, "unshared", "a", "")
	upload(s.Client, "shared", "a", ","+share)
	if got := s.InChats(); got != 1 {
		t.Errorf("chats see %d files, want 1", got)
	}
}
