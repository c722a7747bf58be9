package eval

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/satchel/satchel/rag"
)

// A measure scores the outcome of a question from 0 to 1, if the question has the labels that it needs.
// Text is budgeted, so that longer passages or answers gain nothing.
type measure struct {
	name, meaning string
	applies       func(Question) bool
	score         func(Question, []rag.Hit, rag.Answer) float64
}

func answerable(q Question) bool { return len(q.Files) > 0 }
func hasAnswers(q Question) bool { return answerable(q) && len(q.Answers) > 0 }

var measures = []measure{
	{"ndcg@10", "the right files are found first", answerable, ndcg},
	{"page@5000", "a right page starts within the first 5,000 characters found",
		func(q Question) bool { return answerable(q) && len(q.Pages) > 0 },
		func(q Question, hits []rag.Hit, _ rag.Answer) float64 {
			return one(slices.ContainsFunc(within(hits, 5000), func(hit rag.Hit) bool {
				return q.labels(hit.File) && slices.Contains(q.Pages, cmp.Or(hit.Passage.Page, hit.Passage.Slide))
			}))
		}},
	{"answer@1000", "the answer is within the first 1,000 characters found", hasAnswers,
		func(q Question, hits []rag.Hit, _ rag.Answer) float64 {
			return one(slices.ContainsFunc(within(hits, 1000), func(hit rag.Hit) bool { return q.labels(hit.File) && q.answeredBy(hit.Passage.Text) }))
		}},
	{"ask@400", "the answer is within the first 400 characters of the reply", hasAnswers,
		func(q Question, _ []rag.Hit, answer rag.Answer) float64 {
			return one(q.answeredBy(start(answer.Text, 400)))
		}},
	{"cited", "the reply cites a right file", answerable,
		func(q Question, _ []rag.Hit, answer rag.Answer) float64 {
			return one(slices.ContainsFunc(answer.Citations, func(c rag.Citation) bool { return q.labels(c.File) }))
		}},
	{"declined", "a question that the files cannot answer gets no answer",
		func(q Question) bool { return !answerable(q) },
		func(_ Question, _ []rag.Hit, answer rag.Answer) float64 { return one(!answer.Found) }},
}

func one(right bool) float64 {
	if right {
		return 1
	}
	return 0
}

func fold(text string) string { return strings.Join(strings.Fields(strings.ToLower(text)), " ") }

func start(text string, characters int) string {
	runes := []rune(fold(text))
	return string(runes[:min(len(runes), characters)])
}

func (q Question) answeredBy(folded string) bool {
	return slices.ContainsFunc(q.Answers, func(answer string) bool { return strings.Contains(folded, fold(answer)) })
}

// within returns the hits as far as a budget of characters goes, with their text folded.
func within(hits []rag.Hit, budget int) (kept []rag.Hit) {
	for _, hit := range hits {
		if budget <= 0 {
			break
		}
		hit.Passage.Text = start(hit.Passage.Text, budget)
		kept, budget = append(kept, hit), budget-len([]rune(hit.Passage.Text))
	}
	return kept
}

// ndcg is the normalised discounted cumulative gain of the first ten files, each at the rank of its best passage.
func ndcg(q Question, hits []rag.Hit, _ rag.Answer) float64 {
	const depth = 10
	gain := func(rank int) float64 { return 1 / math.Log2(float64(rank+2)) }
	var files []string
	var got, ideal float64
	for _, hit := range hits {
		if len(files) < depth && !slices.Contains(files, hit.File) {
			got += one(q.labels(hit.File)) * gain(len(files))
			files = append(files, hit.File)
		}
	}
	for rank := range min(depth, len(q.Files)) {
		ideal += gain(rank)
	}
	return min(got/ideal, 1)
}
