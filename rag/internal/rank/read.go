package rank

import (
	"slices"

	"github.com/satchel/satchel/rag/internal/analysis"
)

const (
	sentenceShare = 0.3 // of the best sentence's score, that goes to its passage
	// A sentence often says "it" for what the one before it, a heading or the file's name has named.
	carriedShare = 0.5
	contextShare = 0.7
	// A sentence this wide scores half, since it has more chances to match.
	halvingWidth = 2500
)

// A Reading is what a close look at one passage found.
type Reading struct {
	// Score is on the scale of the index's scores, and adds to them.
	Score float32
	// Coverage is the share, by weight, of the question's subject that the passage and its context mention.
	Coverage float32
	// Mentioned is how many of the subject's words they mention, of Subject in all.
	Mentioned, Subject float32
	Sentences          []Sentence
}

// A Sentence is a part of a passage, and how well it matches.
type Sentence struct {
	analysis.Span
	Score float32
}

// Read scores a passage, given its context: the file's name and the headings above it.
func (q *Query) Read(context, text string) (reading Reading) {
	// Each holds how well some text matches each word.
	n := len(q.words)
	room := make([]float32, 4*n)
	given, anywhere, before, current := room[:n], room[n:2*n], room[2*n:3*n], room[3*n:]

	givenPairs := q.scan(context, given)
	copy(anywhere, given)
	for _, span := range analysis.Sentences(text) {
		clear(current)
		var score float32
		for _, p := range q.scan(span.Of(text), current) {
			if a, b := p[0], p[1]; !slices.Contains(givenPairs, p) {
				score += q.pairShare * current[a] * current[b] * (q.words[a].weight + q.words[b].weight) / 2
			}
		}
		for i := range q.words {
			score += q.words[i].weight * max(current[i], carriedShare*before[i], contextShare*given[i])
			anywhere[i] = max(anywhere[i], current[i])
		}
		score /= 1 + float32(analysis.Width(span.Of(text)))/halvingWidth
		reading.Sentences = append(reading.Sentences, Sentence{span, score})
		reading.Score = max(reading.Score, sentenceShare*score)
		before, current = current, before
	}
	reading.cover(q.words, anywhere)
	return reading
}

func (r *Reading) cover(words []word, found []float32) {
	var total float32
	for i, w := range words {
		if !w.asking {
			total += w.weight
			r.Coverage += w.weight * found[i]
			r.Mentioned += found[i]
			r.Subject++
		}
	}
	if total > 0 {
		r.Coverage /= total
	}
}

// scan records in found how well text matches each word, and returns the question's pairs that it has.
func (q *Query) scan(text string, found []float32) (pairs []pair) {
	q.tokens = analysis.AppendTokens(q.tokens[:0], text)
	var previous []match
	for _, token := range q.tokens {
		var matches []match
		if token.Unspaced {
			matches = q.byTerm[token.Stem]
			for _, run := range q.byTerm[token.Variants[0]] {
				found[run.word] = 1
			}
		} else {
			matches = q.match(token)
		}
		for _, m := range matches {
			found[m.word] = max(found[m.word], m.likeness)
			for _, first := range previous {
				if p := (pair{first.word, m.word}); q.phrases[p] && !slices.Contains(pairs, p) {
					pairs = append(pairs, p)
				}
			}
		}
		previous = matches
	}
	return pairs
}
