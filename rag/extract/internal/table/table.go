// Package table turns rows of cells into labelled text and typed columns.
//
// A table is read twice. The first pass finds the header and learns how each
// column spells its numbers and dates, which only the whole column can show.
// The second writes the rows.
package table

import (
	"slices"
	"strings"

	"github.com/satchel/satchel/rag/extract/internal/doc"
)

// MaxColumns is the widest row, as in Excel.
const MaxColumns = 16384

const progressRows = 4096

// Row is one row of a source. Its cells are trimmed in place.
type Row struct {
	Number int // from 1; a gap in the numbers stands for empty rows
	Cells  []string
	Merged bool // some cell spans columns, and its text is repeated in each
	Header bool // the file marks it as a header
}

// Rows calls yield with each row until it returns false.
type Rows func(yield func(Row) bool) error

// Source is a sheet, a CSV file or a table in a document.
type Source struct {
	Name string
	Rows Rows
	// Decimal is the decimal mark to assume where the cells show none: '.', or
	// zero if the kind of file gives no hint.
	Decimal byte
	// Progress, if set, hears how many rows of a long table have been written.
	Progress func(done, total int)
	// inProse keeps the text as its author wrote it, and without row numbers.
	inProse bool
}

// Write profiles the tables of src and writes their rows.
func Write(w *doc.Writer, src Source) error {
	s := survey{src: src, asides: map[int]role{}}
	if err := src.each(w, func(r Row) bool { s.add(r); return true }); err != nil {
		return err
	}
	s.finish()
	for i, p := range s.parts {
		p.publish(w, src, i)
	}
	if len(s.parts) > 0 && !src.inProse {
		w.Heading(1, w.At.Sheet)
		w.CloseHeadings() // The sheet is in every location already.
	}
	defer func() { w.At.Row = 0 }()
	parts, written := s.parts, 0
	return src.each(w, func(r Row) bool {
		if len(parts) > 1 && r.Number >= parts[1].firstRow {
			parts = parts[1:]
		}
		if !src.inProse {
			w.At.Row = r.Number
		}
		if written++; written%progressRows == 0 && src.Progress != nil {
			src.Progress(r.Number, s.previous)
		}
		parts[0].write(w, r, s.asides[r.Number], src.inProse)
		return !w.Done() || w.Output().Cells != nil
	})
}

// each yields the rows that are not empty, trimmed.
func (src Source) each(w *doc.Writer, yield func(Row) bool) error {
	n := 0
	err := src.Rows(func(r Row) bool {
		if n++; n%256 == 0 && w.Err() != nil {
			return false
		}
		end := 0
		for i, cell := range r.Cells[:min(len(r.Cells), MaxColumns)] {
			if r.Cells[i] = strings.TrimSpace(cell); r.Cells[i] != "" {
				end = i + 1
			}
		}
		r.Cells = r.Cells[:end]
		return end == 0 || yield(r)
	})
	if err != nil {
		return err
	}
	return w.Err()
}

// Remember keeps the rows of a source that is slow to read, if they are few
// enough, so that the second pass need not read it again.
func Remember(rows Rows) Rows {
	const budget, cellOverhead = 64 << 20, 16
	var kept []Row
	size, whole := 0, false
	return func(yield func(Row) bool) error {
		if whole {
			return Slice(kept)(yield)
		}
		whole = true
		return rows(func(r Row) bool {
			for _, cell := range r.Cells {
				size += len(cell) + cellOverhead
			}
			more := yield(r)
			if whole = whole && more && size < budget; whole {
				kept = append(kept, r)
			} else {
				kept = nil
			}
			return more
		})
	}
}

// Slice returns the source of rows that are in memory.
func Slice(rows []Row) Rows {
	return func(yield func(Row) bool) error {
		slices.Values(rows)(yield)
		return nil
	}
}

// cell returns the text in a column, which may lie past the end of the row.
func (r Row) cell(column int) string {
	if column < len(r.Cells) {
		return r.Cells[column]
	}
	return ""
}

// repeats reports whether a cell only continues the merged one to its left.
func (r Row) repeats(column int) bool {
	return r.Merged && column > 0 && r.Cells[column] == r.Cells[column-1]
}

// filled returns the texts of the row, a merged cell's only once.
func (r Row) filled() []string {
	var texts []string
	for i, cell := range r.Cells {
		if cell != "" && !r.repeats(i) {
			texts = append(texts, cell)
		}
	}
	return texts
}

// lone returns the column of the row's only text, or -1 if there are more.
func (r Row) lone() int {
	column := -1
	for i, cell := range r.Cells {
		if cell != "" && !r.repeats(i) {
			if column >= 0 {
				return -1
			}
			column = i
		}
	}
	return column
}
