package rag

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/satchel/satchel/internal/markdown"
	"github.com/satchel/satchel/rag/extract"
	"github.com/satchel/satchel/rag/internal/analysis"
)

// An Answer is a reply with its sources. It can be stored as JSON.
type Answer struct {
	// Text is plain text. In it and in Markdown, [1] stands for the first citation.
	Text string `json:"text"`
	// Markdown is safe to show: it has no link, image or HTML, whatever the files say.
	Markdown string `json:"markdown"`
	// Found is false if the files have no answer, which the text then says. It may still quote what comes closest.
	Found bool `json:"found"`
	// Written is true if a model had a hand in it. Otherwise it only quotes.
	Written bool `json:"written"`
	// ModelFailure, if set, says why the model could not be used. The text says so too.
	ModelFailure string     `json:"modelFailure,omitempty"`
	Citations    []Citation `json:"citations,omitempty"`
	// Table is the result of a calculation. The text shows its first rows.
	Table *Table `json:"table,omitempty"`
}

// A Citation is the source of a part of an answer.
type Citation struct {
	FileID string `json:"fileId"`
	File   string `json:"file"` // its name
	extract.Location
	// Quote is a part of the passage, word for word.
	Quote string `json:"quote"`
	// Passage has no ID when a whole table is cited, and then describes that table.
	Passage Passage `json:"passage"`
}

// Label names the source for people, as in "report.pdf, page 3".
func (c Citation) Label() string {
	label := c.File
	if c.Part != "" {
		label += " › " + c.Part
	}
	if c.Sheet != "" {
		label += ", sheet " + c.Sheet
	}
	switch {
	case c.Page > 0:
		return fmt.Sprintf("%s, page %d", label, c.Page)
	case c.Slide > 0:
		return fmt.Sprintf("%s, slide %d", label, c.Slide)
	case c.Row > 0:
		return fmt.Sprintf("%s, row %d", label, c.Row)
	case len(c.Headings) > 0:
		return label + ", “" + analysis.Shorten(c.Headings[len(c.Headings)-1], 40) + "”"
	}
	return label
}

// A source is a passage under the name of one of its files.
type source struct {
	fileID, file string
	passage      Passage
}

func (m match) source() source {
	return source{m.document.Files[0].FileID, m.document.Files[0].Name, m.passage}
}

// cite quotes a span of the passage or, in a table, the whole row that has it.
func (s source) cite(span analysis.Span) Citation {
	p := s.passage
	c := Citation{FileID: s.fileID, File: s.file, Location: p.Location, Passage: p}
	if p.Kind == extract.Row {
		span.Start = strings.LastIndexByte(p.Text[:span.Start], '\n') + 1
		rest, _, _ := strings.Cut(p.Text[span.End:], "\n")
		span.End += len(rest)
	}
	if c.Row > 0 {
		c.Row += strings.Count(p.Text[:span.Start], "\n")
	}
	c.Quote = span.Of(p.Text)
	return c
}

// say adds a paragraph of plain text.
func (a *Answer) say(text string) { a.add(text, markdown.Escape(text)) }

// add adds a paragraph to each form of the answer for which one is given.
func (a *Answer) add(text, marked string) {
	join := func(to *string, paragraph string) {
		if *to != "" && paragraph != "" {
			*to += "\n\n"
		}
		*to += paragraph
	}
	join(&a.Text, text)
	join(&a.Markdown, marked)
}

// mark returns the marker of a citation, which it adds unless its passage is cited already.
func (a *Answer) mark(c Citation) string {
	n := slices.IndexFunc(a.Citations, func(other Citation) bool {
		return other.FileID == c.FileID && other.Passage.ID == c.Passage.ID && other.Label() == c.Label()
	})
	if n < 0 {
		n, a.Citations = len(a.Citations), append(a.Citations, c)
	}
	return fmt.Sprintf("[%d]", n+1)
}

// footnote matches a document's own references, which must not pass for citations.
var footnote = regexp.MustCompile(`\[(\d[\d,;– -]*)\]`)

// quote adds quotations, naming the source after each run of them from one place.
func (a *Answer) quote(quotes []Citation) {
	var text, marked []string
	for i, c := range quotes {
		words, mark := strings.Join(strings.Fields(footnote.ReplaceAllString(c.Quote, "($1)")), " "), a.mark(c)
		text = append(text, words+" "+mark)
		marked = append(marked, "> “"+markdown.Escape(words)+"” "+mark)
		if i+1 == len(quotes) || quotes[i+1].Label() != c.Label() {
			marked = append(marked, "— "+markdown.Escape(c.Label()))
		}
	}
	a.add(strings.Join(text, "\n"), strings.Join(marked, "\n\n"))
}

func (a *Answer) sayNotFound() {
	a.say("That is not in your files, as far as I can tell. Try other words, or send me the file that has it.")
}
