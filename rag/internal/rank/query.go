// Package rank reads candidate passages closely: it matches words that are only
// alike, rewards phrases, and finds the sentences that answer best.
package rank

import (
	"slices"

	"github.com/satchel/satchel/rag/internal/analysis"
	"github.com/satchel/satchel/rag/internal/index"
)

const (
	askingWeight = 0.1
	variantPart  = 0.4
	accentPart   = 0.4
	gramLetters  = 4
	leastAlike   = 0.3
)

// mostTokens bounds the work that a pasted page can cause.
const mostTokens = 256

// A Query is a question prepared for matching. It is not safe for concurrent use.
type Query struct {
	words []word
	terms []index.Term
	// total is the weight of the words that say what the question is about.
	total float32
	vague bool

	byTerm  map[analysis.Term][]match // for unspaced text
	byGram  map[string][]int
	matches map[spelling][]match
	phrases map[[2]int]bool
	tokens  []analysis.Token
}

// A word is one distinct token of the question.
type word struct {
	analysis.Token
	weight float32
	grams  int
	asking bool
}

type spelling struct {
	text     string
	accented analysis.Term
}

// A match says how much a token of the text is like a word of the question, from 0 to 1.
type match struct {
	word     int
	likeness float32
}

// Parse prepares text, weighing each term by its rarity.
func Parse(text string, rarity func(analysis.Term) float32) *Query {
	tokens := analysis.Tokens(text)
	tokens = tokens[:min(len(tokens), mostTokens)]
	asking := analysis.Asking(tokens)
	vague := !slices.Contains(asking, false)
	if vague {
		clear(asking) // "to be or not to be"
	}
	q := &Query{
		vague:  vague,
		byTerm: map[analysis.Term][]match{}, byGram: map[string][]int{},
		matches: map[spelling][]match{}, phrases: map[[2]int]bool{},
	}
	previous := -1
	for i, token := range tokens {
		if token.Unspaced {
			q.add(analysis.Token{Stem: token.Stem, Unspaced: true}, asking[i], rarity)
			if token.Variant != 0 {
				q.add(analysis.Token{Stem: token.Variant, Unspaced: true}, asking[i] || i+1 < len(asking) && asking[i+1], rarity)
			}
			previous = -1
			continue
		}
		current := q.add(token, asking[i], rarity)
		if previous >= 0 {
			q.phrases[[2]int{previous, current}] = true
		}
		previous = current
	}
	return q
}

// add returns the number of the token's word, which it adds unless the question had it before.
func (q *Query) add(token analysis.Token, asking bool, rarity func(analysis.Term) float32) int {
	n := slices.IndexFunc(q.words, func(w word) bool { return w.Stem == token.Stem && w.Accented == token.Accented })
	if n >= 0 {
		return n
	}
	n = len(q.words)
	w := word{Token: token, asking: asking}
	left := float32(1)
	if asking {
		left = askingWeight
	}
	// The word's terms share one vote.
	for _, part := range []index.Term{{Term: token.Accented, Weight: accentPart}, {Term: token.Variant, Weight: variantPart}, {Term: token.Stem, Weight: 1}} {
		if part.Term != 0 {
			share := left * part.Weight
			left -= share
			term := index.Term{Term: part.Term, Weight: share * rarity(part.Term)}
			q.terms = append(q.terms, term)
			w.weight += term.Weight
		}
	}
	if token.Unspaced {
		q.byTerm[token.Stem] = []match{{n, 1}}
	} else if token.Variant != 0 && !asking {
		for gram := range grams(token.Text) {
			if !slices.Contains(q.byGram[gram], n) {
				q.byGram[gram] = append(q.byGram[gram], n)
				w.grams++
			}
		}
	}
	if !asking {
		q.total += w.weight
	}
	q.words = append(q.words, w)
	return n
}

// Vague reports that the question has only the words of asking, as "how much is it?" has.
func (q *Query) Vague() bool { return q.vague }

// Terms returns what to look up in the index.
func (q *Query) Terms() []index.Term { return q.terms }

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
	for n, w := range q.words {
		var likeness float32
		switch {
		case w.Stem == token.Stem && w.Accented != 0 && w.Accented != token.Accented && w.Text == token.Text:
			likeness = 1 - accentPart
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

// grams yields the runs of gramLetters letters in a word, whose start counts as a letter.
func grams(word string) func(yield func(string) bool) {
	return func(yield func(string) bool) {
		word := " " + word
		starts := make([]int, 0, 32)
		for i := range word {
			starts = append(starts, i)
		}
		starts = append(starts, len(word))
		for i := gramLetters; i < len(starts); i++ {
			if !yield(word[starts[i-gramLetters]:starts[i]]) {
				return
			}
		}
	}
}
