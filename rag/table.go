package rag

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/satchel/satchel/internal/markdown"
	"github.com/satchel/satchel/rag/internal/analysis"
	"github.com/satchel/satchel/rag/internal/outline"
)

// What fits in a chat message.
const (
	shownRows    = 20
	shownColumns = 12
	shownCell    = 60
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
