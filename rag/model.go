package rag

import (
	"context"
	"errors"
)

// A ChatModel writes text. Package adapters/openai has one.
type ChatModel interface {
	// Chat continues a conversation, passing the reply to write piece by piece.
	// It stops if write fails, and returns that error. A reply that was cut short is an error too.
	Chat(ctx context.Context, messages []Message, write func(piece string) error) error
}

// A Message is one turn of a conversation with a ChatModel.
type Message struct {
	Role Role
	Text string
}

// A Role says whose a Message is.
type Role string

// The roles of a conversation.
const (
	RoleSystem    Role = "system"
	RoleUser      Role = "user"
	RoleAssistant Role = "assistant"
)

// An Embedder turns text into vectors that are close when the meaning is. Package adapters/openai has one.
type Embedder interface {
	// Model names the model. Vectors stored under another name are made again.
	Model() string
	// Embed returns one vector for each text, in order.
	Embed(ctx context.Context, texts []string) ([][]float32, error)
}

// A ModelError is a model's failure with a reason fit to show to a user and to
// log. The text of other errors is shown to nobody, as it may repeat a prompt.
type ModelError struct {
	// Reason completes the sentence "The model could not be used: ...".
	Reason string
	Err    error
}

func (e *ModelError) Error() string { return "the model could not be used: " + e.Reason }

func (e *ModelError) Unwrap() error { return e.Err }

func asModelError(err error) *ModelError {
	if failure, ok := errors.AsType[*ModelError](err); ok {
		return failure
	}
	return &ModelError{Reason: "it gave no reply", Err: err}
}
