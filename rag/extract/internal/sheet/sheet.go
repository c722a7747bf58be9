// Package sheet holds what the two Excel formats share: number formats, merged
// ranges, and the way a sheet is written.
package sheet

import (
	"cmp"
	"slices"

	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/table"
)

// Range is a block of merged cells. Rows count from 1 and columns from 0.
type Range struct{ Top, Bottom, Left, Right int }

// A Place is where a sheet stands among those of its workbook, counting from 0.
type Place struct{ Index, Of int }

// Write writes the sheet that w.At names, repeating the text of each merged
// range in the cells that it covers.
func Write(w *doc.Writer, at Place, rows table.Rows, merged []Range) error {
	progress := func(done, total int) { w.Progress(at.Index*total+done, at.Of*total) }
	slices.SortFunc(merged, func(a, b Range) int { return cmp.Compare(a.Top, b.Top) })
	return table.Write(w, table.Source{Name: w.At.Sheet, Rows: table.Remember(fill(rows, merged)), Decimal: '.', Progress: progress})
}

// Put sets a cell of a row, which grows as needed.
func Put(r *table.Row, column int, text string) {
	if text == "" || column < 0 || column >= table.MaxColumns {
		return
	}
	if missing := column + 1 - len(r.Cells); missing > 0 {
		r.Cells = append(r.Cells, make([]string, missing)...)
	}
	r.Cells[column] = text
}

func fill(rows table.Rows, merged []Range) table.Rows {
	// A title merged across the whole sheet need not fill all of it.
	const widest = 256
	type span struct {
		Range
		text string
	}
	return func(yield func(table.Row) bool) error {
		var open []span
		ahead := merged
		return rows(func(r table.Row) bool {
			for ; len(ahead) > 0 && ahead[0].Top <= r.Number; ahead = ahead[1:] {
				if m := ahead[0]; m.Top == r.Number && 0 <= m.Left && m.Left < len(r.Cells) && r.Cells[m.Left] != "" {
					open = append(open, span{m, r.Cells[m.Left]})
				}
			}
			open = slices.DeleteFunc(open, func(s span) bool { return s.Bottom < r.Number })
			if len(r.Cells) == 0 {
				return true // A tall cell alone does not make a row.
			}
			for _, s := range open {
				r.Merged = r.Merged || s.Right > s.Left
				for column := min(s.Right, s.Left+widest); column >= s.Left; column-- {
					Put(&r, column, s.text)
				}
			}
			return yield(r)
		})
	}
}
