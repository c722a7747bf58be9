package modeltest

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
)

const contextWindow = 16_384 // tokens

// A Chat is the conversation of one request.
type Chat []Message

// A Message is one turn of a Chat.
type Message struct {
	Role, Text string
	Images     [][]byte
}

// Last returns the text of the latest turn.
func (c Chat) Last() string { return c[len(c)-1].Text }

// String returns the text of all turns.
func (c Chat) String() string {
	var all strings.Builder
	for _, message := range c {
		all.WriteString(message.Text + "\n")
	}
	return all.String()
}

// Reply sets how the chat model replies.
func (s *Server) Reply(reply func(Chat) string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.reply = reply
}

// Script gives the chat model's replies in order. The last one is repeated.
func (s *Server) Script(replies ...string) {
	var given atomic.Int64
	s.Reply(func(Chat) string { return replies[min(int(given.Add(1)), len(replies))-1] })
}

// Chats returns the conversations that were replied to.
func (s *Server) Chats() []Chat { return snapshot(s, &s.chats) }

func (s *Server) chat(w http.ResponseWriter, r request, fault Fault) *refusal {
	if r.Model != ChatModel {
		return noSuchModel
	}
	if len(r.Messages) == 0 || !r.Stream {
		return invalid("there are no messages, or stream is not set, which only this stand-in requires")
	}
	chat := make(Chat, len(r.Messages))
	for i, wire := range r.Messages {
		chat[i].Role = wire.Role
		if !slices.Contains([]string{"system", "developer", "user", "assistant"}, wire.Role) || !chat[i].read(wire.Content) {
			return invalid(fmt.Sprintf("messages[%d] has a bad role or content", i))
		}
	}
	if tokens(chat.String()) > contextWindow {
		return &refusal{http.StatusBadRequest, "context_length_exceeded", "the messages are too long"}
	}
	s.mu.Lock()
	s.chats = append(s.chats, chat)
	reply := s.reply
	s.mu.Unlock()
	stream(w, []rune(reply(chat)), fault)
	return nil
}

// read takes content as a string or as parts, and reports whether it is valid.
func (m *Message) read(content json.RawMessage) bool {
	if json.Unmarshal(content, &m.Text) == nil {
		return true
	}
	var parts []struct {
		Type, Text string
		ImageURL   struct{ URL string } `json:"image_url"`
	}
	if json.Unmarshal(content, &parts) != nil {
		return false
	}
	for _, part := range parts {
		if part.Type == "text" {
			m.Text += part.Text
			continue
		}
		kind, encoded, _ := strings.Cut(strings.TrimPrefix(part.ImageURL.URL, "data:image/"), ";base64,")
		image, err := base64.StdEncoding.DecodeString(encoded)
		if err != nil || !slices.Contains([]string{"png", "jpeg", "gif", "webp"}, kind) {
			return false
		}
		m.Images = append(m.Images, image)
	}
	return true
}

// stream sends a few characters at a time, so that pieces end inside words and markers as real ones do.
func stream(w http.ResponseWriter, reply []rune, fault Fault) {
	w.Header().Set("Content-Type", "text/event-stream")
	send := func(choices string) {
		fmt.Fprintf(w, "data: {\"object\":\"chat.completion.chunk\",\"choices\":[%s]}\n\n", choices)
		_ = http.NewResponseController(w).Flush()
	}
	send("") // Azure starts with its filter's verdict on the prompt
	if fault.Cut {
		reply = reply[:len(reply)/2]
	}
	for piece := range slices.Chunk(reply, 3) {
		content, _ := json.Marshal(string(piece))
		send(fmt.Sprintf(`{"index":0,"delta":{"content":%s},"finish_reason":null}`, content))
	}
	if !fault.Cut {
		send(fmt.Sprintf(`{"index":0,"delta":{},"finish_reason":%q}`, cmp.Or(fault.Finish, "stop")))
		fmt.Fprint(w, "data: [DONE]\n\n")
	}
}
