package rag

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag/internal/analysis"
	"github.com/satchel/satchel/rag/internal/best"
)

const (
	quotedPassages = 5
	mostQuotes     = 3
	quotedWidth    = 400
	// A further sentence is quoted if it scores this share of the best.
	closeSecond = 0.3
	// How much a sentence gains from the passage that it is in.
	passageShare = 1.5
)

// answers reports whether the passage is about the question, by its words or by its meaning.
func (m match) answers() bool { return m.reading.Coverage >= 0.4 || m.nearness >= 0.3 }

// comesClose is as often chance as an answer in other words. No threshold tells them apart, so the reader is told.
func (m match) comesClose() bool { return m.reading.Coverage >= 0.2 && m.reading.Mentioned > 1.5 }

// addQuoted adds to an answer the sentences that match the question best.
func (e *Engine) addQuoted(ctx context.Context, scope filestore.Scope, question Question, answer Answer) (Answer, error) {
	found, err := e.retrieve(ctx, scope, question.Filter, question.Text, shortlist)
	if err == nil && found.query.Vague() && len(question.History) > 0 {
		found, err = e.retrieve(ctx, scope, question.Filter, question.History[len(question.History)-1].Question+" "+question.Text, shortlist)
	}
	if err != nil {
		return Answer{}, err
	}
	leading := found.matches[:min(len(found.matches), quotedPassages)]
	related := slices.ContainsFunc(leading, match.answers)
	if told, err := e.addRows(ctx, &answer, found, related); told || err != nil {
		return answer, err
	}
	switch {
	case related:
		answer.Found = true
		answer.quote(bestQuotes(leading, mostQuotes))
	case slices.ContainsFunc(leading, match.comesClose):
		answer.say("That is probably not in your files. The closest is:")
		answer.quote(bestQuotes(leading, mostQuotes-1))
	default:
		answer.sayNotFound()
	}
	return answer, nil
}

// bestQuotes returns up to n sentences, best first, and starts none past quotedWidth.
func bestQuotes(matches []match, n int) (quotes []Citation) {
	candidates, width := rankSentences(matches), quotedWidth
	for _, candidate := range candidates {
		if len(quotes) == n || width <= 0 || candidate.Score < closeSecond*candidates[0].Score {
			break
		}
		c := candidate.Item
		repeats := slices.ContainsFunc(quotes, func(earlier Citation) bool { return strings.Contains(earlier.Quote, c.Quote) })
		if len(quotes) == 0 || !repeats && !c.scrap() {
			quotes = append(quotes, c)
			width -= utf8.RuneCountInString(c.Quote)
		}
	}
	return quotes
}

func rankSentences(matches []match) (candidates []best.Scored[Citation]) {
	// The passages' scores are put on the scale of the sentences', which a fused ranking does not share.
	var scale float32
	for _, m := range matches {
		for _, sentence := range m.reading.Sentences {
			scale = max(scale, sentence.Score)
		}
	}
	scale = passageShare * max(scale, 0.01) / matches[0].score
	for _, m := range matches {
		for i, sentence := range m.reading.Sentences {
			c := m.source().cite(sentence.Span)
			// A heading only says where the answer is.
			if i+1 == len(m.reading.Sentences) || !slices.Contains(c.Headings, c.Quote) {
				candidates = append(candidates, best.Scored[Citation]{Item: c, Score: sentence.Score + scale*m.score})
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b best.Scored[Citation]) int { return cmp.Compare(b.Score, a.Score) })
	return candidates
}

// scrap reports a few stray words, such as a chart's label, which are worth quoting only if nothing is better.
func (c Citation) scrap() bool {
	return c.Row == 0 && analysis.Width(c.Quote) < 30 && !analysis.Finished(c.Quote)
}
