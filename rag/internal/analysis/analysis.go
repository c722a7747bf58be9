// Package analysis turns text in any script into sentences and search terms,
// with no language setting.
package analysis

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// Version changes whenever the same text would give other terms or passages,
// so that stored indexes are rebuilt.
const Version = 1

// A Term is the hash of something that can be searched for. Zero is no term.
type Term uint32

// A Token is a word or, in a script written without spaces, one position in the text.
type Token struct {
	// Text is in lower case and has no accents.
	Text string
	// Stem is shared by a word's inflections.
	Stem Term
	// Variant is a second way to match: a word's first letters, which stand in
	// for a stemmer in every language, or a longer run of unspaced characters.
	Variant Term
	// Accented is the spelling with accents, if it has any. In Vietnamese they tell words apart.
	Accented Term
	// Unspaced marks a token that is not a whole word.
	Unspaced bool
}

// Terms lists what the token is indexed under. Some entries may be zero.
func (t Token) Terms() [3]Term { return [3]Term{t.Stem, t.Variant, t.Accented} }

// Stemming costs far more than a look-up, and a few words make up most text.
const rememberedWords = 1 << 15

type vocabulary map[string]Token

var vocabularies = sync.Pool{New: func() any { return vocabulary{} }}

// Tokens returns the tokens of text in order.
func Tokens(text string) []Token { return AppendTokens(nil, text) }

// AppendTokens is like Tokens, but reuses the room in tokens.
func AppendTokens(tokens []Token, text string) []Token {
	known := vocabularies.Get().(vocabulary)
	defer vocabularies.Put(known)
	for text != "" {
		class, size := nextRun(text)
		switch class {
		case spaced:
			if token := known.token(text[:size]); token.Text != "" {
				tokens = append(tokens, token)
			}
		case ideographic:
			tokens = appendGrams(tokens, characters(text[:size]), 1)
		case clustered:
			tokens = appendGrams(tokens, clusters(text[:size]), 2)
		}
		text = text[size:]
	}
	return tokens
}

func (v vocabulary) token(word string) Token {
	token, ok := v[word]
	if !ok {
		if len(v) == rememberedWords {
			clear(v)
		}
		word = strings.Clone(word) // or the map would keep the whole text alive
		token = wordToken(word)
		v[word] = token
	}
	return token
}

// class says how a character takes part in words.
type class int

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

func classOf(r rune) class {
	switch {
	case r < utf8.RuneSelf:
		if lower := r | 0x20; 'a' <= lower && lower <= 'z' || isDigit(byte(r)) {
			return spaced
		}
		return separator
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

// The kinds of term are hashed apart, so that a prefix never matches a stem.
const (
	stemTerm = iota + 1
	prefixTerm
	accentedTerm
)

// hash is FNV-1a, spelled out because hash/fnv would allocate for every term.
func hash(kind uint32, parts ...string) Term {
	const offset, prime = 2166136261, 16777619
	h := (offset ^ kind) * prime
	for _, part := range parts {
		for i := range len(part) {
			h = (h ^ uint32(part[i])) * prime
		}
	}
	return Term(max(h, 1))
}
