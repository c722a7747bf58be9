package plain

import (
	"io"
	"strings"
	"testing"

	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/doctest"
)

func read(t testing.TB, parse func(*doc.Writer, io.Reader) error, text string) doctest.Result {
	t.Helper()
	return doctest.Run(t, func(w *doc.Writer) error { return parse(w, strings.NewReader(text)) })
}

func TestTextJoinsOnlySoftBreaks(t *testing.T) {
	read(t, Text, `The committee met on Monday and agreed that the new
policy applies to every branch, whatever its manage-
ment says.

Ann Lee
1 Main Street

2024-03-01 10:00:01 the server has started on port 80
2024-03-01 10:00:02 the server has stopped on port 80
`).Want(t,
		"The committee met on Monday and agreed that the new policy applies to every branch, whatever its management says.",
		"Ann Lee\n1 Main Street",
		"2024-03-01 10:00:01 the server has started on port 80\n2024-03-01 10:00:02 the server has stopped on port 80")
}

func TestTextOnOneHugeLineKeepsItsWords(t *testing.T) {
	const words = 50_000
	r := read(t, Text, strings.Repeat("word ", words))
	if got := strings.Count(strings.Join(r.Lines(), " "), "word"); r.Err != nil || got != words {
		t.Errorf("got %d words (%v), want %d", got, r.Err, words)
	}
}

func TestCodeKeepsItsIndentation(t *testing.T) {
	read(t, Code, "def f():\n    return  1\n\nf()\n").Want(t, "def f():\n    return  1", "f()")
}

const (
	order = `{"id": 12345678901234567890, "tags": ["a", "b"], "items": [{"name": "B\u00f6lt", "size": {"mm": 8.50}}, {"name": "Nut", "note": null}]}
{"id": 2}`
	catalog = `<?xml version="1.0" encoding="latin1"?><shop xmlns="urn:x"><book id="1"><title>Tea &amp; cake</title><price unit="EUR">5</price></book>
<book id="2"><about>A <b>bold</b> tale</about></book><shelf row="3"/></shop>`
)

func TestJSON(t *testing.T) {
	read(t, JSON, order).Want(t,
		"id: 12345678901234567890 | tags: a, b", "items.name: Bölt | items.size.mm: 8.50", "items.name: Nut", "id: 2")
}

func TestXML(t *testing.T) {
	read(t, XML, catalog).Want(t,
		"book id: 1 | title: Tea & cake | price unit: EUR | price: 5", "book id: 2", "about: A bold tale", "shelf row: 3")
}

func TestMalformedIsNotRecognised(t *testing.T) {
	if IsJSON(strings.NewReader(`{"a": [1`)) || IsJSON(strings.NewReader(`[note] hello`)) || IsXML(strings.NewReader("<a><b>")) {
		t.Error("malformed text passed")
	}
}

func FuzzText(f *testing.F) {
	f.Add("one two-\nthree\n\n1. four\n")
	f.Fuzz(func(t *testing.T, text string) {
		read(t, Text, text)
		read(t, Code, text)
	})
}

func FuzzJSON(f *testing.F) { fuzzRecognised(f, order, IsJSON, JSON) }
func FuzzXML(f *testing.F)  { fuzzRecognised(f, catalog, IsXML, XML) }

func fuzzRecognised(f *testing.F, seed string, is func(io.Reader) bool, parse func(*doc.Writer, io.Reader) error) {
	f.Add(seed)
	f.Fuzz(func(t *testing.T, text string) {
		if r := read(t, parse, text); r.Err != nil && is(strings.NewReader(text)) {
			t.Errorf("recognised, but then: %v", r.Err)
		}
	})
}
