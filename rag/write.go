package rag

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag/internal/analysis"
)

const (
	// mostRounds bounds the model's searches and attempts at SQL, and so the cost of a question.
	mostRounds  = 3
	mostSources = 16
)

// A writer has the model answer one question. The model chooses what to search
// for, but never where: the scope and the filter are the asker's.
type writer struct {
	*Engine
	scope    filestore.Scope
	question Question

	searches [][]match // the matches of each search, latest first
	books    []book
	feedback []Message // the model's requests, and what came of them
}

// write returns a *ModelError together with whatever has been shown already.
func (e *Engine) write(ctx context.Context, scope filestore.Scope, question Question) (Answer, error) {
	question.status("Searching your files…")
	query, err := e.standalone(ctx, question)
	if err != nil {
		return Answer{}, err
	}
	w := &writer{Engine: e, scope: scope, question: question}
	anyFiles, err := w.search(ctx, query)
	if err != nil {
		return Answer{}, err
	}
	if !anyFiles {
		return notFound(), nil
	}
	for round := 1; round <= mostRounds; round++ {
		messages, sources := w.prompt(round == mostRounds)
		answer, request, err := e.stream(ctx, messages, question.Progress, sources)
		if err != nil || request == "" {
			return answer, err
		}
		if answer, done, err := w.grant(ctx, request); done || err != nil {
			return answer, err
		}
	}
	if last := w.feedback[len(w.feedback)-2].Text; sqlRequest.MatchString(last) {
		return Answer{}, &ModelError{Reason: "it wrote no query that works on this table"}
	}
	return notFound(), nil
}

func notFound() (answer Answer) {
	answer.sayNotFound()
	return answer
}

// standalone turns a follow-up into a question that can be searched for alone.
func (e *Engine) standalone(ctx context.Context, question Question) (string, error) {
	if len(question.History) == 0 {
		return question.Text, nil
	}
	var transcript strings.Builder
	for _, message := range append(recent(question.History, e.tokenBudget/4), Message{RoleUser, clip(question.Text, e.tokenBudget/4)}) {
		transcript.WriteString(string(message.Role) + ": " + message.Text + "\n")
	}
	rewritten, err := e.complete(ctx, rewritePrompt, transcript.String())
	return cmp.Or(rewritten, question.Text), err
}

func (w *writer) search(ctx context.Context, query string) (anyFiles bool, err error) {
	found, err := w.retrieve(ctx, w.scope, w.question.Filter, query, shortlist)
	if err != nil {
		return false, err
	}
	w.searches = slices.Insert(w.searches, 0, found.matches)
	books, err := w.findBooks(ctx, found)
	for _, b := range books { // Earlier books keep their numbers.
		if len(w.books) <= mostBooks && !slices.ContainsFunc(w.books, func(other book) bool { return other.content == b.content }) {
			w.books = append(w.books, b)
		}
	}
	return len(found.corpus.Newest(1)) > 0, err
}

// prompt fits the conversation, the tables and as many of the best passages as there is room for into the budget.
func (w *writer) prompt(last bool) (messages []Message, sources []source) {
	var material strings.Builder
	for i, b := range w.books {
		material.WriteString(fence(fmt.Sprintf(`tables n="%d"`, i+1), "From "+analysis.Shorten(b.file, 80), b.schema(w.tokenBudget/4/len(w.books))))
	}
	asked := "\nQuestion: " + clip(w.question.Text, w.tokenBudget/8)
	messages = append([]Message{{RoleSystem, answerPrompt}}, recent(w.question.History, w.tokenBudget/8)...)
	feedback := slices.Clone(w.feedback)
	if last {
		feedback[len(feedback)-1].Text += "\n" + lastRound
	}
	room := w.tokenBudget - tokens(material.String()+asked)
	for _, message := range slices.Concat(messages, feedback) {
		room -= tokens(message.Text)
	}
	for _, s := range w.candidates() {
		if text := s.fenced(len(sources) + 1); len(sources) < mostSources && tokens(text) <= room {
			material.WriteString(text)
			sources, room = append(sources, s), room-tokens(text)
		}
	}
	return slices.Concat(messages, []Message{{RoleUser, material.String() + asked}}, feedback), sources
}

// candidates takes the searches' passages in turns, and each text once however many files have it.
func (w *writer) candidates() (sources []source) {
	for rank := range shortlist {
		for _, matches := range w.searches {
			if rank < len(matches) && !slices.ContainsFunc(sources, func(s source) bool { return s.passage.Text == matches[rank].passage.Text }) {
				sources = append(sources, matches[rank].source())
			}
		}
	}
	return sources
}

var sqlRequest = regexp.MustCompile("(?is)^SQL *(\\d*) *:[\\s*]*(?:```(?:sql)?)?(.*?)(?:```.*)?$")

// grant does what the model asked for, and reports whether that settles the question.
func (w *writer) grant(ctx context.Context, request string) (answer Answer, done bool, err error) {
	outcome := "The sources above now include what that search found."
	if words, ok := strings.CutPrefix(request, searchRequest); ok {
		if len(w.searches) < mostRounds {
			w.question.status("Searching with other words…")
			words, _, _ = strings.Cut(strings.TrimSpace(words), "\n")
			_, err = w.search(ctx, words)
		}
	} else if parts := sqlRequest.FindStringSubmatch(request); parts == nil {
		return notFound(), true, nil
	} else if n, _ := strconv.Atoi(cmp.Or(parts[1], "1")); n < 1 || n > len(w.books) {
		outcome = "There are no <tables> with that number."
	} else {
		w.question.status("Calculating over " + w.books[n-1].file + "…")
		answer, err = w.calculate(ctx, w.books[n-1], strings.TrimSpace(parts[2]))
		if _, mendable := errors.AsType[queryError](err); !mendable {
			return answer, true, err
		}
		outcome, err = "That query failed: "+err.Error(), nil
	}
	w.feedback = append(w.feedback, Message{RoleAssistant, clip(request, w.tokenBudget/16)}, Message{RoleUser, clip(outcome, 60)})
	return Answer{}, false, err
}
