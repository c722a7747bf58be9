package eval

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag"
	"github.com/satchel/satchel/rag/extract"
)

func run(t *testing.T, files map[string]string) (string, error) {
	t.Helper()
	folder := fstest.MapFS{}
	for name, text := range files {
		folder[name] = &fstest.MapFile{Data: []byte(text)}
	}
	store, err := filestore.Open(t.Context(), filestore.Config{Dir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	report, err := Run(t.Context(), store, rag.New(store, rag.Config{}), folder, func(string, ...any) {})
	var printed strings.Builder
	if err == nil {
		err = report.Print(&printed)
	}
	return strings.Join(strings.Fields(printed.String()), " "), err
}

func TestScores(t *testing.T) {
	report, err := run(t, map[string]string{
		"docs/hr/leave.txt": "Parental leave lasts 14 weeks.",
		"docs/taxis.txt":    "Taxis need a receipt.",
		"questions.jsonl": `{"question": "How long is parental leave?", "files": ["hr/leave.txt"], "answers": ["14 Weeks"]}

			{"question": "Who pays for cabs?", "files": ["cabs.txt"], "answers": ["the firm"]}
			{"question": "Who wrote Hamlet?"}`,
	})
	for _, want := range []string{"ndcg@10 0.500 2", "answer@1000 0.500 2", "ask@400 0.500 2", "cited 0.500 2", "declined 1.000 1", `No document is named "cabs.txt"`} {
		if err != nil || !strings.Contains(report, want) || strings.Contains(report, "page@") {
			t.Errorf("want %q in %q, error %v", want, report, err)
		}
	}
}

func TestACorpusInOneFile(t *testing.T) {
	report, err := run(t, map[string]string{
		"corpus.jsonl":    `{"_id": "1", "title": "Otters", "text": "Otters swim."}` + "\n" + `{"_id": "2", "title": "Fish", "text": "They swim."}`,
		"questions.jsonl": `{"question": "Do otters swim?", "files": ["2"]}`,
	})
	if err != nil || !strings.Contains(report, "ndcg@10 0.631 1") {
		t.Errorf("the report is %q, error %v", report, err)
	}
}

func TestABadFolderSaysWhatToDo(t *testing.T) {
	for want, files := range map[string]map[string]string{
		"write one line like":     {"docs/a.txt": "a"},
		"questions.jsonl, line 2": {"questions.jsonl": `{"question": "a"}` + "\n{"},
		"a folder named docs":     {"questions.jsonl": `{"question": "a"}`},
	} {
		if _, err := run(t, files); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestHitsCountAsFarAsTheBudgetGoes(t *testing.T) {
	hit := func(text string, page int) rag.Hit {
		return rag.Hit{File: "a.pdf", Passage: rag.Passage{Text: text, Location: extract.Location{Page: page}}}
	}
	kept := within([]rag.Hit{hit("Één  twee", 1), hit("drie", 2), hit("vier", 3)}, 10)
	if len(kept) != 2 || kept[0].Passage.Text != "één twee" || kept[1].Passage.Text != "dr" {
		t.Errorf("kept %v", kept)
	}
}
