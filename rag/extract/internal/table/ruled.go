package table

import (
	"slices"

	"github.com/satchel/satchel/rag/extract/internal/doc"
)

// RuledCell is a cell of a format that has no spans, but says where cells end.
type RuledCell struct {
	Text      string
	Right     int  // its right edge, in twentieths of a point
	Continued bool // it is the lower part of the cell above
}

// Ruled builds a table from such cells, as RTF and Word 97 give them.
type Ruled struct{ rows [][]RuledCell }

// AddRow appends a row.
func (t *Ruled) AddRow(cells []RuledCell) { t.rows = append(t.rows, cells) }

// Write writes the table and empties it. Every edge in any row begins a column.
func (t *Ruled) Write(w *doc.Writer) {
	if len(t.rows) == 0 {
		return
	}
	const slack = 40 // Edges meant to align may differ by this much.
	var all, edges []int
	for _, row := range t.rows {
		for _, cell := range row {
			all = append(all, cell.Right)
		}
	}
	slices.Sort(all)
	for _, edge := range all {
		if len(edges) == 0 || edge > edges[len(edges)-1]+slack {
			edges = append(edges, edge)
		}
	}
	var grid Grid
	for _, row := range t.rows {
		grid.StartRow(false)
		used := 0
		for _, cell := range row {
			end, _ := slices.BinarySearch(edges, cell.Right+1)
			span := max(end-used, 1)
			if used += span; cell.Continued {
				grid.AddAbove(span)
			} else {
				grid.Add(cell.Text, span, 1)
			}
		}
	}
	grid.Write(w, "")
	t.rows = nil
}
