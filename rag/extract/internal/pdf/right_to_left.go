package pdf

import (
	"slices"
	"unicode"

	"github.com/satchel/satchel/rag/extract/internal/layout"
)

// rightToLeftWord puts a word's characters in logical order. PDFium reverses them one
// at a time, and so also the letters of a ligature, which share a box. In the files
// of browsers it leaves some words unreversed, which the places of their letters show.
func (t *textPage) rightToLeftWord(word span, turns int) layout.Word {
	chars := t.text[word.from:word.to]
	boxes := make([]layout.Box, len(chars))
	whole, first, last := t.box(word.from, turns), -1, -1
	for i, r := range chars {
		boxes[i] = t.box(word.from+i, turns)
		if !unicode.IsSpace(r) {
			whole = whole.Union(boxes[i])
		}
		if layout.RightToLeft(r) && unicode.IsLetter(r) {
			if last = i; first < 0 {
				first = i
			}
		}
	}
	for from := 0; from < len(chars); {
		to := from + 1
		for to < len(chars) && layout.RightToLeft(chars[from]) && layout.RightToLeft(chars[to]) && boxes[to] == boxes[from] {
			to++
		}
		slices.Reverse(chars[from:to])
		from = to
	}
	if first < last && boxes[first].Left+boxes[first].Right < boxes[last].Left+boxes[last].Right {
		slices.Reverse(chars[first : last+1])
	}
	return layout.Word{Text: spell(chars), Box: whole}
}
