package pdf

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/satchel/satchel/rag/extract/internal/layout"
)

// span is a word, as a range of character indexes.
type span struct{ from, to int }

// isLineEndHyphen holds for PDFium's marks, after which it puts no line end.
func isLineEndHyphen(r rune) bool { return r == 0x02 || r == 0xFFFE }

// splitLines yields the words of each line. The slice is reused.
func splitLines(text []rune) iter.Seq[[]span] {
	return func(yield func([]span) bool) {
		var words []span
		from := 0
		endWord := func(to, next int) {
			if from < to {
				words = append(words, span{from, to})
			}
			from = next
		}
		for i, r := range text {
			switch {
			case isLineEndHyphen(r):
				endWord(i+1, i+1)
			case r == ' ' && i+1 < len(text) && isMark(text[i+1]): // The mark's offset passed for a gap.
			case unicode.IsSpace(r) && !isTeXLigature(text, i):
				endWord(i, i+1)
			case i > from && changesDirection(text[i-1], r):
				endWord(i, i)
			}
			if (r == '\n' || isLineEndHyphen(r)) && len(words) > 0 {
				if !yield(words) {
					return
				}
				words = words[:0]
			}
		}
		if endWord(len(text), 0); len(words) > 0 {
			yield(words)
		}
	}
}

func isMark(r rune) bool { return r >= 0x300 && unicode.Is(unicode.Mn, r) }

func changesDirection(a, b rune) bool {
	return layout.RightToLeft(a) != layout.RightToLeft(b) &&
		(unicode.IsLetter(a) || unicode.IsDigit(a)) && (unicode.IsLetter(b) || unicode.IsDigit(b))
}

// TeX's fonts often do not say what their ligatures are, which then come out as
// their places in the font, and they draw an accent as a character of its own.
var (
	texLigatures = map[rune]string{
		0x0B: "ff", 0x0C: "fi", 0x0E: "ffi", 0x0F: "ffl", '↵': "ff",
		0x1B: "ff", 0x1C: "fi", 0x1D: "fl", 0x1E: "ffi", 0x1F: "ffl",
	}
	looseAccents = map[rune]rune{'¨': 0x308, 'ˆ': 0x302, '˜': 0x303, 'ˇ': 0x30C, '˘': 0x306, '˚': 0x30A, '´': 0x301}
)

func isTeXLigature(text []rune, i int) bool {
	r := text[i]
	return (r < ' ' || r == '↵') && i+1 < len(text) && 'a' <= text[i+1] && text[i+1] <= 'z' && texLigatures[r] != ""
}

// spell turns the characters of a word into its text.
func spell(chars []rune) string {
	if !slices.ContainsFunc(chars, func(r rune) bool { return r < ' ' || r > '~' }) {
		return string(chars)
	}
	var b strings.Builder
	for i := 0; i < len(chars); i++ {
		switch r, rest := chars[i], chars[i+1:]; {
		case isLineEndHyphen(r):
			b.WriteString(layout.SoftHyphen)
		case r == void:
		case isTeXLigature(chars, i):
			b.WriteString(texLigatures[r])
		case r == ' ' && len(rest) > 1 && isMark(rest[0]) && layout.RightToLeft(rest[0]): // Reversed, the mark came before its letter.
			b.WriteString(string([]rune{rest[1], rest[0]}))
			i += 2
		case r == ' ' && len(rest) > 0 && isMark(rest[0]):
		case len(rest) > 0 && utf16.IsSurrogate(r):
			b.WriteRune(utf16.DecodeRune(r, rest[0]))
			i++
		case len(rest) > 0 && looseAccents[r] != 0 && unicode.IsLetter(rest[0]) && (r != '´' || strings.ContainsRune("aeiouEı", rest[0])):
			b.WriteString(strings.Replace(string([]rune{rest[0], looseAccents[r]}), "ı", "i", 1))
			i++
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
