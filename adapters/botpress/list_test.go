package botpress_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/satchel/satchel/adapters/internal/apitest"
	"github.com/satchel/satchel/internal/apikey"
)

// pages returns the value at a path on each page of a listing.
func pages(c apitest.Client, route, path string) string {
	var all []string
	for token := ""; len(all) == 0 || token != "" && len(all) < 10; {
		reply := c.Do(route + "&nextToken=" + token).Want(200)
		all, token = append(all, reply.Get(path)), reply.Get("meta.nextToken")
	}
	return strings.Join(all, " ")
}

func TestListings(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *apitest.Server) {
		b := upload(s.Client, "b", "333", `, "tags": {"team": "r&d", "v.1": "x"}`).Get("file.id")
		index(s.Client, "c", "four", `, "tags": {"team": "ops"}`)
		upload(s.Client, "a", "1", `, "tags": {"team": "hr"}`)
		upload(s.Client, "d", "22", "")
		for query, want := range map[string]string{
			"pageSize=2": `["d","a"] ["c","b"]`,
			"pageSize=3&sortField=key&sortDirection=asc": `["a","b","c"] ["d"]`,
			"pageSize=3&sortField=size":                  `["c","b","d"] ["a"]`,
			"indexed=true":                               `["c"]`,
			"ids=unknown&ids=" + b:                       `["b"]`,
			"tags.team=r%26d&tags.v.1=x":                 `["b"]`,
			"tags.team=ops&tags.team=hr":                 `["a","c"]`,
			"tags.team.not=ops&tags.team.not=hr":         `["d","b"]`,
			"tags.team=none":                             `[]`,
			"tags=" + url.QueryEscape(`{"team": ["ops", "r&d"], "v.1": {"not": "x"}}`): `["c"]`,
		} {
			if got := pages(s.Client, "GET /v1/files?"+query, "files.#.key"); got != want {
				t.Errorf("%s lists %s, want %s", query, got, want)
			}
		}
		got := pages(s.Client, "GET /v1/files/tags?pageSize=1", "tags") + " " + pages(s.Client, "GET /v1/files/tags/team/values?pageSize=2", "values.#")
		if want := `["team"] ["v.1"] 2 1`; got != want {
			t.Errorf("the tag listings are %s, want %s", got, want)
		}

		first := s.Do("GET /v1/files?pageSize=2")
		s.Do("DELETE /v1/files/d").Want(200)
		s.Do("DELETE /v1/files/a").Want(200)
		s.Do("GET /v1/files?nextToken="+first.Get("meta.nextToken")).Want(200, "files.#.key", `["c","b"]`)
	})
}

func TestKnowledgeBases(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *apitest.Server) {
		const bases = "/v1/files/knowledge-bases"
		id := s.Do("POST "+bases, `{"name": "HR", "tags": {"lang": "en", "old": "1"}}`).Want(200).Get("knowledgeBase.id")
		s.Do("POST "+bases, `{"name": "Sales"}`).Want(200, "knowledgeBase.tags", "{}")
		s.Do("PUT "+bases+"/"+id, `{"name": "People", "tags": {"old": null}}`).Want(200, "knowledgeBase.tags", `{"lang":"en"}`)
		s.Do("GET "+bases+"?tags.lang=en").Want(200, "knowledgeBases.#.name", `["People"]`)
		s.Do("GET "+bases+"?tags.lang.not=en").Want(200, "knowledgeBases.#.name", `["Sales"]`)
		if got := pages(s.Client, "GET "+bases+"?pageSize=1", "knowledgeBases.#.name"); got != `["People"] ["Sales"]` {
			t.Errorf("the pages are %s", got)
		}
		for _, stranger := range []apikey.Spec{{Role: apikey.Bot, BotID: "other"}, {Role: apikey.Integration}} {
			s.As(stranger).Do("GET "+bases).Want(200, "knowledgeBases", "[]")
			s.As(stranger).Do("DELETE " + bases + "/" + id).Want(404)
		}

		upload(s.Client, "inside", "a", `, "tags": {"source": "knowledge-base", "kbId": "`+id+`"}`)
		upload(s.Client, "outside", "b", `, "tags": {"source": "knowledge-base", "kbId": "another"}`)
		s.Do("DELETE " + bases + "/" + id).Want(200)
		s.Do("PUT "+bases+"/"+id, `{"name": "x"}`).Want(404)
		s.Do("GET /v1/files").Want(200, "files.#.key", `["outside"]`)
	})
}
