package ask

import (
	"encoding/json"
	"fmt"

	"github.com/satchel/satchel/adapters/internal/api"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag"
)

const eventStream = "text/event-stream"

type line struct {
	Text string `json:"text"`
}

// stream sends status and delta events, and then one answer or error event. The deltas add up to the answer's Markdown.
// What fails before the first event is refused with its HTTP status instead.
func stream(c *api.Call, scope filestore.Scope, question rag.Question) error {
	sent := 0
	question.Status = func(status string) { send(c, "status", line{status}) }
	question.Markdown = func(soFar string) {
		if len(soFar) > sent {
			send(c, "delta", line{soFar[sent:]})
			sent = len(soFar)
		}
	}
	answer, err := c.Ask(scope, question)
	if err != nil {
		if c.Response().Committed {
			send(c, "error", failureOf(api.Explain(err)))
		}
		return err
	}
	question.Markdown(answer.Markdown)
	send(c, "answer", answer)
	return nil
}

// send ignores a failure to write: it means that the caller has gone, which also cancels the answer.
func send[T line | failure | api.Answer](c *api.Call, event string, data T) {
	c.Header().Set("Content-Type", eventStream)
	c.Header().Set("X-Accel-Buffering", "no") // or nginx holds the events back
	text, _ := json.Marshal(data)
	fmt.Fprintf(c.Response(), "event: %s\ndata: %s\n\n", event, text)
	c.Response().Flush()
}
