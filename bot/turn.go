package bot

import (
	"context"
	"encoding/json"
	"errors"
	"io"
)

// Turn is an event, and the means to answer it.
type Turn struct {
	Event
	// Args is the text after a command's name.
	Args string
	// Replayed is set when an earlier process accepted the event and died, so that some of the
	// handler's work may already be done.
	Replayed bool

	bot       *Bot
	route     *route
	responder *responder
	journaled bool
}

// Reply sends Markdown text to the turn's conversation.
func (t *Turn) Reply(ctx context.Context, text string) error {
	_, err := t.Send(ctx, Message{Text: text})
	return err
}

// Send is [Bot.Send] to the turn's conversation.
func (t *Turn) Send(ctx context.Context, m Message) (MessageID, error) {
	return t.bot.Send(ctx, t.Ref, m)
}

// Update is [Bot.Update] in the turn's conversation.
func (t *Turn) Update(ctx context.Context, id MessageID, m Message) error {
	return t.bot.Update(ctx, t.Ref, id, m)
}

// Delete is [Bot.Delete] in the turn's conversation.
func (t *Turn) Delete(ctx context.Context, id MessageID) error {
	return t.bot.Delete(ctx, t.Ref, id)
}

// Typing is [Bot.Typing] in the turn's conversation.
func (t *Turn) Typing(ctx context.Context) error { return t.bot.Typing(ctx, t.Ref) }

// Open starts to download one of the turn's files. It fails with [ErrLinkExpired],
// [ErrUntrustedOrigin], [ErrWrongContent] or [ErrTransient]; reading can fail with the last.
func (t *Turn) Open(ctx context.Context, file File) (*Download, error) {
	opener, err := adapterAs[Opener](ctx, t.bot, t.Ref, "open files")
	if err != nil {
		return nil, err
	}
	return opener.Open(ctx, t.Ref, file)
}

// Upload delivers the size bytes of content for the offer that this turn accepted, resuming after
// interruptions and restarts. Show the result in a [Message.File], and delete the offer, which is
// [Event.ReplyTo]. It fails with [ErrLinkExpired], [ErrUntrustedOrigin], [ErrEmptyFile] or [ErrTransient].
func (t *Turn) Upload(ctx context.Context, content io.ReadSeeker, size int64) (StoredFile, error) {
	if t.Consent == nil || !t.Consent.Accepted {
		return StoredFile{}, errors.New("bot: Upload needs an accepted offer: call it from OnConsent if Consent.Accepted")
	}
	uploader, err := adapterAs[Uploader](ctx, t.bot, t.Ref, "upload files")
	if err != nil {
		return StoredFile{}, err
	}
	return uploader.Upload(ctx, *t.Consent, content, size)
}

// Pass hands the turn to the message route, for text that only looked like a command or that came
// with a file. Middleware does not run again. Without a message route it does nothing.
func (t *Turn) Pass(ctx context.Context) error {
	next := t.bot.routes.byName[string(KindMessage)]
	if next == nil || next == t.route {
		return nil
	}
	passed := *t
	passed.route, passed.Args = next, ""
	return next.handler(ctx, &passed)
}

// Respond answers an awaited event that has no typed route, such as a Teams invoke, with a status
// and a body in the platform's own format. It reports whether the platform was still waiting.
func (t *Turn) Respond(status int, body json.RawMessage) bool {
	return t.responder.give(Response{Status: status, Body: body})
}
