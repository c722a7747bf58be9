package teamstest

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/satchel/satchel/bot"
)

const streamLife = 2 * time.Minute

// stream is a message under the streaming protocol.
type stream struct {
	message  *Message
	sequence int
	lastSent time.Time
	stopped  bool
}

func (st *stream) open() bool {
	return st != nil && st.message.streaming && time.Since(st.message.Sent) < streamLife
}

func streamRefusal(message string) response {
	return errorResponse(http.StatusForbidden, "ContentStreamNotAllowed", message)
}

func (s *Server) serveStream(c *conversation, act *botActivity) response {
	info := act.streamInfo()
	if err := checkStreamShape(act, info); err != nil {
		return s.violation(http.StatusBadRequest, "BadRequest", "%v", err)
	}
	if info.StreamID == "" {
		return s.openStream(c, act, info)
	}
	st := c.stream
	switch {
	case st == nil || st.message.ID != info.StreamID:
		return s.violation(http.StatusBadRequest, "BadRequest", "the stream %q is not the chat's current one", info.StreamID)
	case st.stopped:
		return streamRefusal("Content stream was canceled by user.")
	case !st.message.streaming:
		return streamRefusal("Content stream is not allowed on an already completed streamed message.")
	case !st.open():
		return streamRefusal("Content stream finished due to exceeded streaming time.")
	case !s.options.NoRateLimits && time.Since(st.lastSent) < time.Second:
		return errorResponse(http.StatusTooManyRequests, "Throttled", "One request a second.").retryAfter(time.Second)
	case info.StreamType != "informative" && !strings.HasPrefix(act.Text, st.message.Text):
		return s.violation(http.StatusForbidden, "ContentStreamNotAllowed", "streamed text may only grow")
	case info.StreamType == "final" || info.StreamSequence > st.sequence: // a repeat is dropped
		st.advance(act, info)
	}
	return jsonResponse(http.StatusAccepted, object{})
}

func (s *Server) openStream(c *conversation, act *botActivity, info *entity) response {
	switch {
	case c.scope != bot.ScopePersonal:
		return s.violation(http.StatusForbidden, "ContentStreamNotAllowed", "streaming works in a personal chat only")
	case info.StreamSequence != 1:
		return s.violation(http.StatusBadRequest, "BadRequest", "a stream must begin with sequence number 1")
	case s.options.NoStreaming || c.stream.open(): // a killed bot can leave one open
		return streamRefusal("Content stream is not allowed.")
	}
	c.stream = &stream{message: s.addMessage(c)}
	c.stream.advance(act, info)
	return jsonResponse(http.StatusCreated, object{"id": c.stream.message.ID})
}

func (st *stream) advance(act *botActivity, info *entity) {
	st.sequence, st.lastSent = info.StreamSequence, time.Now()
	if info.StreamType == "final" {
		st.message.show(act)
		return
	}
	st.message.streaming = true
	st.message.Drafts = append(st.message.Drafts, act.Text)
	if info.StreamType == "streaming" {
		st.message.Text = act.Text
	}
}

func checkStreamShape(act *botActivity, info *entity) error {
	final := info.StreamType == "final"
	switch {
	case !final && info.StreamType != "informative" && info.StreamType != "streaming":
		return fmt.Errorf("%q is no streamType", info.StreamType)
	case final != (act.Type == "message") || final != (info.StreamSequence == 0):
		return errors.New("a stream is numbered typing activities, then one message without a number")
	case !final && (act.Text == "" || len(act.Attachments) > 0 || len(act.entities(typeMessage)) > 0):
		return errors.New("a stream's updates hold text, and only its final message anything else")
	case info.StreamType == "informative" && utf16Length(act.Text) > 1000:
		return errors.New("an informative update has more than 1,000 characters")
	case slices.ContainsFunc(act.claims(), func(c claim) bool { return c.Appearance.Text != "" }):
		return errors.New("a streamed message cannot have citations that open a card")
	}
	return nil
}
