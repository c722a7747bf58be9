package rag

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/satchel/satchel/internal/markdown"
	"github.com/satchel/satchel/rag/extract"
	"github.com/satchel/satchel/rag/internal/analysis"
	"github.com/satchel/satchel/rag/internal/best"
	"github.com/satchel/satchel/rag/internal/outline"
)

const matchingRows = 5

// calculating has the words with which any table may be asked about, though it has none of them.
const calculating = `total sum average mean count number maximum minimum highest lowest rows columns per each
	Summe gesamt Durchschnitt Anzahl Zeilen suma promedio filas somme moyenne lignes somma media soma média totaal gemiddelde
	сумма итого среднее строк σύνολο άθροισμα μέσος toplam ortalama göre tổng कुल औसत مجموع متوسط 总计 合计 合計 平均`

// addRows answers from a table without a model: with the rows that match, and what the columns hold.
// It reports false if the question is not about a table. related says that some passage answers it.
func (e *Engine) addRows(ctx context.Context, answer *Answer, found retrieval, related bool) (bool, error) {
	books, err := e.findBooks(ctx, found)
	b, table, ok := askedAbout(books, found, related)
	if err != nil || !ok {
		return false, err
	}
	if rows := b.bestRows(table, found.matches); len(rows) > 0 {
		answer.quote(rows)
		answer.say("These are the rows that match best, and there may be more.")
	}
	answer.say("No sum or other figure was computed: that takes a chat model.")
	answer.profile(b.source, table)
	return true, nil
}

// askedAbout finds the table that has the best passage, or else one that explains more of the question than it does.
// The ranking cannot find the latter: the names of columns are in every row, and so count for nothing.
func askedAbout(books []book, found retrieval, related bool) (chosen book, of extract.Table, ok bool) {
	var most float32
	if len(found.matches) > 0 {
		most = found.matches[0].reading.Mentioned
	}
	for _, b := range books {
		for _, table := range b.tables {
			names := b.file + "\n" + table.Name + "\n" + header(table)
			named, asked := found.query.Read(names, "").Mentioned > 0, found.query.Read(names+"\n"+calculating, "")
			if len(found.matches) > 0 && b.holds(table, found.matches[0]) && (related || named && 3*asked.Mentioned >= asked.Subject) {
				return b, table, true
			}
			if named && 2*asked.Mentioned > asked.Subject && asked.Mentioned > most {
				chosen, of, ok, most = b, table, true, asked.Mentioned
			}
		}
	}
	return chosen, of, ok
}

// bestRows leaves out the header, and the rows that only stand beside one that matches.
func (b book) bestRows(table extract.Table, matches []match) (rows []Citation) {
	const asGood = 0.8
	candidates := best.New[Citation](shortlist)
	for _, m := range matches {
		for _, sentence := range m.reading.Sentences {
			if c := m.source().cite(sentence.Span); b.holds(table, m) && c.Quote != header(table) {
				candidates.Offer(c, sentence.Score)
			}
		}
	}
	sorted := candidates.Sorted()
	for _, c := range sorted {
		quoted := slices.ContainsFunc(rows, func(row Citation) bool { return row.Row == c.Item.Row })
		if len(rows) < matchingRows && c.Score >= asGood*sorted[0].Score && !quoted {
			rows = append(rows, c.Item)
		}
	}
	return rows
}

// holds reports whether a passage is from the rows of one of the book's sheets.
func (b book) holds(table extract.Table, m match) bool {
	return m.document.Content == b.content && m.passage.Row > 0 && m.passage.Part == table.Part && m.passage.Sheet == table.Sheet
}

// profile adds what each column of a table holds.
func (a *Answer) profile(of source, table extract.Table) {
	c := citeTable(of, table)
	heading, mark := c.Label()+" has "+outline.Rows(table.Rows), a.mark(c)
	var text, marked []string
	for _, column := range table.Columns[:min(len(table.Columns), shownRows)] {
		line := analysis.Shorten(column.Name, shownCell) + ": " + outline.Profile(column)
		text, marked = append(text, "- "+line), append(marked, "- "+markdown.Escape(line))
	}
	if more := len(table.Columns) - shownRows; more > 0 {
		line := fmt.Sprintf("- and %d more columns", more)
		text, marked = append(text, line), append(marked, line)
	}
	a.add(heading+" "+mark, markdown.Escape(heading)+" "+mark)
	a.add(strings.Join(text, "\n"), strings.Join(marked, "\n"))
	a.Found = true
}

func header(table extract.Table) string {
	names := make([]string, len(table.Columns))
	for i, column := range table.Columns {
		names[i] = column.Name
	}
	return strings.Join(names, " | ")
}

// citeTable cites a whole table by its header.
func citeTable(of source, table extract.Table) Citation {
	at := extract.Location{Part: table.Part}
	if table.Sheet != "" {
		at.Sheet = table.Name // which numbers the further tables of a sheet
	} else if table.Name != "" {
		at.Headings = []string{table.Name}
	}
	return Citation{FileID: of.fileID, File: of.file, Location: at, Quote: header(table),
		Passage: Passage{Kind: extract.Row, Location: at, Text: header(table) + "\n" + outline.Rows(table.Rows)}}
}
