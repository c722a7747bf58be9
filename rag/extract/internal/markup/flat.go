package markup

import (
	"bytes"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/satchel/satchel/rag/extract/internal/doc"
)

// writeFlat reads a page that is nested too deeply to make a tree of, as old
// pages that never close their <font> tags are.
func writeFlat(w *doc.Writer, page []byte) {
	w.Notef("Its markup is nested too deeply, so its headings and tables are read as plain text.")
	var text strings.Builder
	tokens, inCode := html.NewTokenizer(bytes.NewReader(page)), false
	for tokens.Next() != html.ErrorToken && !w.Done() {
		t := tokens.Token()
		switch {
		case t.Type == html.TextToken && !inCode:
			text.WriteString(strings.ReplaceAll(t.Data, "\n", " "))
		case t.DataAtom == atom.Br:
			text.WriteByte('\n')
		case t.DataAtom == atom.Td || t.DataAtom == atom.Th:
			text.WriteByte(' ')
		case isBlock(t.DataAtom) || t.DataAtom == atom.Title:
			w.Paragraph(text.String())
			text.Reset()
		}
		inCode = t.Type == html.StartTagToken && (t.DataAtom == atom.Script || t.DataAtom == atom.Style)
	}
	w.Paragraph(text.String())
}
