package assistant

import (
	"context"
	"errors"
	"regexp"
	"strings"
	"time"

	"github.com/satchel/satchel/bot"
)

// attachmentsWait bounds the look for a message's files, which every question in its conversation waits behind.
const attachmentsWait = time.Minute

// asksToUnlink keeps "delete" and a link from doing the opposite.
var asksToUnlink = regexp.MustCompile(`(?i)^/?(delete|remove|unlink|forget)$`).MatchString

// gather routes the messages that bring links or attachments. Only the drive knows whether one in a
// channel or group chat has any, so the bot's own routes cannot.
func (a *assistant) gather(next bot.Handler) bot.Handler {
	return func(ctx context.Context, turn *bot.Turn) error {
		if turn.Kind != bot.KindMessage {
			return next(ctx, turn)
		}
		attached, apology := a.attachments(ctx, turn)
		switch linked := len(turn.Links) > 0; {
		case linked && a.lacksDrive(ctx, turn):
			apology = "I cannot open links to OneDrive or SharePoint here, because " + notSetUp + ". " + instead + "."
		case linked && asksToUnlink(ownWords(turn)):
			return a.listLinks(ctx, turn)
		case linked || len(attached) > 0:
			if apology != "" {
				if err := turn.Reply(ctx, apology); err != nil {
					return err
				}
			}
			return a.receiveAll(ctx, turn, attached)
		}
		if apology != "" {
			if err := turn.Reply(ctx, apology); err != nil || (ownWords(turn) == "" && len(turn.Files) == 0) {
				return err
			}
		}
		return next(ctx, turn)
	}
}

// attachments does not persist, so that questions are answered while the drive is down.
func (a *assistant) attachments(ctx context.Context, turn *bot.Turn) (attached []bot.Link, apology string) {
	drive := a.driveOf(turn.Ref)
	if drive == nil || !isShared(turn.Ref) {
		return nil, ""
	}
	bounded, cancel := context.WithTimeout(ctx, attachmentsWait)
	defer cancel()
	attached, err := drive.Attachments(bounded, turn.Event)
	if err == nil {
		return attached, ""
	}
	a.Logger.WarnContext(ctx, "a message's attachments were not read", "error", err)
	if errors.Is(err, bot.ErrNoConsent) {
		if len(turn.Links) > 0 {
			return nil, "" // The sender has done what the apology advises.
		}
		return nil, "I cannot see files that are attached here, because " + notAllowed + ". " + instead + ", or paste a link to it."
	}
	return nil, "I could not look for files on your message. If it had any, please send them again."
}

// ownWords is a message's text without its links.
func ownWords(turn *bot.Turn) string {
	text := turn.Text
	for _, link := range turn.Links {
		text = strings.Replace(strings.ReplaceAll(text, link.URL, ""), link.Text, "", 1)
	}
	return strings.TrimSpace(text)
}
