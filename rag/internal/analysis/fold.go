package analysis

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Letters that people type for one another, and that Unicode does not decompose.
var lookalikes = map[rune]string{
	'ß': "ss", 'æ': "ae", 'œ': "oe", 'ø': "o", 'đ': "d", 'ð': "d", 'ł': "l", 'ı': "i", 'ς': "σ",
	'ة': "ه", 'ى': "ي", 'ی': "ي", 'ک': "ك", 'ٱ': "ا", 'ـ': "",
	'ँ': "ं",
}

// Fold removes the differences that a searcher does not mean: case, accents,
// ligatures, width and the script of digits.
func Fold(text string) string {
	var out strings.Builder
	out.Grow(len(text))
	for _, r := range norm.NFKD.String(text) {
		r = unicode.ToLower(r)
		if r < unicode.MaxASCII {
			out.WriteByte(byte(r))
		} else if plain, ok := lookalikes[r]; ok {
			out.WriteString(plain)
		} else if unicode.IsDigit(r) {
			out.WriteRune(asciiDigit(r))
		} else if !optional(r) {
			out.WriteRune(r)
		}
	}
	return norm.NFC.String(out.String())
}

// optional tells accents, Hebrew and Arabic vowel points, the nukta and invisible
// joiners from the marks of South and East Asian scripts, which are letters in all but name.
func optional(r rune) bool {
	return r < 0x0900 && unicode.IsMark(r) || r == '\u093c' || unicode.In(r, unicode.Cf, unicode.Variation_Selector)
}

// asciiDigit relies on Unicode keeping each script's digits together, in order from zero.
func asciiDigit(digit rune) rune {
	zero := digit
	for unicode.IsDigit(zero - 1) {
		zero--
	}
	return '0' + (digit-zero)%10
}
