package database

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
)

// Secret returns 32 random bytes that are made at first use and are the same for every process.
func (db *DB) Secret(ctx context.Context, name string) (secret []byte, err error) {
	const read = `SELECT value FROM secrets WHERE name = ?`
	if err := db.QueryRow(ctx, read, name).Scan(&secret); !errors.Is(err, sql.ErrNoRows) {
		return secret, err
	}
	fresh := make([]byte, 32)
	_, _ = rand.Read(fresh) // It never fails.
	if _, err := db.Exec(ctx, `INSERT INTO secrets (name, value) VALUES (?, ?) ON CONFLICT (name) DO NOTHING`, name, fresh); err != nil {
		return nil, err
	}
	err = db.QueryRow(ctx, read, name).Scan(&secret)
	return secret, err
}
