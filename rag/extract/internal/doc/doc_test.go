package doc_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/doctest"
)

func TestClean(t *testing.T) {
	for text, want := range map[string]string{
		"  two \u00A0 spaces\t":     "two spaces",
		"one\r\n\r\n  two":          "one\ntwo",
		"o\uFB03ce co\u00ADoperate": "office cooperate",
		"cafe\u0301 \x00\uFEFFm²":   "café m²",
		"\x1B[32mgreen\x1B[0m":      "green",
	} {
		if got := doc.Clean(text); got != want {
			t.Errorf("Clean(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestAppendWrapped(t *testing.T) {
	for lines, want := range map[string]string{
		"two|words": "two words", "hy-|phen": "hyphen", "state-of-|the-art": "state-of-the-art",
		"anti-|American": "anti-American", "2020-|2024": "2020-2024", "a -|b": "a - b", "日本|語": "日本語",
	} {
		first, second, _ := strings.Cut(lines, "|")
		if got := string(doc.AppendWrapped([]byte(first), second)); got != want {
			t.Errorf("%q became %q, want %q", lines, got, want)
		}
	}
}

func TestEarlierBlocksKeepTheirHeadingPath(t *testing.T) {
	r := doctest.Run(t, func(w *doc.Writer) error {
		w.Heading(1, "A")
		w.Heading(3, "B")
		w.Heading(2, "C")
		w.Heading(1, "D")
		return nil
	})
	for i, want := range [][]string{{"A"}, {"A", "B"}, {"A", "C"}, {"D"}} {
		if got := r.Blocks[i].Headings; !slices.Equal(got, want) {
			t.Errorf("block %d has the path %q, want %q", i, got, want)
		}
	}
}

func TestLongTextIsCutWithoutLoss(t *testing.T) {
	text := strings.Repeat("語", doc.MaxBlock)
	r := doctest.Run(t, func(w *doc.Writer) error { w.Paragraph(text); return nil })
	if got := strings.Join(r.Lines(), ""); got != text {
		t.Errorf("%d bytes became %d", len(text), len(got))
	}
}
