package assistant

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"io"
	"path"
	"time"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
)

const offerLife = time.Hour

// offer is a file that waits for one person's consent in one conversation.
type offer struct {
	token      string
	space      filestore.Space
	file       string
	sha256     string
	answeredBy string
	settled    bool
	expiresAt  time.Time
}

func (a *assistant) offerFile(ctx context.Context, turn *bot.Turn, file filestore.File) error {
	if file.Size == 0 {
		return turn.Reply(ctx, bold(file.Name)+" is empty, and Teams cannot deliver a file of zero bytes.")
	}
	token := rand.Text()
	if _, err := a.db.Exec(ctx, `INSERT INTO offers (token, conversation, person, space, file, sha256, expires_at) VALUES (?, ?, ?, ?, ?, ?, ?)`,
		token, spaceOf(turn.Ref), personOf(turn), file.Space, file.ID, file.SHA256, time.Now().Add(offerLife)); err != nil {
		return err
	}
	_, err := turn.Send(ctx, bot.Message{Offer: &bot.Offer{
		Name: path.Base(file.Name), Size: file.Size, Token: token, Description: "Allow this to receive the file. The offer stands for an hour.",
	}})
	return err
}

// deliver acts on the answer to an offer.
func (a *assistant) deliver(ctx context.Context, turn *bot.Turn) error {
	var o offer
	var known bool
	if err := a.persist(ctx, turn, "Sending the file", func() (err error) {
		o, known, err = a.claimOffer(ctx, turn)
		return err
	}); err != nil {
		return err
	}
	switch {
	case !known:
		return turn.Reply(ctx, "That offer has expired or is not yours. Ask me to **send** the file again.")
	case o.settled || o.answeredBy != turn.Key():
		return nil // A second click.
	}

	outcome := a.answerOffer(ctx, turn, o)
	if ctx.Err() != nil {
		return outcome // A replay carries on.
	}
	// The card would stay clickable.
	if turn.ReplyTo != "" {
		if err := turn.Delete(ctx, turn.ReplyTo); err != nil {
			a.Logger.WarnContext(ctx, "a consent card was not removed", "error", err)
		}
	}
	return outcome
}

// claimOffer returns the offer that the turn answers, if it is its sender's. The first answer wins.
func (a *assistant) claimOffer(ctx context.Context, turn *bot.Turn) (o offer, known bool, err error) {
	o.token = turn.Consent.Token
	err = a.db.Transact(ctx, func(tx *database.Tx) error {
		return tx.QueryRow(ctx, `UPDATE offers SET answered_by = CASE answered_by WHEN '' THEN ? ELSE answered_by END
			WHERE token = ? AND conversation = ? AND person = ? RETURNING space, file, sha256, answered_by, settled, expires_at`,
			turn.Key(), o.token, spaceOf(turn.Ref), personOf(turn)).
			Scan(&o.space, &o.file, &o.sha256, &o.answeredBy, &o.settled, database.Time(&o.expiresAt))
	})
	if errors.Is(err, sql.ErrNoRows) {
		return o, false, nil
	}
	return o, err == nil, err
}

func (a *assistant) answerOffer(ctx context.Context, turn *bot.Turn, o offer) error {
	if !turn.Consent.Accepted {
		return nil
	}
	if time.Now().After(o.expiresAt) && !turn.Replayed {
		return turn.Reply(ctx, "That offer has expired. Ask me to **send** the file again.")
	}
	var stored bot.StoredFile
	if err := a.persist(ctx, turn, "Sending the file", func() (err error) {
		stored, err = a.upload(ctx, turn, o)
		return err
	}); err != nil {
		return err
	}
	if _, err := turn.Send(ctx, bot.Message{File: &stored}); err != nil {
		return err
	}
	if _, err := a.db.Exec(ctx, `UPDATE offers SET settled = TRUE WHERE token = ?`, o.token); err != nil {
		a.Logger.WarnContext(ctx, "a delivery was not recorded", "error", err)
	}
	return nil
}

// download opens a file to send. Rights are checked anew: it may have been unshared since it was asked for.
func (a *assistant) download(ctx context.Context, turn *bot.Turn, space filestore.Space, id string) (io.ReadSeekCloser, filestore.File, error) {
	scope := a.scope(turn)
	if space.Kind() == filestore.Transit {
		scope = transit(scope.Actor)
	}
	bytes, file, err := a.Store.Download(ctx, scope, id)
	if errors.Is(err, filestore.ErrNotFound) {
		err = &bot.UserError{Line: "That file is no longer here, so I cannot send it."}
	}
	return bytes, file, err
}

func (a *assistant) upload(ctx context.Context, turn *bot.Turn, o offer) (bot.StoredFile, error) {
	bytes, file, err := a.download(ctx, turn, o.space, o.file)
	if err != nil {
		return bot.StoredFile{}, err
	}
	defer bytes.Close()
	if file.SHA256 != o.sha256 {
		return bot.StoredFile{}, &bot.UserError{Line: bold(file.Name) + " has changed since I offered it. Ask me to **send** it again."}
	}
	source := &watchedReader{ReadSeeker: bytes}
	stored, err := turn.Upload(ctx, source, file.Size)
	if err != nil && !errors.Is(err, bot.ErrTransient) && !source.failed {
		line := "I could not put " + bold(file.Name) + " into your OneDrive. Check that it has room, and ask me to **send** the file again."
		if turn.Replayed { // The session also ends with its last byte, which the earlier process may have sent.
			line = "I was interrupted while sending " + bold(file.Name) + ". If it is not in your OneDrive, ask me to **send** it again."
		}
		return stored, &bot.UserError{Line: line, Err: err}
	}
	return stored, err
}

// watchedReader tells a fault of the store, which may pass, from a refusal by the other side.
type watchedReader struct {
	io.ReadSeeker
	failed bool
}

func (r *watchedReader) Read(p []byte) (int, error) {
	n, err := r.ReadSeeker.Read(p)
	r.failed = r.failed || err != nil && !errors.Is(err, io.EOF)
	return n, err
}
