package office

import (
	"slices"
	"strings"

	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/table"
	"github.com/satchel/satchel/rag/extract/internal/xmltree"
)

// Deleted text is kept under tracked-changes, which is matched to pass it by.
var openBlocks = []string{"h", "p", "table", "tracked-changes"}

// openText reads one OpenDocument text.
type openText struct {
	w      *doc.Writer
	asides []*xmltree.Node // notes, shapes and inner tables, which follow their block
}

// ODT reads an OpenDocument text with its tracked changes accepted.
func ODT(w *doc.Writer, p *Package) error {
	if strings.Contains(p.Text("META-INF/manifest.xml"), "encryption-data") {
		return doc.ErrLocked
	}
	d := openText{w: w}
	err := p.each("content.xml", openBlocks, func(n *xmltree.Node) bool {
		d.block(n)
		return w.Err() == nil
	})
	if err != nil {
		return err
	}
	w.CloseHeadings()
	seen := map[string]bool{}
	for n := range p.tree("styles.xml").Child("master-styles").All(openBlocks...) {
		if text := n.Text(); !seen[text] {
			seen[text] = true
			d.block(n)
		}
	}
	p.noteDamage(w)
	return nil
}

func (d *openText) block(n *xmltree.Node) {
	switch n.Name {
	case "h":
		d.w.Heading(max(n.Int("outline-level"), 1), d.text(n))
	case "p":
		d.w.Paragraph(d.text(n))
	case "table":
		d.table(n)
	}
	asides := d.asides
	d.asides = nil
	for _, aside := range asides {
		d.block(aside)
	}
}

func (d *openText) text(parent *xmltree.Node) string {
	var b strings.Builder
	for _, n := range parent.Children {
		switch n.Name {
		case "":
			b.WriteString(strings.ReplaceAll(n.Data, "\n", " "))
		case "title", "desc": // a field, or the description of a shape
			b.WriteString(" " + n.Text() + " ")
		case "s", "tab":
			b.WriteByte(' ')
		case "line-break":
			b.WriteByte('\n')
		case "h", "p", "table":
			d.asides = append(d.asides, n)
		case "note", "annotation", "frame":
			d.asides = slices.AppendSeq(d.asides, n.All(openBlocks...))
		case "ruby-text", "binary-data", "page-number", "page-count":
		default:
			b.WriteString(d.text(n))
		}
	}
	return b.String()
}

func (d *openText) table(n *xmltree.Node) {
	const mostRepeats = 64 // More are the empty rest of a sheet.
	var grid table.Grid
	headers := slices.Collect(n.Child("table-header-rows").All("table-row"))
	for row := range n.All("table-row") {
		grid.StartRow(slices.Contains(headers, row))
		for cell := range row.All("table-cell") {
			var lines []string
			for inner := range cell.All(openBlocks...) {
				if inner.Name == "table" {
					d.asides = append(d.asides, inner)
				} else {
					lines = append(lines, d.text(inner))
				}
			}
			for range min(max(cell.Int("number-columns-repeated"), 1), mostRepeats) {
				grid.Add(strings.Join(lines, "\n"), cell.Int("number-columns-spanned"), cell.Int("number-rows-spanned"))
			}
		}
	}
	grid.Write(d.w, "")
}
