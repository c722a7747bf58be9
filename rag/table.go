package rag

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/satchel/satchel/internal/markdown"
	"github.com/satchel/satchel/rag/extract"
	"github.com/satchel/satchel/rag/internal/analysis"
	"github.com/satchel/satchel/rag/internal/outline"
)

// What fits in a chat message.
const (
	shownRows    = 20
	shownColumns = 12
	shownCell    = 60
	matchingRows = 5
)

// A Table is the result of a query over a file's tables.
type Table struct {
	Columns []Column `json:"columns"`
	// Rows have one cell for each column. Numbers are written like -1234.5, and NULL is empty.
	Rows [][]string `json:"rows"`
	// Truncated reports that the query had more rows than a result may have.
	Truncated bool `json:"truncated,omitempty"`
	// Query is the SQL that was run.
	Query string `json:"query"`
}

// A Column is a column of a [Table].
type Column struct {
	Name    string `json:"name"`
	Numeric bool   `json:"numeric,omitempty"`
}

// tagStart is spaced apart in a query, for clients that read HTML even in code.
var tagStart = regexp.MustCompile(`<([A-Za-z/!])`)

// show adds the start of a table, and the query that gave it.
func (a *Answer) show(table *Table) {
	a.Table = table
	columns := table.Columns[:min(len(table.Columns), shownColumns)]
	names, rule := make([]string, len(columns)), "|"
	for i, column := range columns {
		names[i] = column.Name
		if column.Numeric {
			rule += " ---: |"
		} else {
			rule += " --- |"
		}
	}
	var text, marked []string
	for _, row := range slices.Concat([][]string{names}, table.Rows[:min(len(table.Rows), shownRows)]) {
		plain, escaped := make([]string, len(columns)), make([]string, len(columns))
		for i := range columns {
			plain[i] = analysis.Shorten(row[i], shownCell)
			escaped[i] = markdown.Escape(plain[i])
		}
		text, marked = append(text, strings.Join(plain, " | ")), append(marked, "| "+strings.Join(escaped, " | ")+" |")
	}
	a.add(strings.Join(text, "\n"), strings.Join(slices.Insert(marked, 1, rule), "\n"))

	switch size := outline.Rows(int64(len(table.Rows))); {
	case len(table.Rows) == 0:
		a.say("No rows match.")
	case table.Truncated:
		a.say("This is only the start. An export has the first " + size + "; ask more narrowly for the rest.")
	case len(table.Rows) > shownRows || len(table.Columns) > shownColumns:
		a.say(fmt.Sprintf("This is only a part. An export has the whole result: %s of %d columns.", size, len(table.Columns)))
	}
	query := strings.Join(strings.Fields(strings.ReplaceAll(table.Query, "`", `"`)), " ")
	a.add("Query: "+query, "Query: `"+tagStart.ReplaceAllString(query, "< $1")+"`")
}

// addRows answers from a sheet without a model: with the rows that match, and what the columns hold.
// It reports false if the question is not about the sheet.
func (e *Engine) addRows(ctx context.Context, answer *Answer, found retrieval, related bool) (bool, error) {
	top := found.matches[0]
	g, err := e.findGeneration(ctx, `id = ?`, top.document.Generation)
	i := slices.IndexFunc(g.summary.Tables, func(t extract.Table) bool {
		return t.Part == top.passage.Part && (t.Name == top.passage.Sheet || top.passage.Sheet == "")
	})
	if err != nil || i < 0 {
		return false, err
	}
	table, names := g.summary.Tables[i], ""
	for _, column := range table.Columns {
		names += column.Name + "\n"
	}
	// The names of columns are in every row, which makes them count for nothing in a ranking.
	if named := found.query.Read(names, ""); !related && (named.Mentioned == 0 || 3*named.Mentioned < named.Subject) {
		return false, nil
	}
	answer.quote(bestQuotes(found.matches[:min(len(found.matches), matchingRows)], matchingRows, 2*quotedWidth))
	answer.say("These are the rows that match best, and there may be more. No sum or other figure was computed: that takes a chat model.")
	answer.profile(top.source(), table)
	return true, nil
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

// citeTable cites a whole table by its header.
func citeTable(of source, table extract.Table) Citation {
	names := make([]string, len(table.Columns))
	for i, column := range table.Columns {
		names[i] = column.Name
	}
	at, header := extract.Location{Part: table.Part, Sheet: table.Name}, strings.Join(names, " | ")
	return Citation{FileID: of.fileID, File: of.file, Location: at, Quote: header,
		Passage: Passage{Kind: extract.Row, Location: at, Text: header + "\n" + outline.Rows(table.Rows)}}
}
