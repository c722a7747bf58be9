package office

import (
	"strings"

	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/table"
	"github.com/satchel/satchel/rag/extract/internal/xmltree"
)

// canvas writes the shapes, tables, charts and diagrams of one part. All three
// Office formats describe them in the same language, DrawingML.
type canvas struct {
	w     *doc.Writer
	pkg   *Package
	links links
}

func (c canvas) draw(n *xmltree.Node) {
	for item := range n.All("AlternateContent", "sp", "txBody", "tbl", "chart", "relIds") {
		switch item.Name {
		case "AlternateContent":
			c.draw(item.Find("Choice", "Fallback")) // They say the same twice.
		case "sp":
			switch placeholder(item) {
			case "title", "ctrTitle", "sldNum", "dt", "ftr", "hdr": // Titles and footers are written apart.
			default:
				c.draw(item)
			}
		case "txBody":
			c.paragraphs(item)
		case "tbl":
			c.table(item)
		default:
			c.graphic(item)
		}
	}
}

func placeholder(shape *xmltree.Node) string { return shape.Child("nvSpPr", "nvPr", "ph").Attr("type") }

func (c canvas) paragraphs(n *xmltree.Node) {
	for p := range n.All("p") {
		c.w.Paragraph(drawnText(p))
	}
}

// drawnText returns the text below n, with a line for each paragraph.
func drawnText(n *xmltree.Node) string {
	var b strings.Builder
	for item := range n.All("p", "t", "br") {
		switch item.Name {
		case "p":
			b.WriteString(drawnText(item) + "\n")
		case "t":
			b.WriteString(item.Text())
		default:
			b.WriteByte('\n')
		}
	}
	return b.String()
}

func (c canvas) table(n *xmltree.Node) {
	var grid table.Grid
	header := n.Child("tblPr").Is("firstRow")
	for row := range n.All("tr") {
		grid.StartRow(header)
		header = false
		for cell := range row.All("tc") {
			if !cell.Is("hMerge") && !cell.Is("vMerge") {
				grid.Add(drawnText(cell), cell.Int("gridSpan"), cell.Int("rowSpan"))
			}
		}
	}
	grid.Write(c.w, "")
}

// graphic writes the SmartArt diagram or the chart that ref points to.
func (c canvas) graphic(ref *xmltree.Node) {
	if ref.Name == "relIds" {
		c.paragraphs(c.pkg.tree(c.links.byID(ref.Attr("dm"))))
		return
	}
	chart := c.pkg.tree(c.links.byID(ref.Attr("id")))
	for title := range chart.All("title") {
		c.w.Paragraph(drawnText(title))
	}
	for series := range chart.All("ser") {
		categories := map[int]string{}
		for point := range series.Find("cat", "xVal").Find("lvl", "strCache", "numCache", "strLit", "numLit").All("pt") {
			categories[point.Int("idx")] = point.Child("v").Text() + ": "
		}
		var fields []string
		if name := series.Child("tx").Find("v").Text(); name != "" {
			fields = append(fields, name)
		}
		for point := range series.Find("val", "yVal").All("pt") {
			fields = append(fields, categories[point.Int("idx")]+numberText(point.Child("v").Text()))
		}
		c.w.Row(strings.Join(fields, " | "))
	}
}

// attachments reads the files embedded in the part. Its pictures are read only
// if the text written since the given count is none, as in a pasted scan.
func (c canvas) attachments(writtenBefore int64) {
	kinds := []string{"package", "aFChunk"}
	if c.w.Written() == writtenBefore {
		kinds = append(kinds, "image")
	}
	for _, l := range c.links.ofType(kinds...) {
		c.pkg.attach(c.w, l.part)
	}
}
