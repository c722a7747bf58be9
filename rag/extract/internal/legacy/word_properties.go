package legacy

import (
	"iter"
	"sort"

	"github.com/satchel/satchel/rag/extract/internal/compound"
	"github.com/satchel/satchel/rag/extract/internal/table"
)

const pageSize = 512

// The property modifiers that bear on the text.
const (
	sprmDeleted      = 0x0800
	sprmInTable      = 0x2416
	sprmEndsRow      = 0x2417
	sprmOutlineLevel = 0x2640
	sprmDefineTable  = 0xD608
)

// run is a stretch of the WordDocument stream and its properties.
type run struct {
	from, to   int
	properties compound.Bytes
}

type runs []run

// readRuns reads the formatting pages that index lists. locate finds the
// properties of the i-th of a page's count runs.
func readRuns(main, index compound.Bytes, locate func(page compound.Bytes, count, i int) compound.Bytes) (all runs) {
	pages := (len(index) - 4) / 8
	for p := range min(pages, len(main)/pageSize) {
		page := main.Slice(index.U32(4*(pages+1)+4*p)&0x3FFFFF*pageSize, pageSize)
		count := page.U8(pageSize - 1)
		for i := range count {
			all = append(all, run{page.U32(4 * i), page.U32(4*i + 4), locate(page, count, i)})
		}
	}
	return all
}

func characterProperties(page compound.Bytes, count, i int) compound.Bytes {
	at := 2 * page.U8(4*(count+1)+i)
	if at == 0 {
		return nil
	}
	return page.Slice(at+1, page.U8(at))
}

func paragraphProperties(page compound.Bytes, count, i int) compound.Bytes {
	switch at := 2 * page.U8(4*(count+1)+13*i); {
	case at == 0:
		return nil
	case page.U8(at) == 0:
		return page.Slice(at+2, 2*page.U8(at+1))
	default:
		return page.Slice(at+1, 2*page.U8(at)-1)
	}
}

func (all runs) at(offset int) compound.Bytes {
	i := sort.Search(len(all), func(i int) bool { return all[i].to > offset })
	if i == len(all) || all[i].from > offset {
		return nil
	}
	return all[i].properties
}

// modifiers yields the code and operand of each entry in a list of properties.
func modifiers(list compound.Bytes) iter.Seq2[int, compound.Bytes] {
	return func(yield func(int, compound.Bytes) bool) {
		for len(list) > 2 {
			code, operand := list.U16(0), list.From(2)
			size := [8]int{1, 1, 2, 4, 2, 2, 1 + operand.U8(0), 3}[code>>13]
			if code == sprmDefineTable {
				size = 1 + operand.U16(0)
			}
			if !yield(code, operand.Slice(0, size)) {
				return
			}
			list = operand.From(size)
		}
	}
}

func isDeleted(properties compound.Bytes) bool {
	for code, operand := range modifiers(properties) {
		if code == sprmDeleted {
			return operand.U8(0)&1 != 0
		}
	}
	return false
}

type paragraph struct {
	level            int // 0 for body text
	inTable, endsRow bool
	row              compound.Bytes // the definition of the row that it ends
}

func readParagraph(properties compound.Bytes) (p paragraph) {
	const headingStyles = 9 // Styles 1 to 9 are always the headings.
	if style := properties.U16(0); style <= headingStyles {
		p.level = style
	}
	for code, operand := range modifiers(properties.From(2)) {
		switch code {
		case sprmInTable:
			p.inTable = operand.U8(0) != 0
		case sprmEndsRow:
			p.endsRow = operand.U8(0) != 0
		case sprmOutlineLevel:
			p.level = (operand.U8(0) + 1) % (headingStyles + 1)
		case sprmDefineTable:
			p.row = operand.From(2)
		}
	}
	return p
}

// shape gives the cells of a row their edges and vertical merges.
func (p paragraph) shape(cells []table.RuledCell) {
	const cellSize, continued = 20, 1
	count := p.row.U8(0)
	for i := range cells[:min(count, len(cells))] {
		cells[i].Right = int(int16(p.row.U16(3 + 2*i)))
		cells[i].Continued = p.row.U16(3+2*count+cellSize*i)>>5&3 == continued && cells[i].Text == ""
	}
}
