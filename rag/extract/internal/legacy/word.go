// Package legacy reads the binary formats of Word and Excel 97 to 2003, as the
// specifications [MS-DOC] and [MS-XLS] describe them.
package legacy

import (
	"errors"
	"iter"
	"strings"
	"unicode/utf16"

	"golang.org/x/text/encoding/charmap"

	"github.com/satchel/satchel/rag/extract/internal/compound"
	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/table"
)

// Offsets into the file information block, which begins the WordDocument stream.
const (
	fibFlags      = 0x00A
	fibBodyLength = 0x04C
	fibCharacters = 0x0FA // each of these is an offset and a size in the table stream
	fibParagraphs = 0x102
	fibPieces     = 0x1A2
)

// Characters with a meaning of their own.
const (
	cellMark       = 0x07
	sectionMark    = 0x0C
	paragraphMark  = 0x0D
	fieldBegin     = 0x13
	fieldSeparator = 0x14
	fieldEnd       = 0x15
	hardHyphen     = 0x1E
)

// DOC reads a Word document: the body, then its notes, margins and text boxes.
func DOC(w *doc.Writer, root *compound.Storage) error {
	main, err := root.Read("WordDocument")
	if err != nil {
		return err
	}
	const word97, encrypted, secondTable = 0xA5EC, 0x0100, 0x0200
	tableName := "0Table"
	if main.U16(fibFlags)&secondTable != 0 {
		tableName = "1Table"
	}
	if main.U16(fibFlags)&encrypted != 0 {
		return doc.ErrLocked
	}
	if main.U16(0) != word97 && !root.Has(tableName) {
		return doc.Unreadable("a document from Word 95 or earlier", "DOCX or PDF")
	}
	tables, err := root.Read(tableName)
	if err != nil {
		return err
	}
	return readWord(w, main, tables)
}

func readWord(w *doc.Writer, main, tables compound.Bytes) error {
	section := func(at int) compound.Bytes { return tables.Slice(main.U32(at), main.U32(at+4)) }
	pieces := pieceTable(section(fibPieces))
	if len(pieces) == 0 {
		return errors.New("its table of text pieces is missing")
	}
	characters := readRuns(main, section(fibCharacters), characterProperties)
	paragraphs := readRuns(main, section(fibParagraphs), paragraphProperties)

	t := wordText{w: w}
	bodyLeft := main.U32(fibBodyLength)
	for offset, char := range text(main, pieces) {
		if bodyLeft--; bodyLeft == -1 {
			t.table.Write(w)
			w.CloseHeadings()
			t.seen = map[string]bool{}
		}
		if char == paragraphMark || char == cellMark || char == sectionMark {
			if t.endParagraph(char, readParagraph(paragraphs.at(offset))); w.Err() != nil {
				break
			}
		} else if !isDeleted(characters.at(offset)) {
			t.add(char)
		}
	}
	t.endParagraph(paragraphMark, paragraph{})
	return nil
}

// pieceTable finds the list of the pieces that make up the text.
func pieceTable(clx compound.Bytes) compound.Bytes {
	const properties, pieces = 1, 2
	for clx.U8(0) == properties {
		clx = clx.From(3 + clx.U16(1))
	}
	if clx.U8(0) != pieces {
		return nil
	}
	return clx.Slice(5, clx.U32(1))
}

// text yields each UTF-16 unit with its offset, by which formatting is found.
func text(main, pieces compound.Bytes) iter.Seq2[int, uint16] {
	const oneByte = 1 << 30
	return func(yield func(int, uint16) bool) {
		count, budget := (len(pieces)-4)/12, 2*len(main) // Pieces that overlap cannot multiply the text.
		for i := 0; i < count && budget > 0; i++ {
			length := pieces.U32(4*i+4) - pieces.U32(4*i)
			offset, width := pieces.U32(4*(count+1)+8*i+2), 2
			if offset&oneByte != 0 {
				offset, width = (offset&^oneByte)/2, 1
			}
			data := main.Slice(offset, length*width)
			budget -= len(data)
			for at := 0; at+width <= len(data); at += width {
				char := uint16(data.U16(at))
				if width == 1 {
					char = uint16(charmap.Windows1252.DecodeByte(data[at]))
				}
				if !yield(offset+at, char) {
					return
				}
			}
		}
	}
}

// wordText assembles characters into paragraphs and tables.
type wordText struct {
	w     *doc.Writer
	chars []uint16
	// fields has an entry for each open field: true while in its instructions.
	fields []bool
	hidden int // how many of them are true
	cells  []table.RuledCell
	table  table.Ruled
	seen   map[string]bool // past the body, where headers repeat
}

func (t *wordText) add(char uint16) {
	switch last := len(t.fields) - 1; {
	case char == fieldBegin:
		t.fields = append(t.fields, true)
		t.hidden++
	case last >= 0 && (char == fieldSeparator || char == fieldEnd):
		if t.fields[last] {
			t.hidden--
		}
		if t.fields[last] = false; char == fieldEnd {
			t.fields = t.fields[:last]
		}
	case t.hidden > 0:
	case char == hardHyphen:
		t.chars = append(t.chars, '-')
	default:
		t.chars = append(t.chars, char)
	}
}

func (t *wordText) endParagraph(mark uint16, p paragraph) {
	if p.inTable && mark != cellMark {
		t.chars = append(t.chars, '\n')
		return
	}
	text := string(utf16.Decode(t.chars))
	t.chars = t.chars[:0]
	switch {
	// The properties of a very wide row lie in another stream, and so seem absent.
	case p.endsRow, mark == cellMark && !p.inTable && text == "":
		p.shape(t.cells)
		t.table.AddRow(t.cells)
		t.cells = nil
	case mark == cellMark:
		t.cells = append(t.cells, table.RuledCell{Text: text})
	default:
		if len(t.cells) > 0 { // a row whose end was not marked
			t.table.AddRow(t.cells)
			t.cells = nil
		}
		t.table.Write(t.w)
		t.write(strings.TrimSpace(text), p.level)
	}
}

func (t *wordText) write(text string, level int) {
	switch {
	case t.seen == nil && level > 0:
		t.w.Heading(level, text)
	case t.seen == nil:
		t.w.Paragraph(text)
	case !t.seen[text]:
		t.seen[text] = true
		t.w.Paragraph(text)
	}
}
