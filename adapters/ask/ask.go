// Package ask serves POST /v1/ask, which answers a question from a Satchel store
// with citations, as JSON or as server-sent events.
package ask

import (
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/satchel/satchel/adapters/internal/api"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag"
)

// Config is the same for all of Satchel's APIs. It needs a Store and an Engine; docs/apis.md lists the rest.
type Config = api.Config

// Mount adds the route to a server.
func Mount(e *echo.Echo, config Config) {
	api.NewRouter(e, config, writeError, "/v1/ask").Read("POST /v1/ask", ask)
}

type failure struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
}

func failureOf(refusal *api.Error) failure { return failure{refusal.Status, refusal.Message} }

func writeError(c *api.Call, refusal *api.Error) error {
	return c.Reply(refusal.Status, failureOf(refusal))
}

type request struct {
	Question string        `json:"question"`
	Tags     api.TagFilter `json:"tags"`
	Stream   bool          `json:"stream"`
	// Either of these takes the place of the library.
	UserReference  *string `json:"userReference"`
	ConversationID *string `json:"conversationId"`
}

func (r request) scope(c *api.Call) (filestore.Scope, error) {
	switch {
	case r.UserReference != nil && r.ConversationID != nil:
		return filestore.Scope{}, api.Invalid("conversationId", "give this or userReference, not both")
	case r.UserReference != nil:
		return c.User(*r.UserReference)
	case r.ConversationID != nil:
		return c.Conversation(*r.ConversationID)
	}
	return c.Library, nil
}

func ask(c *api.Call) error {
	in, err := api.Decode[request](c)
	if err != nil {
		return err
	}
	if strings.TrimSpace(in.Question) == "" {
		return api.Missing("question")
	}
	scope, err := in.scope(c)
	if err != nil {
		return err
	}
	question := rag.Question{Text: in.Question, Filter: filestore.Filter{Tags: in.Tags}}
	if in.Stream || strings.Contains(c.Request().Header.Get("Accept"), eventStream) {
		return api.Blame("question", stream(c, scope, question), filestore.ErrInvalid)
	}
	answer, err := c.Ask(scope, question)
	if err != nil {
		return api.Blame("question", err, filestore.ErrInvalid)
	}
	return c.OK(answer)
}
