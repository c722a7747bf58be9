package rag

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/markdown"
	"github.com/satchel/satchel/rag/extract"
	"github.com/satchel/satchel/rag/internal/analysis"
	"github.com/satchel/satchel/rag/internal/outline"
	"github.com/satchel/satchel/rag/internal/resident"
	"github.com/satchel/satchel/rag/internal/sheet"
)

const (
	loadTime   = 2 * time.Minute
	queryTime  = 10 * time.Second
	resultRows = 10_000
	mostBooks  = 3
)

// A book is a file with tables that the model may query.
type book struct {
	source
	content filestore.ContentID
	tables  []extract.Table
	shapes  []sheet.Table // of tables, under names that SQL accepts
}

// findBooks returns the files whose rows matched and then the newest spreadsheets,
// since a question about totals may share no word with any row.
func (e *Engine) findBooks(ctx context.Context, found retrieval) (books []book, err error) {
	var documents []*resident.Document
	for _, m := range found.matches {
		if m.passage.Kind == extract.Row && !slices.Contains(documents, m.document) {
			documents = append(documents, m.document)
		}
	}
	matched := len(documents)
	for _, d := range found.corpus.Newest(2 * mostBooks) {
		if !slices.Contains(documents, d) {
			documents = append(documents, d)
		}
	}
	for i, d := range documents {
		g, err := e.findGeneration(ctx, `id = ?`, d.Generation)
		if err != nil {
			return nil, err
		}
		if len(g.summary.Tables) > 0 && (i < matched || isSpreadsheet(g.summary)) {
			books = append(books, newBook(d, g.summary.Tables))
		}
		if len(books) == mostBooks {
			break
		}
	}
	return books, nil
}

func isSpreadsheet(summary extract.Summary) bool {
	return len(summary.Tables) > 0 && slices.Contains([]string{"csv", "tsv", "xls", "xlsx"}, summary.Format)
}

func newBook(d *resident.Document, tables []extract.Table) book {
	b := book{source: source{fileID: d.Files[0].FileID, file: d.Files[0].Name}, content: d.Content, tables: tables}
	tableNames := sheet.Names{}
	for _, table := range tables {
		shape, columnNames := sheet.Table{Name: tableNames.Unique(cmp.Or(table.Name, table.Part, "data"))}, sheet.Names{}
		for _, column := range table.Columns {
			numeric := column.Type == extract.Integer || column.Type == extract.Number
			shape.Columns = append(shape.Columns, sheet.Column{Name: columnNames.Unique(column.Name), Numeric: numeric})
		}
		b.shapes = append(b.shapes, shape)
	}
	return b
}

// schema describes the tables to the model in about the given number of tokens.
func (b book) schema(budget int) string {
	var definitions, details []string
	for i, table := range b.tables {
		definitions = append(definitions, b.shapes[i].Definition()+"; -- "+outline.Rows(table.Rows))
		for j, column := range table.Columns {
			details = append(details, fmt.Sprintf("-- %s.%s: %s", b.shapes[i].Name, b.shapes[i].Columns[j].Name, outline.Profile(column)))
			if column.Doubt != "" {
				details = append(details, "-- "+column.Doubt)
			}
		}
		for _, row := range table.Sample[:min(len(table.Sample), 2)] {
			details = append(details, "-- a row of "+b.shapes[i].Name+": "+analysis.Shorten(strings.Join(row, " | "), 300))
		}
	}
	return clip(strings.Join(append(definitions, details...), "\n"), budget)
}

// doubts says what may be wrong with the columns of these tables that a query names.
func (b book) doubts(tables []int, query string) (doubts []string) {
	for _, i := range tables {
		for j, column := range b.tables[i].Columns {
			named := strings.Contains(strings.ToLower(query), strings.ToLower(b.shapes[i].Columns[j].Name))
			if named && column.Doubt != "" && !slices.Contains(doubts, column.Doubt) {
				doubts = append(doubts, column.Doubt)
			}
		}
	}
	return doubts
}

// A queryError is a fault of the model's SQL, which it may mend.
type queryError struct{ error }

// calculate runs a query over the book's tables, read afresh from the file's bytes.
func (e *Engine) calculate(ctx context.Context, b book, query string) (Answer, error) {
	select {
	case e.calculations <- struct{}{}:
		defer func() { <-e.calculations }()
	case <-ctx.Done():
		return Answer{}, ctx.Err()
	}
	db, err := sheet.Open(ctx, sheet.Limits{Memory: e.tableMemory, Time: queryTime, Rows: resultRows}, b.shapes)
	if err != nil {
		return Answer{}, err
	}
	defer db.Close()
	// A query that cannot work is turned back before the file is read.
	used, err := db.Check(query)
	if err != nil {
		return Answer{}, queryError{err}
	}
	if err := e.loadRows(ctx, b, db, used); err != nil {
		return Answer{}, err
	}
	result, err := db.Query(ctx, query)
	if err != nil {
		return Answer{}, queryError{err}
	}
	table := &Table{Rows: result.Rows, Truncated: result.Truncated, Query: query}
	for _, column := range result.Columns {
		table.Columns = append(table.Columns, Column(column))
	}
	answer := Answer{Found: true, Written: true}
	var rows int64
	var marks string
	for _, i := range used {
		rows += b.tables[i].Rows
		marks += answer.mark(citeTable(b.source, b.tables[i]))
	}
	lead := "Computed from " + outline.Rows(rows) + " of " + b.file
	answer.add(lead+" "+marks, markdown.Escape(lead)+" "+marks)
	answer.show(table)
	for _, doubt := range b.doubts(used, query) {
		answer.say(doubt)
	}
	return answer, nil
}

func (e *Engine) loadRows(ctx context.Context, b book, db *sheet.Database, tables []int) error {
	content, err := e.store.Content(ctx, b.content)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, loadTime)
	defer cancel()
	request, done, err := e.request(ctx, content)
	if err != nil {
		return err
	}
	defer done()
	counts := make([]int64, len(b.tables))
	err = e.extractor.Rows(ctx, request, func(table int, cells []string) error {
		if !slices.Contains(tables, table) {
			return nil
		}
		counts[table]++
		return db.Insert(table, cells)
	})
	_, unreadable := errors.AsType[*extract.Error](err)
	switch {
	case errors.Is(err, sheet.ErrTooLarge) || errors.Is(err, context.DeadlineExceeded):
		return &ModelError{Reason: "the table is too large to calculate over (split the file, or have an admin allow more memory)"}
	case unreadable, err == nil && slices.ContainsFunc(tables, func(i int) bool { return counts[i] != b.tables[i].Rows }):
		// No figure is better than one from other rows than the citation claims.
		return &ModelError{Reason: "the file's tables no longer read as they were indexed (try again in a few minutes)"}
	}
	return err
}
