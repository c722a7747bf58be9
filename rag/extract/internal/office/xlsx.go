package office

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/sheet"
	"github.com/satchel/satchel/rag/extract/internal/table"
	"github.com/satchel/satchel/rag/extract/internal/xmltree"
)

// workbook reads one XLSX file. It streams the sheets itself because excelize
// gives a cell's number format, without which a date is just a number, and the
// merged ranges only by loading the whole sheet.
type workbook struct {
	w        *doc.Writer
	pkg      *Package
	strings  []string
	styles   []sheet.Style
	from1904 bool
}

// XLSX reads every sheet of a workbook, with formulas as their saved values.
func XLSX(w *doc.Writer, p *Package) error {
	main := p.Main()
	root, links := p.tree(main), p.links(main)
	if root == nil {
		return errors.New("its list of sheets cannot be read")
	}
	b := workbook{w: w, pkg: p, from1904: root.Child("workbookPr").Is("date1904")}
	b.readStyles(p.tree(links.first("styles")))
	if part := links.first("sharedStrings"); p.Has(part) {
		err := p.each(part, []string{"si"}, func(n *xmltree.Node) bool {
			b.strings = append(b.strings, richText(n))
			return true
		})
		if err != nil {
			return err
		}
	}
	sheets := slices.Collect(root.Child("sheets").All("sheet"))
	for i, ref := range sheets {
		w.At.Sheet = doc.OneLine(ref.Attr("name"))
		if part := links.byID(ref.Attr("id")); part != "" {
			if err := b.writeSheet(part, sheet.Place{Index: i, Of: len(sheets)}); err != nil {
				return err
			}
		}
	}
	w.At.Sheet = ""
	p.noteDamage(w)
	return nil
}

func (b *workbook) readStyles(root *xmltree.Node) {
	codes := map[int]string{}
	for format := range root.Child("numFmts").All("numFmt") {
		codes[format.Int("numFmtId")] = format.Attr("formatCode")
	}
	for xf := range root.Child("cellXfs").All("xf") {
		id := xf.Int("numFmtId")
		b.styles = append(b.styles, sheet.StyleOf(id, codes[id]))
	}
}

func (b *workbook) writeSheet(part string, at sheet.Place) error {
	merged, err := b.mergedRanges(part)
	if err != nil {
		return err
	}
	if err := sheet.Write(b.w, at, b.rows(part), merged); err != nil {
		return err
	}
	links := b.pkg.links(part)
	for _, l := range links.ofType("drawing") {
		canvas{b.w, b.pkg, b.pkg.links(l.part)}.draw(b.pkg.tree(l.part))
	}
	for comment := range b.pkg.tree(links.first("comments")).All("comment") {
		_, b.w.At.Row = parseCellName(comment.Attr("ref"))
		b.w.Paragraph("Note on " + comment.Attr("ref") + ": " + richText(comment.Child("text")))
	}
	b.w.At.Row = 0
	return nil
}

func (b *workbook) rows(part string) table.Rows {
	return func(yield func(table.Row) bool) error {
		number := 0
		return b.pkg.each(part, []string{"row"}, func(n *xmltree.Node) bool {
			number = max(number+1, n.Int("r"))
			row, column := table.Row{Number: number}, -1
			for cell := range n.All("c") {
				if column++; cell.Attr("r") != "" {
					column, _ = parseCellName(cell.Attr("r"))
				}
				sheet.Put(&row, column, b.value(cell))
			}
			return yield(row)
		})
	}
}

func (b *workbook) value(cell *xmltree.Node) string {
	kind, text := cell.Attr("t"), cell.Child("v").Text()
	switch {
	case kind == "inlineStr" && text == "":
		return richText(cell.Child("is"))
	case text == "":
		if cell.Child("f") != nil && (kind != "str" || cell.Child("v") == nil) {
			b.w.Notef("Some formulas have no saved result and are read as empty. Open the file in Excel and save it again.")
		}
	case kind == "s":
		if i, err := strconv.Atoi(strings.TrimSpace(text)); err == nil && 0 <= i && i < len(b.strings) {
			return b.strings[i]
		}
		return ""
	case kind == "b":
		return strconv.FormatBool(text == "1" || text == "true")
	case kind == "" || kind == "n":
		v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if i := cell.Int("s"); err == nil && 0 <= i && i < len(b.styles) {
			return b.styles[i].Format(v, b.from1904)
		}
		return numberText(text)
	}
	return text
}

// numberText drops the binary noise from a stored number.
func numberText(stored string) string {
	if v, err := strconv.ParseFloat(stored, 64); err == nil {
		return sheet.Style{}.Format(v, false)
	}
	return stored
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// richText joins the runs of a string, leaving out phonetic guides.
func richText(n *xmltree.Node) string {
	var text string
	for run := range n.All("t", "rPh") {
		if run.Name == "t" {
			text += run.Text()
		}
	}
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacter.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}

var mergeTag = regexp.MustCompile(`^(?:\w+:)?mergeCell\s[^>]*ref\s*=\s*["'](\w+):(\w+)`)

// mergedRanges finds the ranges, which stand after the rows that need them. A
// plain search for them is many times faster than parsing the sheet twice.
func (b *workbook) mergedRanges(part string) (ranges []sheet.Range, err error) {
	err = b.pkg.read(part, func(r io.Reader) error {
		for tags := bufio.NewReader(r); ; {
			tag, err := tags.ReadSlice('<')
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
				return err
			}
			if !bytes.Contains(tag, []byte("mergeCell")) {
				continue
			}
			if m := mergeTag.FindSubmatch(tag); m != nil {
				var r sheet.Range
				r.Left, r.Top = parseCellName(string(m[1]))
				r.Right, r.Bottom = parseCellName(string(m[2]))
				ranges = append(ranges, r)
			}
		}
	})
	return ranges, err
}

// parseCellName turns "C7" into column 2 and row 7.
func parseCellName(name string) (column, row int) {
	for ; name != "" && 'A' <= name[0] && name[0] <= 'Z' && column <= table.MaxColumns; name = name[1:] {
		column = column*26 + int(name[0]-'A') + 1
	}
	row, _ = strconv.Atoi(name)
	return column - 1, row
}
