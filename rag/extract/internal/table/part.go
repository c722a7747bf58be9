package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/satchel/satchel/rag/extract/internal/doc"
)

const sampleRows = 5

// part is one table of a source: a header and the data below it.
type part struct {
	firstRow int
	header   []string // the last header row, as written
	columns  []*column
	rows     int64
	sample   []Row
	hasTotal bool
	subtotal int // the first row among the data that looks like a sum

	take  func(cells []string) // nil unless the caller wants the rows
	cells []string
}

func newPart(firstRow int, header []Row) *part {
	p := &part{firstRow: firstRow}
	for _, r := range header {
		p.header = r.Cells
		p.widen(len(r.Cells))
		for i, cell := range r.Cells {
			if c := p.columns[i]; !strings.HasSuffix(c.label, cell) && (c.label == "" || !isPlaceholder(cell)) {
				c.label = doc.Truncate(doc.OneLine(c.label+" "+cell), maxLabel)
			}
		}
	}
	return p
}

func (p *part) widen(n int) {
	for len(p.columns) < n {
		p.columns = append(p.columns, &column{position: len(p.columns)})
	}
}

func (p *part) add(r Row) {
	p.widen(len(r.Cells))
	for i, cell := range r.Cells {
		p.columns[i].add(cell)
	}
	if p.rows++; p.rows <= sampleRows {
		p.sample = append(p.sample, r)
	}
}

// holdsValues reports whether a column has had nothing but numbers or dates.
func (p *part) holdsValues(column int) bool {
	return column < len(p.columns) && p.columns[column].isTyped()
}

func (p *part) hasValues() bool { return slices.ContainsFunc(p.columns, (*column).isTyped) }

// isOtherHeader reports whether r has words, and no values, where p has values.
func (p *part) isOtherHeader(r Row) bool {
	clash := false
	for i, cell := range r.Cells {
		if isValue(cell) {
			return false
		}
		clash = clash || cell != "" && !isPlaceholder(cell) && p.holdsValues(i)
	}
	return clash && r.lone() < 0
}

// publish settles the types of the columns and records the profile.
func (p *part) publish(w *doc.Writer, src Source, index int) {
	if src.inProse && p.header == nil {
		return // It only lays out text.
	}
	t := doc.Table{Name: src.Name, Rows: p.rows}
	if index > 0 {
		t.Name = fmt.Sprintf("%s (%d)", cmp.Or(src.Name, "Table"), index+1)
	}
	hints, taken := gatherHints(p.columns, src.Decimal), map[string]bool{}
	for _, c := range p.columns {
		if c.isBlank() {
			continue
		}
		name := uniqueName(cmp.Or(c.label, fmt.Sprint("Column ", c.position+1)), taken)
		doubt := c.settle(hints)
		profile := c.profile(name, p.rows)
		if doubt != "" {
			profile.Doubt = fmt.Sprintf("In the column %q, %s", name, doubt)
		} else if p.subtotal > 0 && (c.kind == dotNumber || c.kind == commaNumber) {
			profile.Doubt = fmt.Sprintf("Row %d looks like a subtotal, but counts as data, so sums may be too high. "+
				"Remove such rows to be sure.", p.subtotal)
		}
		if profile.Doubt != "" && !src.inProse {
			w.Notef("%s", profile.Doubt)
		}
		t.Columns = append(t.Columns, profile)
	}
	for _, r := range p.sample {
		t.Sample = append(t.Sample, slices.Clone(p.canonical(r)))
	}
	if p.hasTotal && !src.inProse {
		w.Notef("The closing row of totals is searchable, but is left out of calculations.")
	}
	p.take = w.AddTable(t)
}

func uniqueName(label string, taken map[string]bool) string {
	name := label
	for n := 2; taken[strings.ToLower(name)]; n++ {
		name = fmt.Sprint(label, " ", n)
	}
	taken[strings.ToLower(name)] = true
	return name
}

// canonical returns the cells of r for a database, valid until the next call.
func (p *part) canonical(r Row) []string {
	p.cells = p.cells[:0]
	for i, c := range p.columns {
		if !c.isBlank() {
			p.cells = append(p.cells, c.canonical(r.cell(i)))
		}
	}
	return p.cells
}

func (p *part) write(w *doc.Writer, r Row, as role, asWritten bool) {
	if as == dataRow && p.take != nil {
		p.take(p.canonical(r))
	}
	switch {
	case w.Done() || as == repeatedRow:
	case as == captionRow:
		w.Paragraph(strings.Join(r.filled(), " "))
	case as == headerRow:
		w.Row(strings.Join(r.filled(), " | "))
	default:
		w.Row(p.labelled(r, asWritten))
	}
}

func (p *part) labelled(r Row, asWritten bool) string {
	var b strings.Builder
	for i, cell := range r.Cells {
		if cell == "" || r.repeats(i) {
			continue
		}
		if b.Len() > 0 {
			b.WriteString(" | ")
		}
		if i < len(p.columns) {
			c := p.columns[i]
			if c.label != "" {
				b.WriteString(strings.TrimSuffix(c.label, ":"))
				b.WriteString(": ")
			}
			if !asWritten {
				cell = c.display(cell)
			}
		}
		b.WriteString(cell)
	}
	return b.String()
}
