package markup

import (
	"slices"
	"strconv"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/table"
)

func rowsOf(t *html.Node) []*html.Node {
	var rows []*html.Node
	for _, group := range childrenOf(t, atom.Thead, atom.Tbody, atom.Tfoot) {
		rows = append(rows, childrenOf(group, atom.Tr)...)
	}
	return rows
}

func cellsOf(row *html.Node) []*html.Node { return childrenOf(row, atom.Td, atom.Th) }

// isLayout reports whether a table only arranges the page, as in most mail.
func isLayout(t *html.Node) bool {
	rows := rowsOf(t)
	if attr(t, "role") == "presentation" || !slices.ContainsFunc(rows, func(r *html.Node) bool { return len(cellsOf(r)) > 1 }) {
		return true
	}
	hasHeader := slices.ContainsFunc(rows, func(r *html.Node) bool { return len(childrenOf(r, atom.Th)) > 0 })
	return !hasHeader && find(t, atom.Table, atom.H1, atom.H2, atom.H3, atom.Pre) != nil
}

func writeTable(w *doc.Writer, t *html.Node) {
	var name string
	for _, caption := range childrenOf(t, atom.Caption) {
		name = textOf(caption)
		w.Paragraph(name)
	}
	var grid table.Grid
	for _, row := range rowsOf(t) {
		if new(flow).skips(row) {
			continue
		}
		cells := cellsOf(row)
		hasData := slices.ContainsFunc(cells, func(c *html.Node) bool { return c.DataAtom == atom.Td && c.FirstChild != nil })
		grid.StartRow(row.Parent.DataAtom == atom.Thead || !hasData)
		for _, cell := range cells {
			columns, _ := strconv.Atoi(attr(cell, "colspan"))
			rows, _ := strconv.Atoi(attr(cell, "rowspan"))
			grid.Add(textOf(cell), columns, rows)
		}
	}
	grid.Write(w, name)
}
