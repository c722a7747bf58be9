package rank

import (
	"iter"

	"github.com/satchel/satchel/rag/internal/analysis"
)

const (
	gramLetters = 4
	leastAlike  = 0.3
)

// A match says how much a token of the text is like a word of the question, from 0 to 1.
type match struct {
	word     int
	likeness float32
}

type spelling struct {
	text     string
	accented analysis.Term
}

// match lists the question's words that a whole word of the text is like.
// Shared runs of letters catch compounds, typing errors, and inflections that no stemmer here knows.
func (q *Query) match(token analysis.Token) []match {
	key := spelling{token.Text, token.Accented}
	matches, ok := q.matches[key]
	if ok {
		return matches
	}
	var shared [2 * mostTokens]uint8
	for gram := range grams(token.Text) {
		for _, n := range q.byGram[gram] {
			shared[n]++
		}
	}
	for n := range q.words {
		var likeness float32
		switch w := &q.words[n]; {
		case w.Accented != 0 && w.Accented != token.Accented && w.Text == token.Text:
			if token.Accented == 0 { // typed without accents, rather than another word
				likeness = accentShare
			}
		case w.Stem == token.Stem:
			likeness = 1
		case shared[n] > 0:
			likeness = min(float32(shared[n])/float32(w.grams), 1)
		}
		if likeness >= leastAlike {
			matches = append(matches, match{n, likeness})
		}
	}
	q.matches[key] = matches
	return matches
}

// grams yields the runs of gramLetters letters in a word and, as the start matters most, its first few letters.
func grams(word string) iter.Seq[string] {
	return func(yield func(string) bool) {
		var starts [gramLetters]int // of the latest letters
		letters := 0
		ends := func(at int) bool {
			return letters < gramLetters-1 || yield(word[starts[letters%gramLetters]:at])
		}
		for at := range word {
			if !ends(at) {
				return
			}
			starts[letters%gramLetters] = at
			letters++
		}
		ends(len(word))
	}
}
