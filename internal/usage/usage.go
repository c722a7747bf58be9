// Package usage records how Satchel is used, for the admin's pages.
package usage

import (
	"context"
	"time"

	"github.com/satchel/satchel/internal/database"
)

// ChatQuestion counts a question that was asked in a chat. Who asked what stays private.
func ChatQuestion(ctx context.Context, q database.Querier, found bool) error {
	return APIQuestion(ctx, q, "", "", found)
}

// APIQuestion records a question that a program asked.
func APIQuestion(ctx context.Context, q database.Querier, actor, text string, found bool) error {
	_, err := q.Exec(ctx, `INSERT INTO questions (asked_at, found, actor, text) VALUES (?, ?, ?, ?)`, time.Now(), found, actor, text)
	return err
}
