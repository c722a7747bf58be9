package rag

import (
	"cmp"
	"context"
	"regexp"
	"strings"

	"github.com/satchel/satchel/rag/internal/analysis"
	"github.com/satchel/satchel/rag/internal/grounding"
	"github.com/satchel/satchel/rag/internal/rank"
)

const searchRequest = "SEARCH:"

// Models like to put a remark or a code fence before a request.
var anyRequest = regexp.MustCompile("(?m)^[ `\"*]*((?:" + searchRequest + "|SQL *\\d* *:|NOT_FOUND)(?s:.*))")

// stream has the model reply from sources numbered from 1, and shows the reply as it is checked.
// If the reply is a request instead, nothing is shown and the request is returned.
func (e *Engine) stream(ctx context.Context, messages []Message, progress Progress, sources []source) (_ Answer, requested string, _ error) {
	checker := grounding.New(func(number int) (string, bool) {
		if number < 1 || number > len(sources) {
			return "", false
		}
		s := sources[number-1]
		return s.label() + "\n" + s.passage.Text, true
	})
	var reply strings.Builder
	shown := false
	err := e.converse(ctx, messages, func(piece string) {
		reply.WriteString(piece)
		if checker.Write(piece) && (shown || !anyRequest.MatchString(reply.String())) {
			if shown = true; progress.Markdown != nil {
				progress.Markdown(checker.Markdown())
			}
		}
	})
	if err == nil {
		if parts := anyRequest.FindStringSubmatch(reply.String()); parts != nil && !shown {
			return Answer{}, strings.TrimSpace(parts[1]), nil
		}
		checker.Close()
		shown = checker.Text() != ""
	}
	if !shown {
		return Answer{}, "", cmp.Or[error](err, &ModelError{Reason: "its answer cited nothing in your files"})
	}
	answer := Answer{Text: checker.Text(), Markdown: checker.Markdown(), Found: true, Written: true}
	for _, cited := range checker.Citations() {
		s := sources[cited.Source-1]
		answer.Citations = append(answer.Citations, s.cite(support(cited.Claim, s.passage.Text)))
	}
	return answer, "", err
}

// support finds the sentence of a passage that is most like a claim. The model is never trusted to quote.
func support(claim, passage string) (span analysis.Span) {
	most := float32(-1)
	for _, sentence := range rank.Parse(claim, func(analysis.Term) float32 { return 1 }).Read("", passage).Sentences {
		if sentence.Score > most {
			span, most = sentence.Span, sentence.Score
		}
	}
	return span
}
