package legacy

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/satchel/satchel/rag/extract/internal/compound"
	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/sheet"
	"github.com/satchel/satchel/rag/extract/internal/table"
)

// Record types.
const (
	recFormula     = 0x0006
	recEnd         = 0x000A
	recDateSystem  = 0x0022
	recPassword    = 0x002F
	recContinue    = 0x003C
	recCodePage    = 0x0042
	recSheet       = 0x0085
	recManyRK      = 0x00BD
	recRichLabel   = 0x00D6
	recCellStyle   = 0x00E0
	recMerged      = 0x00E5
	recStrings     = 0x00FC
	recSharedLabel = 0x00FD
	recTextBox     = 0x01B6
	recNumber      = 0x0203
	recLabel       = 0x0204
	recBoolOrError = 0x0205
	recFormulaText = 0x0207
	recRK          = 0x027E
	recFormat      = 0x041E
	recBegin       = 0x0809
)

// book holds what the sheets of a workbook share.
type book struct {
	text     textCodec
	strings  []string
	styles   []sheet.Style
	from1904 bool
}

// XLS reads every sheet of an Excel 95 or 97 workbook.
func XLS(w *doc.Writer, root *compound.Storage) error {
	name := "Workbook"
	if !root.Has(name) {
		name = "Book"
	}
	stream, err := root.Read(name)
	if err != nil {
		return err
	}
	return readWorkbook(w, stream)
}

func readWorkbook(w *doc.Writer, stream compound.Bytes) error {
	const excel97 = 0x0600
	if stream.U16(0) != recBegin {
		return errors.New("it does not begin as a workbook does")
	}
	b := book{text: textCodec{unicode: stream.U16(4) >= excel97}}
	formats, names := map[int]string{}, map[int]string{}
	for r := range records(stream) {
		switch r.kind {
		case recPassword:
			return doc.ErrLocked
		case recDateSystem:
			b.from1904 = r.U16(0) == 1
		case recCodePage:
			b.text.codePage = r.U16(0)
		case recFormat:
			if b.text.unicode {
				formats[r.U16(0)] = b.text.read(r, 2, 2)
			} else {
				formats[r.U16(0)] = b.text.read(r, 2, 1)
			}
		case recCellStyle:
			b.styles = append(b.styles, sheet.StyleOf(r.U16(2), formats[r.U16(2)]))
		case recSheet:
			names[r.U32(0)] = b.text.read(r, 6, 1)
		case recStrings:
			b.strings = sharedStrings(r)
		}
	}
	starts := slices.Sorted(maps.Keys(names))
	for i, start := range starts {
		end := len(stream)
		if i+1 < len(starts) {
			end = starts[i+1]
		}
		w.At.Sheet = doc.OneLine(names[start])
		if err := b.writeSheet(w, sheet.Place{Index: i, Of: len(starts)}, stream.Slice(start, end-start)); err != nil {
			return err
		}
	}
	return nil
}

func (b *book) writeSheet(w *doc.Writer, at sheet.Place, stream compound.Bytes) error {
	if stream.U16(0) != recBegin {
		return errors.New("a sheet is missing")
	}
	var (
		merged  []sheet.Range
		boxes   []string
		formula record // whose text the next record may hold
	)
	rows := cellRows{}
	for r := range records(stream) {
		switch r.kind {
		case recManyRK:
			for i := range (len(r.Bytes) - 6) / 6 {
				rows.put(r, i, b.number(r.U16(4+6*i), fromRK(r.U32(6+6*i))))
			}
		case recFormulaText:
			rows.put(formula, 0, b.text.read(r, 0, 2))
		case recMerged:
			for ranges := r.From(2); len(ranges) >= 8; ranges = ranges[8:] {
				merged = append(merged, sheet.Range{
					Top: ranges.U16(0) + 1, Bottom: ranges.U16(2) + 1, Left: ranges.U16(4), Right: ranges.U16(6),
				})
			}
		case recTextBox:
			boxes = append(boxes, (&cursor{rest: r.more}).characters(r.U16(10), false))
		case recFormula:
			formula = r
			fallthrough
		default:
			rows.put(r, 0, b.value(r))
		}
	}
	ordered := slices.SortedFunc(maps.Values(rows), func(a, b table.Row) int { return cmp.Compare(a.Number, b.Number) })
	if err := sheet.Write(w, at, table.Slice(ordered), merged); err != nil {
		return err
	}
	for _, text := range boxes {
		w.Paragraph(text)
	}
	return nil
}

// cellRows collects cells, which need not come in order.
type cellRows map[int]table.Row

// put sets the cell that r begins with, or one further to the right.
func (rows cellRows) put(r record, further int, text string) {
	const columns = 256
	if number, column := r.U16(0)+1, r.U16(2)+further; text != "" && column < columns {
		row := table.Row{Number: number, Cells: rows[number].Cells}
		sheet.Put(&row, column, text)
		rows[number] = row
	}
}

// value returns the text of a record that holds one cell, or else "".
func (b *book) value(r record) string {
	const notANumber, isBool, isError = 0xFFFF, 1, 2
	switch {
	case r.kind == recSharedLabel && 0 <= r.U32(6) && r.U32(6) < len(b.strings):
		return b.strings[r.U32(6)]
	case r.kind == recLabel, r.kind == recRichLabel:
		return b.text.read(r, 6, 2)
	case r.kind == recRK:
		return b.number(r.U16(4), fromRK(r.U32(6)))
	case r.kind == recNumber, r.kind == recFormula && r.U16(12) != notANumber:
		return b.number(r.U16(4), math.Float64frombits(r.U64(6)))
	case r.kind == recBoolOrError:
		return boolOrError(r.U8(6), r.U8(7) != 0)
	case r.kind == recFormula && (r.U8(6) == isBool || r.U8(6) == isError):
		return boolOrError(r.U8(8), r.U8(6) == isError)
	}
	return ""
}

func (b *book) number(style int, v float64) string {
	var s sheet.Style
	if style < len(b.styles) {
		s = b.styles[style]
	}
	return s.Format(v, b.from1904)
}

// fromRK unpacks a number from 32 bits: a signed integer or the top of a
// float64, in either case perhaps in hundredths.
func fromRK(rk int) float64 {
	v := math.Float64frombits(uint64(uint32(rk)&^3) << 32)
	if rk&2 != 0 {
		v = float64(int32(rk) >> 2)
	}
	if rk&1 != 0 {
		v /= 100
	}
	return v
}

func boolOrError(code int, isError bool) string {
	if !isError {
		return strconv.FormatBool(code != 0)
	}
	names := map[int]string{0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!"}
	return cmp.Or(names[code], "#N/A")
}
