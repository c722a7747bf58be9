package outline

import (
	"math"
	"slices"

	"github.com/satchel/satchel/rag/internal/analysis"
)

// wholeSentence is the width below which a sentence is likely a label, and counts for less.
const wholeSentence = 80

// Themes finds the sentences that are typical of a file: those with the words it keeps coming back to.
// Show it every passage through Count before asking for any Score.
type Themes struct {
	counts   map[analysis.Term]themeCount
	passages int
}

type themeCount struct{ times, passages int }

// Count takes a passage's text.
func (t *Themes) Count(text string) {
	if t.counts == nil {
		t.counts = map[analysis.Term]themeCount{}
	}
	t.passages++
	stems := subjectStems(text)
	for i, stem := range stems {
		count := t.counts[stem]
		count.times++
		if i == 0 || stems[i-1] != stem {
			count.passages++
		}
		t.counts[stem] = count
	}
}

// Score is higher for a more typical sentence.
func (t *Themes) Score(sentence string) float64 {
	var sum float64
	for _, stem := range slices.Compact(subjectStems(sentence)) {
		// Words that are everywhere are the language's, not the file's.
		if count := t.counts[stem]; count.times > 0 {
			sum += math.Log1p(float64(count.times)) * math.Log1p(float64(t.passages)/float64(count.passages))
		}
	}
	if !analysis.Finished(sentence) {
		sum /= 3
	}
	return sum / math.Pow(float64(max(analysis.Width(sentence), wholeSentence)), 0.8)
}

// subjectStems returns in sorted order the stems of text, less numbers and the little words.
func subjectStems(text string) (stems []analysis.Term) {
	tokens := analysis.Tokens(text)
	for i, little := range analysis.Asking(tokens) {
		if first := tokens[i].Text[0]; !little && (first < '0' || first > '9') {
			stems = append(stems, tokens[i].Stem)
		}
	}
	slices.Sort(stems)
	return stems
}
