package bottest

import (
	"slices"
	"strings"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/internal/cardjson"
)

// Message is a message that the bot has sent.
type Message struct {
	ID bot.MessageID
	bot.Message

	revision int // of the platform, at the message's last change
}

// String returns what the user reads: the text, the text of the cards, and the name of any file.
func (m Message) String() string {
	lines := append([]string{m.Text}, cardjson.Read(m.Cards).Lines...)
	if m.Offer != nil {
		lines = append(lines, m.Offer.Name)
	}
	if m.File != nil {
		lines = append(lines, m.File.Name)
	}
	return strings.TrimPrefix(strings.Join(lines, "\n"), "\n")
}

func (m Message) shows(texts []string) bool {
	shown := m.String()
	return !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(shown, text) })
}

// Messages are messages in the order in which they were first sent.
type Messages []Message

// String returns what the user reads, each message on a new line.
func (ms Messages) String() string {
	texts := make([]string, len(ms))
	for i, m := range ms {
		texts[i] = m.String()
	}
	return strings.Join(texts, "\n")
}

// Last returns the last message, or the zero Message if there is none.
func (ms Messages) Last() Message {
	if len(ms) == 0 {
		return Message{}
	}
	return ms[len(ms)-1]
}
