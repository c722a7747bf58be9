package botpress_test

import (
	"testing"

	"github.com/satchel/satchel/adapters/internal/apitest"
)

func TestSearchOptions(t *testing.T) {
	s := start(t, apitest.Options{})
	upload(s.Client, "birds", "unread", `, "tags": {"kind": "notes"}`)
	s.Do("PUT /v1/files/birds/passages", `{"passages": [{"content": "Zero", "type": "title"}, {"content": "One heron"}, {"content": "Two"},
		{"content": "Three"}, {"content": "Four grey heron", "pageNumber": 7}, {"content": "Five"}]}`).Want(200)
	s.Await("GET /v1/files/birds", "file.status", "indexing_completed")
	index(s.Client, "guide.md", "# Birds\n\n## Waders\n\nA heron stands still for hours.\n", "")

	const notes = "GET /v1/files/search?query=grey+heron&tags.kind=notes"
	s.Do(notes).Want(200, "passages.#.content", `["Four grey heron","One heron"]`, "passages.0.meta.pageNumber", "7", "passages.0.context", "")
	s.Do(notes+"&limit=1&contextDepth=2&withContext=true").Want(200, "passages.#.content", `["Two\n\nThree\n\nFour grey heron\n\nFive"]`,
		"passages.0.context.#.offset", "[-2,-1,0,1]", "passages.0.context.#.type", `["preceding","preceding","current","subsequent"]`)
	s.Do(notes+"&consolidate=true&withContext=true").Want(200, "passages.#.content", `["One heron\n\nFour grey heron"]`,
		"passages.0.meta.type", "consolidated", "passages.0.context", "")
	s.Do(notes+"&consolidate=true&contextDepth=2").Want(200, "passages.0.content", "Zero\n\nOne heron\n\nTwo\n\nThree\n\nFour grey heron\n\nFive")
	s.Do("GET /v1/files/search?query=heron&consolidate=true&limit=2").Want(200, "passages.#", "2")
	s.Do("GET /v1/files/search?query=stands+still&includeBreadcrumb=true&withContext=true").
		Want(200, "passages.0.context.0.type", "breadcrumb", "passages.0.context.0.text", "Birds > Waders")

	if got := pages(s.Client, "GET /v1/files/birds/passages?limit=4", "passages.#.meta.position"); got != "[0,1,2,3] [4,5]" {
		t.Errorf("the pages of passages are %s", got)
	}
	s.Do("GET /v1/files/birds/passages").Want(200, "passages.0.meta.subtype", "title")
}

func TestAFileThatCannotBeReadIsKeptAndSaysWhy(t *testing.T) {
	s := start(t, apitest.Options{})
	upload(s.Client, "empty.txt", "", `, "index": true`)
	s.Await("GET /v1/files/empty.txt", "file.status", "indexing_failed").Says("It is empty")
	s.Do("GET /v1/files/empty.txt/passages").Want(200, "passages", "[]")
}
