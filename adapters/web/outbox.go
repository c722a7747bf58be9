package web

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"sync"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"

	"github.com/satchel/satchel/internal/database"
)

const (
	longPoll = 25 * time.Second
	// otherProcesses is how often a poll looks for what another process has sent.
	otherProcesses = 500 * time.Millisecond
)

// outbox holds the bot's messages until a browser confirms that it has them.
type outbox struct {
	db *database.DB

	mu    sync.Mutex
	added chan struct{}
}

func newOutbox(db *database.DB) *outbox { return &outbox{db: db, added: make(chan struct{})} }

// delivery is a message as the page gets it. Without an activity, the message is deleted.
type delivery struct {
	Seq      int64           `json:"seq"`
	ID       string          `json:"id"`
	Activity json.RawMessage `json:"activity,omitempty"`
	HTML     string          `json:"html,omitempty"`
}

func (o *outbox) add(ctx context.Context, visitor, id, activity string) error {
	_, err := o.db.Exec(ctx, `INSERT INTO web_outbox (person, message, activity, sent_at) VALUES (?, ?, ?, ?)`, visitor, id, activity, time.Now())
	o.mu.Lock()
	defer o.mu.Unlock()
	close(o.added)
	o.added = make(chan struct{})
	return err
}

// waiting returns a visitor's messages, and a channel that closes when there may be more.
func (o *outbox) waiting(ctx context.Context, visitor string) ([]delivery, <-chan struct{}, error) {
	o.mu.Lock()
	added := o.added
	o.mu.Unlock()
	deliveries, err := database.Collect(ctx, o.db, scanDelivery,
		`SELECT seq, message, activity FROM web_outbox WHERE person = ? ORDER BY seq LIMIT 100`, visitor)
	return deliveries, added, err
}

// The renderer drops raw HTML and unsafe links, and the page's policy blocks outside images.
var renderer = goldmark.New(goldmark.WithExtensions(extension.Table, extension.Strikethrough))

func scanDelivery(row database.Row) (d delivery, err error) {
	if err := row.Scan(&d.Seq, &d.ID, (*[]byte)(&d.Activity)); err != nil || len(d.Activity) == 0 {
		return d, err
	}
	var message struct{ Text string }
	if err := json.Unmarshal(d.Activity, &message); err != nil {
		return d, err
	}
	var html bytes.Buffer
	err = renderer.Convert([]byte(message.Text), &html)
	d.HTML = html.String()
	return d, err
}

func (o *outbox) confirm(ctx context.Context, visitor string, seqs []int64) error {
	if len(seqs) == 0 {
		return nil
	}
	list, args := database.In(seqs)
	_, err := o.db.Exec(ctx, `DELETE FROM web_outbox WHERE seq IN `+list+` AND person = ?`, append(args, visitor)...)
	return err
}

func (o *outbox) sweep(ctx context.Context) error {
	_, err := o.db.Exec(ctx, `DELETE FROM web_outbox WHERE sent_at < ?`, time.Now().Add(-24*time.Hour))
	return err
}

// collect forgets the messages that the browser has, and waits for new ones.
func (s *Site) collect(c echo.Context) error {
	ctx := c.Request().Context()
	posted, err := decode[struct{ Received []int64 }](c)
	if err != nil {
		return err
	}
	if err := s.outbox.confirm(ctx, visitor(c), posted.Received); err != nil {
		return err
	}
	for timeout := time.After(longPoll); ; {
		deliveries, added, err := s.outbox.waiting(ctx, visitor(c))
		if err != nil && ctx.Err() == nil {
			return err
		}
		if len(deliveries) > 0 {
			return c.JSON(http.StatusOK, deliveries)
		}
		select {
		case <-added:
			continue
		case <-time.After(otherProcesses):
			continue
		case <-timeout:
		case <-s.stopping:
		case <-ctx.Done():
		}
		return c.JSON(http.StatusOK, []delivery{})
	}
}
