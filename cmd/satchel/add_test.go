package main

import (
	"testing"

	"github.com/satchel/satchel/internal/modeltest"
)

func TestAddEmbedsWithNoServerRunning(t *testing.T) {
	t.Parallel()
	models := modeltest.Start(t)
	models.Synonyms("taxis", "cab")
	s := newSite(t, "OPENAI_BASE_URL="+models.URL, "OPENAI_API_KEY="+modeltest.Key, "SATCHEL_EMBEDDING_MODEL="+modeltest.EmbeddingModel)
	s.run("add", s.write("policy.txt", []byte(policy)))
	wantText(t, s.run("search", "cab"), "Taxis need a receipt")

	output, err := s.command("add", "--openai-api-key", "wrong", s.write("menu.txt", []byte("Soup is served on Mondays."))).CombinedOutput()
	must(t, err)
	wantText(t, string(output), "by text alone", "refused the API key", "1 of 1 files")
}
