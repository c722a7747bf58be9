package rank

import (
	"github.com/satchel/satchel/rag/internal/analysis"
)

const (
	coverPart    = 0.2
	sentencePart = 0.3
	phrasePart   = 0.3
	carryPart    = 0.3
	contextPart  = 0.7
)

// A Reading is what a close look at one passage found.
type Reading struct {
	// Score is on the scale of the index's scores, and adds to them.
	Score float32
	// Coverage is the share of the question's subject that the passage and its context mention.
	Coverage  float32
	Sentences []Sentence
}

// A Sentence is a part of a passage, and how well it matches.
type Sentence struct {
	analysis.Span
	Score float32
}

// Read scores a passage. Its context, the file's name and the headings above
// it, counts as said in every sentence.
func (q *Query) Read(context, text string) Reading {
	n := len(q.words)
	room := make([]float32, 4*n)
	given, inPassage, before, current := room[:n], room[n:2*n], room[2*n:3*n], room[3*n:]
	q.scan(context, given)
	var reading Reading
	var best float32
	for _, span := range analysis.Sentences(text) {
		clear(current)
		score := phrasePart * q.scan(span.Of(text), current, given...)
		for i, w := range q.words {
			// A sentence often says "it" for what the one before it named.
			score += w.weight * max(current[i], carryPart*before[i], contextPart*given[i])
			inPassage[i] = max(inPassage[i], current[i])
		}
		reading.Sentences = append(reading.Sentences, Sentence{span, score})
		best = max(best, score)
		before, current = current, before
	}
	var covered float32
	for i, w := range q.words {
		if !w.asking {
			covered += w.weight * max(inPassage[i], given[i])
		}
	}
	reading.Score = coverPart*covered + sentencePart*best
	if q.total > 0 {
		reading.Coverage = covered / q.total
	}
	return reading
}

// scan records in found how well text matches each word, and returns the weight of the question's word pairs in it.
func (q *Query) scan(text string, found []float32, given ...float32) (phrases float32) {
	q.tokens = analysis.AppendTokens(q.tokens[:0], text)
	var previous []match
	var seen [][2]int
	for _, token := range q.tokens {
		if token.Unspaced {
			for _, term := range [...]analysis.Term{token.Stem, token.Variant} {
				for _, m := range q.byTerm[term] {
					found[m.word] = 1
				}
			}
			previous = nil
			continue
		}
		matches := q.match(token)
		for _, m := range matches {
			found[m.word] = max(found[m.word], m.likeness)
		next:
			for _, p := range previous {
				pair := [2]int{p.word, m.word}
				if !q.phrases[pair] || given != nil && given[p.word] == 1 && given[m.word] == 1 {
					continue
				}
				for _, s := range seen {
					if s == pair {
						continue next
					}
				}
				seen = append(seen, pair)
				a, b := q.words[p.word].weight, q.words[m.word].weight
				if phraseMin > 0 {
					phrases += min(a, b) * p.likeness * m.likeness
				} else {
					phrases += (a + b) / 2 * p.likeness * m.likeness
				}
			}
		}
		previous = matches
	}
	return phrases
}

const phraseMin = 1

// Mentions returns the share of the question's subject words, however common, that text has.
func (q *Query) Mentions(text string) float32 {
	found := make([]float32, len(q.words))
	q.scan(text, found)
	var mentioned, all float32
	for i, w := range q.words {
		if !w.asking {
			mentioned, all = mentioned+found[i], all+1
		}
	}
	return mentioned / max(all, 1)
}
