// Package bottest tests a bot in memory, with no network and no sleeping: each thing that the user
// does returns once the bot has handled it.
//
// To test the wire as well, use package teamstest.
package bottest

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"testing"
	"time"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/internal/cardjson"
)

// patience is how long a test waits for the bot before it fails.
const patience = 30 * time.Second

// Chat is one user's view of a conversation. Its methods fail the test when they cannot do their job.
type Chat struct {
	Ref  bot.Ref
	User bot.User

	t        testing.TB
	platform *platform
}

// File is a file for the user to send.
type File struct {
	Name    string
	Content []byte
	// Err, if set, is what opening the file fails with, such as [bot.ErrLinkExpired].
	Err error
}

// New runs b until the test ends, and returns a personal chat with it.
func New(t testing.TB, b *bot.Bot) *Chat {
	t.Helper()
	p := newPlatform()
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- b.Run(ctx, p) }()
	select {
	case <-p.running:
	case err := <-ended:
		stop()
		t.Fatalf("bottest: the bot did not start: %v", err)
	}
	t.Cleanup(func() {
		stop()
		if err := <-ended; err != nil {
			t.Errorf("bottest: the bot ended with an error: %v", err)
		}
	})
	return (&Chat{t: t, platform: p}).NewChat(bot.ScopePersonal).As("Ada")
}

// NewChat returns a new conversation of the same user with the same bot.
func (c *Chat) NewChat(scope bot.Scope) *Chat {
	other := *c
	other.Ref = bot.Ref{Adapter: c.platform.Name(), Tenant: "tenant", Conversation: rand.Text(), Scope: scope}
	return &other
}

// As returns the same conversation as seen by the user with that name.
func (c *Chat) As(name string) *Chat {
	other := *c
	other.User = bot.User{ID: "user-" + name, ObjectID: "object-" + name, Name: name}
	return &other
}

// Say sends text and files. Outside a personal chat it mentions the bot.
func (c *Chat) Say(text string, files ...File) Messages {
	c.t.Helper()
	event := bot.Event{Kind: bot.KindMessage, Text: text, Mentioned: c.Ref.Scope != bot.ScopePersonal}
	for _, file := range files {
		event.Files = append(event.Files, c.platform.attach(file))
	}
	return c.Post(event)
}

// Install adds the bot to the conversation.
func (c *Chat) Install() Messages {
	c.t.Helper()
	return c.Post(bot.Event{Kind: bot.KindInstall})
}

// Press presses the first button with that title on a message's cards.
func (c *Chat) Press(m Message, title string) Messages {
	c.t.Helper()
	return c.PressNth(m, title, 0)
}

// PressNth presses one of several buttons with the same title, counting from 0.
func (c *Chat) PressNth(m Message, title string, nth int) Messages {
	c.t.Helper()
	button, found := cardjson.Read(m.Cards).Button(title, nth)
	if !found {
		c.t.Fatalf("bottest: no button %q at index %d in:\n%s", title, nth, m)
	}
	return c.Post(bot.Event{Kind: bot.KindAction, ReplyTo: m.ID, Awaited: true, Action: &bot.Action{Verb: button.Verb, Data: button.Data}})
}

// Accept allows an offered file, and returns the bytes that the bot then uploaded, if any.
func (c *Chat) Accept(offer Message) ([]byte, Messages) {
	c.t.Helper()
	consent := c.consentTo(offer)
	consent.Accepted, consent.UploadURL = true, rand.Text()
	consent.File = bot.StoredFile{ID: rand.Text(), Name: offer.Offer.Name}
	replies := c.Post(bot.Event{Kind: bot.KindConsent, ReplyTo: offer.ID, Consent: consent})
	return bytes.Clone(c.platform.uploaded(consent.UploadURL)), replies
}

// Decline refuses an offered file.
func (c *Chat) Decline(offer Message) Messages {
	c.t.Helper()
	return c.Post(bot.Event{Kind: bot.KindConsent, ReplyTo: offer.ID, Consent: c.consentTo(offer)})
}

func (c *Chat) consentTo(offer Message) *bot.Consent {
	c.t.Helper()
	if offer.Offer == nil {
		c.t.Fatalf("bottest: the message offers no file:\n%s", offer)
	}
	return &bot.Consent{Token: offer.Offer.Token}
}

// Post delivers any event, filling in its ID, Ref and From where they are empty. It returns the
// messages that the bot sent or updated in the conversation until the turn ended.
func (c *Chat) Post(event bot.Event) Messages {
	c.t.Helper()
	event.ID, event.Ref, event.From = cmp.Or(event.ID, rand.Text()), cmp.Or(event.Ref, c.Ref), cmp.Or(event.From, c.User)
	_, before, _ := c.platform.changedSince(event.Ref, 0)
	response, err := c.platform.dispatch(context.Background(), event)
	if err != nil {
		c.t.Fatalf("bottest: the bot refused the event: %v", err)
	}
	if response.Done != nil {
		select {
		case <-response.Done:
		case <-time.After(patience):
			c.t.Fatalf("bottest: the turn did not end within %s", patience)
		}
	}
	c.platform.showResult(event, response.Message)
	replies, _, _ := c.platform.changedSince(event.Ref, before)
	return replies
}

// Messages returns all the bot's messages in the conversation as they now stand.
func (c *Chat) Messages() Messages {
	all, _, _ := c.platform.changedSince(c.Ref, 0)
	return all
}

// Await returns the first message that shows all of texts, waiting for one that is sent outside a turn.
func (c *Chat) Await(texts ...string) Message {
	c.t.Helper()
	timeout := time.After(patience)
	for {
		all, _, changed := c.platform.changedSince(c.Ref, 0)
		for _, m := range all {
			if m.shows(texts) {
				return m
			}
		}
		select {
		case <-changed:
		case <-timeout:
			c.t.Fatalf("bottest: no message with %q within %s, only:\n%s", texts, patience, all)
		}
	}
}
