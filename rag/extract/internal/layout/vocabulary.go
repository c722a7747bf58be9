package layout

import (
	"hash/maphash"
	"strings"
	"unicode"
)

// vocabulary holds the words of a document. It tells the hyphen that only breaks
// "manage-ment" from the one that belongs to "long-term", in any language.
type vocabulary struct {
	seed  maphash.Seed
	words map[uint64]struct{}
}

func isWordBreak(r rune) bool { return !unicode.IsLetter(r) && r != '-' && r != '\u00AD' }

func (v vocabulary) hash(word string) uint64 { return maphash.String(v.seed, strings.ToLower(word)) }

func (v vocabulary) learn(text string) {
	const most = 1 << 20
	for word := range strings.FieldsFuncSeq(text, isWordBreak) {
		if len(word) < 3 || len(v.words) > most {
			continue
		}
		v.words[v.hash(word)] = struct{}{}
		if head, tail, isCompound := strings.Cut(word, "-"); isCompound {
			v.words[v.hash(head)], v.words[v.hash(tail)] = struct{}{}, struct{}{}
		}
	}
}

func (v vocabulary) has(word string) bool {
	_, ok := v.words[v.hash(word)]
	return ok
}

// rejoin resolves the marks in text.
func (v vocabulary) rejoin(text string) string {
	text = resolve(text, SoftHyphen, func(head, tail string) string {
		if v.keepsHyphen(head, tail) {
			return "-"
		}
		return ""
	})
	return resolve(text, string(SpaceOrF), func(head, tail string) string {
		if v.has(head + "f" + tail) {
			return "f"
		}
		return " "
	})
}

// resolve replaces each mark according to the letters on either side of it.
func resolve(text, mark string, choose func(head, tail string) string) string {
	parts := strings.Split(text, mark)
	for i, before := range parts[:len(parts)-1] {
		head := before[len(strings.TrimRightFunc(before, isWordPart)):]
		tail := strings.TrimSuffix(parts[i+1], strings.TrimLeftFunc(parts[i+1], isWordPart))
		parts[i] += choose(head, tail)
	}
	return strings.Join(parts, "")
}

func isWordPart(r rune) bool { return !isWordBreak(r) }

func (v vocabulary) keepsHyphen(head, tail string) bool {
	switch {
	case head == "" || tail == "" || v.has(head+"-"+tail):
		return true
	case v.has(head + tail):
		return false
	}
	capitalised := !startsLower(tail) && strings.ToUpper(head+tail) != head+tail
	return capitalised || strings.Contains(head+tail, "-") || len(head) > 3 && len(tail) > 3 && v.has(head) && v.has(tail)
}
