package assistant

import (
	"context"
	"sync"
	"time"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/internal/presence"
)

// maxReplays keeps an event that kills its process from doing so for ever.
const maxReplays = 25

// NewJournal returns a journal that keeps a bot's events in the store's database.
func NewJournal(store *filestore.Store) bot.Journal {
	return &journal{db: store.DB(), process: store.Process()}
}

type journal struct {
	db      *database.DB
	process *presence.Process
	// unsaved has the keys of finished events that the database has not yet been told of.
	unsaved sync.Map
}

func (j *journal) Record(ctx context.Context, event bot.Event) (bool, error) {
	j.process.Hold(event.Key())
	added, err := j.db.Exec(ctx, `INSERT INTO inbox (event_key, owner, person, attempts, event, received_at) VALUES (?, ?, ?, 1, ?, ?)
		ON CONFLICT (event_key) DO NOTHING`, event.Key(), j.process.ID(), idOf(event.From), database.JSON(&event), time.Now())
	if added == 0 {
		j.process.Release(event.Key())
	}
	return added > 0, err
}

func (j *journal) Finish(ctx context.Context, event bot.Event) error {
	return j.finish(ctx, event.Key())
}

func (j *journal) finish(ctx context.Context, key string) error {
	if _, err := j.db.Exec(ctx, `UPDATE inbox SET event = NULL WHERE event_key = ?`, key); err != nil {
		j.unsaved.Store(key, true)
		return err
	}
	j.unsaved.Delete(key)
	j.process.Release(key)
	return nil
}

type entry struct {
	key, owner string
	attempts   int
}

func (j *journal) Abandoned(ctx context.Context) ([]bot.Event, error) {
	for key := range j.unsaved.Range {
		if err := j.finish(ctx, key.(string)); err != nil {
			return nil, err
		}
	}
	unfinished, err := database.Collect(ctx, j.db, func(row database.Row) (e entry, err error) {
		err = row.Scan(&e.key, &e.owner, &e.attempts)
		return e, err
	}, `SELECT event_key, owner, attempts FROM inbox WHERE event IS NOT NULL ORDER BY seq`)
	if err != nil {
		return nil, err
	}
	var events []bot.Event
	for _, entry := range unfinished {
		claimed, err := j.claim(ctx, entry)
		if err != nil && len(events) == 0 {
			return nil, err
		} else if err != nil {
			break // What is claimed must run. The next call meets the error again.
		}
		events = append(events, claimed...)
	}
	return events, nil
}

// claim returns the entry's event if it is abandoned and this process is the first to take it.
func (j *journal) claim(ctx context.Context, e entry) (events []bot.Event, err error) {
	if abandoned, err := j.process.Abandoned(ctx, e.owner, e.key); !abandoned {
		return nil, err
	}
	if e.attempts > maxReplays {
		return nil, j.finish(ctx, e.key)
	}
	j.process.Hold(e.key)
	err = j.db.Transact(ctx, func(tx *database.Tx) (err error) {
		events, err = database.Collect(ctx, tx, func(row database.Row) (event bot.Event, err error) {
			err = row.Scan(database.JSON(&event))
			return event, err
		}, `UPDATE inbox SET owner = ?, attempts = attempts + 1
			WHERE event_key = ? AND attempts = ? AND event IS NOT NULL RETURNING event`, j.process.ID(), e.key, e.attempts)
		return err
	})
	if err != nil || len(events) == 0 {
		j.process.Release(e.key)
		return nil, err
	}
	return events, nil
}
