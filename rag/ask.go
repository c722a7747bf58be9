package rag

import (
	"context"
	"errors"
	"fmt"

	"github.com/satchel/satchel/filestore"
)

// maxQuestionBytes leaves room for a pasted paragraph, and for the sources beside it.
const maxQuestionBytes = 4 << 10

// A Question is something to answer from the files.
type Question struct {
	Text string
	// History is the conversation so far, oldest first. Only its end is used.
	History []Exchange
	Filter  filestore.Filter
	Progress
}

// An Exchange is an earlier question and the Text of its answer.
type Exchange struct {
	Question string `json:"question"`
	Answer   string `json:"answer"`
}

// Progress hears how an answer is coming along. Either function may be nil.
// They are called one at a time, and should return at once. To stop, cancel the context.
type Progress struct {
	// Status gets a short line of plain text, such as "Searching your files…".
	Status func(line string)
	// Markdown gets all that has been written and checked so far. It only ever
	// grows, and the answer's Markdown starts with it.
	Markdown func(soFar string)
}

func (p Progress) status(line string) {
	if p.Status != nil {
		p.Status(line)
	}
}

// Ask answers a question from the files that scope may see. With a chat model
// the answer is written; without one, or if it fails, the answer quotes.
func (e *Engine) Ask(ctx context.Context, scope filestore.Scope, question Question) (Answer, error) {
	if len(question.Text) > maxQuestionBytes {
		return Answer{}, fmt.Errorf("%w: the question has %d bytes: shorten it to %d, and send long text as a file",
			filestore.ErrInvalid, len(question.Text), maxQuestionBytes)
	}
	if e.chat == nil {
		return e.addQuoted(ctx, scope, question, Answer{})
	}
	written, err := e.write(ctx, scope, question)
	return e.orElse(ctx, written, err, func(begun Answer) (Answer, error) { return e.addQuoted(ctx, scope, question, begun) })
}

// orElse finishes by quoting an answer that the model failed at. What was shown of it stays.
func (e *Engine) orElse(ctx context.Context, written Answer, err error, quote func(begun Answer) (Answer, error)) (Answer, error) {
	failure, modelFailed := errors.AsType[*ModelError](err)
	switch {
	case ctx.Err() != nil:
		return Answer{}, ctx.Err()
	case !modelFailed:
		return written, err
	}
	e.log.WarnContext(ctx, "quoting in place of a written answer", "error", failure)
	if written.Markdown != "" {
		written.say("…")
	}
	answer, err := quote(written)
	answer.ModelFailure = failure.Reason
	answer.say("I could only quote, because " + failure.Error() + ".")
	return answer, err
}
