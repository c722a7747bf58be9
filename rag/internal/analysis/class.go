package analysis

import (
	"unicode"
	"unicode/utf8"
)

// class says how a character takes part in words.
type class uint8

const (
	separator   class = iota
	spaced            // words end at spaces
	ideographic       // Chinese, Japanese, Korean and emoji: a character has a meaning
	clustered         // Thai and its neighbours: letters, but no spaces between words
	attached          // a mark or joiner, which belongs to the character before it
)

const longestWord = 128 // bytes; anything longer is a hash or an encoding

// nextRun measures the run of one class that text starts with.
func nextRun(text string) (class, int) {
	first, size := utf8.DecodeRuneInString(text)
	run := classOf(first)
	if run == separator || run == attached {
		return separator, size
	}
	for size < len(text) && (run != spaced || size < longestWord) {
		r, width := utf8.DecodeRuneInString(text[size:])
		if c := classOf(r); c != run && c != attached && !insideNumber(text, size) {
			break
		}
		size += width
	}
	return run, size
}

func insideNumber(text string, at int) bool {
	return (text[at] == '.' || text[at] == ',') && at+1 < len(text) && isDigit(text[at-1]) && isDigit(text[at+1])
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// alphabets has the classes up to Vietnamese and Greek, since Unicode's own tables are slow to search.
var alphabets = func() (classes [0x2000]class) {
	for r := range classes {
		classes[r] = classify(rune(r))
	}
	return classes
}()

func classOf(r rune) class {
	switch {
	case int(r) < len(alphabets):
		return alphabets[r]
	case 0x4E00 <= r && r <= 0x9FFF:
		return ideographic
	}
	return classify(r)
}

func classify(r rune) class {
	switch {
	case unicode.IsLetter(r):
		switch {
		case r < 0x0E00:
			return spaced
		case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul) || r == 'ー' || r == 'ｰ':
			return ideographic
		case unicode.In(r, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tibetan):
			return clustered
		case r == 'ﾞ' || r == 'ﾟ':
			return attached
		}
		return spaced
	case unicode.IsMark(r) || r == '\u00ad' || r == '\u200c' || r == '\u200d':
		return attached
	case unicode.IsDigit(r) || '₀' <= r && r <= '₉':
		return spaced
	case 0x1F300 <= r && r <= 0x1FAFF || 0x2600 <= r && r <= 0x27BF:
		return ideographic
	}
	return separator
}
