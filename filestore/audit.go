package filestore

import (
	"context"
	"time"

	"github.com/satchel/satchel/internal/database"
)

// AuditEntry is a line of the audit log.
type AuditEntry struct {
	At     time.Time
	Actor  string
	Action string
	Space  Space
	// Subject is the ID of a file, folder, key or person.
	Subject string
	// Name is empty for a file outside the libraries, whose name is private.
	Name string
}

func auditMatching(match string) *condition {
	if match == "" {
		return new(condition).and(`TRUE`)
	}
	return new(condition).and(`? IN (actor, action, subject, name)`, match)
}

// Audit returns a page of the audit log, latest first. Match, unless empty,
// picks the entries that have it as their actor, action, subject or name.
func (s *Store) Audit(ctx context.Context, match string, offset, limit int) ([]AuditEntry, error) {
	where := auditMatching(match)
	return database.Collect(ctx, s.db, func(row database.Row) (e AuditEntry, err error) {
		err = row.Scan(database.Time(&e.At), &e.Actor, &e.Action, &e.Space, &e.Subject, &e.Name)
		return e, err
	}, `SELECT at, actor, action, space, subject, name FROM audit WHERE `+where.sql+` ORDER BY seq DESC LIMIT ? OFFSET ?`,
		append(where.args, limit, offset)...)
}

// CountAudit returns how many entries Audit has for match.
func (s *Store) CountAudit(ctx context.Context, match string) (count int, err error) {
	where := auditMatching(match)
	err = s.db.QueryRow(ctx, `SELECT count(*) FROM audit WHERE `+where.sql, where.args...).Scan(&count)
	return count, err
}

// audit records who did what to a file, or to the person whose ID stands for one.
// Admins read the log, so it names library files only.
func audit(ctx context.Context, q database.Querier, actor, action string, file File) error {
	name := ""
	switch file.Space.Kind() {
	case Transit:
		return nil
	case Library:
		name = file.Name
	}
	_, err := q.Exec(ctx, `INSERT INTO audit (at, actor, action, space, subject, name) VALUES (?, ?, ?, ?, ?, ?)`,
		time.Now(), actor, action, file.Space, file.ID, name)
	return err
}
