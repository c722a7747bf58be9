package pdf

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"

	"github.com/satchel/satchel/rag/extract/internal/layout"
)

// textPage asks PDFium where a page's characters are. It asks about the ends of
// words and the style of lines only, since every question is a call into wasm.
type textPage struct {
	*document
	ref  references.FPDF_TEXTPAGE
	text []rune
}

// span is a word, as a range of character indexes.
type span struct{ from, to int }

func isLineEndHyphen(r rune) bool { return r == 0x02 || r == 0xFFFE }

// lines returns the characters of a page, and its lines in the order drawn.
func (d *document) lines(ref requests.Page) ([]rune, []layout.Line, error) {
	loaded, err := d.FPDFText_LoadPage(&requests.FPDFText_LoadPage{Page: ref})
	if err != nil {
		return nil, nil, err
	}
	t := textPage{document: d, ref: loaded.TextPage}
	if err := t.readText(); err != nil {
		return nil, nil, err
	}
	var lines []layout.Line
	var words []span
	from := 0
	for i, r := range append(t.text, '\n') {
		hyphen := isLineEndHyphen(r) // PDFium puts no line end after it.
		switch {
		case hyphen:
			t.text[i] = '\u00AD'
			words = append(words, span{from, i + 1})
		case !unicode.IsSpace(r):
			continue
		case from < i:
			words = append(words, span{from, i})
		}
		if from = i + 1; (hyphen || r == '\n') && len(words) > 0 {
			lines, words = append(lines, t.line(words)), words[:0]
		}
	}
	_, err = d.FPDFText_ClosePage(&requests.FPDFText_ClosePage{TextPage: t.ref})
	return t.text, lines, err
}

// readText gets one rune for each character index.
func (t *textPage) readText() error {
	count, err := t.FPDFText_CountChars(&requests.FPDFText_CountChars{TextPage: t.ref})
	if err != nil || count.Count <= 0 {
		return err
	}
	all, err := t.FPDFText_GetText(&requests.FPDFText_GetText{TextPage: t.ref, Count: count.Count})
	if err != nil {
		return err
	}
	if t.text = []rune(all.Text); len(t.text) == count.Count {
		return nil
	}
	// The text leaves out some characters that have an index.
	t.text = make([]rune, count.Count)
	for i := range t.text {
		char, err := t.FPDFText_GetUnicode(&requests.FPDFText_GetUnicode{TextPage: t.ref, Index: i})
		if err != nil {
			return err
		}
		t.text[i] = rune(char.Unicode)
	}
	return nil
}

func (t *textPage) line(words []span) layout.Line {
	longest := slices.MaxFunc(words, func(a, b span) int { return cmp.Compare(a.to-a.from, b.to-b.from) })
	sample := (longest.from + longest.to) / 2
	size, turns := t.scale(sample)
	line := layout.Line{Words: make([]layout.Word, len(words)), Size: size}
	line.Bold = t.isBold(words[len(words)-1].from) && t.isBold(sample) && t.isBold(words[0].from)
	for i, word := range words {
		box := t.box(word.from, turns)
		if word.to-word.from > 1 {
			box = box.Union(t.box(word.to-1, turns))
		}
		line.Words[i] = layout.Word{Text: t.spell(word), Box: box}
	}
	if height := line.Words[0].Bottom - line.Words[0].Top; size < height/8 || size < 1 {
		line.Size = max(height, 1) // Type 3 fonts have a scale of their own.
	}
	return line
}

// spell returns a word's text. PDFium reverses right-to-left text character by
// character, and so also the letters within a ligature, which share one box.
func (t *textPage) spell(word span) string {
	chars := t.text[word.from:word.to]
	if slices.ContainsFunc(chars, layout.RightToLeft) {
		for from := 0; from < len(chars); {
			to, box := from+1, t.box(word.from+from, 0)
			for to < len(chars) && layout.RightToLeft(chars[to]) && t.box(word.from+to, 0) == box {
				to++
			}
			slices.Reverse(chars[from:to])
			from = to
		}
	}
	return joinSurrogates(chars)
}

func joinSurrogates(chars []rune) string {
	if !slices.ContainsFunc(chars, utf16.IsSurrogate) {
		return string(chars)
	}
	units := make([]uint16, len(chars))
	for i, r := range chars {
		units[i] = uint16(r)
	}
	return string(utf16.Decode(units))
}

// box returns the cell of a character after some quarter turns of the page.
func (t *textPage) box(index, turns int) layout.Box {
	got, err := t.FPDFText_GetLooseCharBox(&requests.FPDFText_GetLooseCharBox{TextPage: t.ref, Index: index})
	if err != nil {
		return layout.Box{} // If PDFium has crashed, closing the page reports it.
	}
	r := got.Rect
	b := layout.Box{Left: float64(r.Left), Top: -float64(r.Top), Right: float64(r.Right), Bottom: -float64(r.Bottom)}
	for range turns {
		b = layout.Box{Left: -b.Bottom, Top: b.Left, Right: -b.Top, Bottom: b.Right}
	}
	return b
}

// scale returns a character's size on the page and the turns that set it upright.
func (t *textPage) scale(index int) (size float64, turns int) {
	font, err := t.FPDFText_GetFontSize(&requests.FPDFText_GetFontSize{TextPage: t.ref, Index: index})
	if err != nil {
		return 0, 0
	}
	got, err := t.FPDFText_GetMatrix(&requests.FPDFText_GetMatrix{TextPage: t.ref, Index: index})
	if err != nil {
		return 0, 0
	}
	m := got.Matrix
	angle := math.Atan2(float64(m.B)*font.FontSize, float64(m.A)*font.FontSize)
	return math.Abs(font.FontSize) * math.Hypot(float64(m.C), float64(m.D)), int(math.Round(angle/(math.Pi/2))) & 3
}

// isBold goes by the font's name, which is truer than the weight it declares.
func (t *textPage) isBold(index int) bool {
	font, err := t.FPDFText_GetFontInfo(&requests.FPDFText_GetFontInfo{TextPage: t.ref, Index: index})
	if err != nil {
		return false
	}
	name := strings.ToLower(font.FontName)
	return slices.ContainsFunc([]string{"bold", "black", "heavy", "demi", "-medi", "cmbx"}, func(weight string) bool {
		return strings.Contains(name, weight) && !strings.Contains(name, "medium")
	})
}
