package assistant

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
)

var errNotDownloaded = errors.New("the download was refused")

// receive stores a message's files, and then treats its text as a question. Reading a file
// and telling its sender happen in the background, so the conversation is not held up.
func (a *assistant) receive(ctx context.Context, turn *bot.Turn) error {
	_ = turn.Typing(ctx) // Only a courtesy.
	var kept []string
	for _, file := range turn.Files {
		var id string
		err := a.persist(ctx, turn, "Saving "+bold(file.Name), func() (err error) {
			id, err = a.keep(ctx, turn, file)
			return explainRefusal(file.Name, err)
		})
		if err == nil {
			kept = append(kept, id)
		} else if err := a.apologize(ctx, turn, file, err); err != nil {
			return err
		}
	}
	if turn.Text == "" || len(kept) == 0 {
		return nil
	}
	if asksForSummary(turn.Text) {
		return a.summarizeAll(ctx, turn, kept)
	}
	return a.question(ctx, turn)
}

// keep stores one file and returns its ID. The receipt commits with the file, so a replay does not store it twice.
func (a *assistant) keep(ctx context.Context, turn *bot.Turn, file bot.File) (string, error) {
	earlier, err := database.Column[string](ctx, a.db, `SELECT file FROM receipts WHERE source = ?`, file.ID)
	if err != nil {
		return "", err
	}
	if len(earlier) > 0 {
		return earlier[0], nil
	}
	download, err := turn.Open(ctx, file)
	if err != nil && !errors.Is(err, bot.ErrTransient) {
		return "", fmt.Errorf("%w: %w", errNotDownloaded, err)
	} else if err != nil {
		return "", err
	}
	defer download.Close()

	scope := a.scope(turn)
	result, err := a.Store.Put(ctx, scope, filestore.Upload{
		Name: cmp.Or(download.Name, file.Name), Size: max(0, download.Size), Attributes: filestore.Attributes{Index: true},
		Also: func(tx *database.Tx, result filestore.Result) error {
			if _, err := tx.Exec(ctx, `INSERT INTO receipts (source, space, person, ref, file, sha256, outcome, created_at)
				VALUES (?, ?, ?, ?, ?, ?, ?, ?)`, file.ID, scope.Space, scope.Actor, database.JSON(&turn.Ref),
				result.File.ID, result.SHA256, int(result.Outcome), time.Now()); err != nil {
				return err
			}
			return a.Store.Jobs().Insert(ctx, tx, noticeQueue, announceJob{Receipt: file.ID})
		},
	}, download)
	return result.File.ID, err
}

// explainRefusal gives the errors that no retry would mend a line that names the file and the fix.
func explainRefusal(name string, err error) error {
	var reason string
	switch {
	case errors.Is(err, bot.ErrLinkExpired):
		reason = "Its download link has expired. Please send it again."
	case errors.Is(err, bot.ErrWrongContent):
		reason = "What arrived is not the kind of file that its name says, and may be a sign-in page. " +
			"Check that it opens on your device, then send it again, from the desktop app if you can."
	case errors.Is(err, bot.ErrUntrustedOrigin):
		reason = "Its link leads to a site that I do not trust. Please upload the file itself, or ask an admin to allow that site."
	case errors.Is(err, filestore.ErrTooLarge), errors.Is(err, filestore.ErrQuota),
		errors.Is(err, filestore.ErrInvalid), errors.Is(err, filestore.ErrDiskFull):
		reason = sentence(err)
	case errors.Is(err, errNotDownloaded):
		reason = "I could not download it. Please send it again."
	default:
		return err
	}
	return &bot.UserError{Line: "I could not save " + bold(name) + ". " + reason, Err: err}
}

// apologize tells the sender of one file's failure, and lets the others go on.
func (a *assistant) apologize(ctx context.Context, turn *bot.Turn, file bot.File, err error) error {
	if ctx.Err() != nil {
		return err
	}
	a.Logger.WarnContext(ctx, "a file was not saved", "error", err)
	if refusal, ok := errors.AsType[*bot.UserError](err); ok {
		return turn.Reply(ctx, refusal.Line)
	}
	return turn.Reply(ctx, "I could not save "+bold(file.Name)+" because of a fault on my side. Please send it again later.")
}
