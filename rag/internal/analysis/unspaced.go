package analysis

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// appendGrams gives each position of an unspaced run two terms: the n units
// that start there, and one more. Words are found without a dictionary, since
// their grams match wherever they stand.
func appendGrams(tokens []Token, units []string, n int) []Token {
	n = min(n, len(units))
	for i := 0; n > 0 && i+n <= len(units); i++ {
		token := Token{Text: units[i], Stem: hash(stemTerm, units[i:i+n]...), Unspaced: true}
		if i+n < len(units) {
			token.Variants[0] = hash(stemTerm, units[i:i+n+1]...)
		}
		tokens = append(tokens, token)
	}
	return tokens
}

func characters(run string) []string {
	return strings.Split(strings.Map(func(r rune) rune {
		if classOf(r) == attached {
			return -1
		}
		return r
	}, norm.NFKC.String(run)), "")
}

// clusters keeps each letter with its vowel and tone marks.
func clusters(run string) []string {
	run = strings.ReplaceAll(run, "\u0e4d\u0e32", "\u0e33") // PDFs split this Thai vowel in two
	units := make([]string, 0, len(run)/3)
	start := 0
	for i, r := range run {
		if i > 0 && classOf(r) != attached {
			units = append(units, run[start:i])
			start = i
		}
	}
	return append(units, run[start:])
}
