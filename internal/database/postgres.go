package database

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
)

const (
	// defaultConnections leaves room for five processes on a stock server's hundred.
	defaultConnections = 16
	// migrationLock is an arbitrary number that no other advisory lock uses.
	migrationLock = 0x5a7c4e1
)

func openPostgres(ctx context.Context, url string) (*DB, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, errors.New("the database URL is not of the form postgres://user:password@host/database")
	}
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = 10 * time.Second
	}
	// Processes that start together take turns. Closing the connection ends its turn.
	turn, err := pgx.ConnectConfig(ctx, config.ConnConfig)
	if err != nil {
		return nil, err
	}
	defer turn.Close(ctx)
	if _, err := turn.Exec(ctx, `SELECT pg_advisory_lock($1)`, migrationLock); err != nil {
		return nil, fmt.Errorf("wait for other processes to migrate: %w", err)
	}

	config.MaxConns = 1
	listener, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, err
	}
	pool := stdlib.OpenDB(*config.ConnConfig)
	pool.SetMaxOpenConns(defaultConnections)
	pool.SetMaxIdleConns(defaultConnections)
	pool.SetConnMaxIdleTime(5 * time.Minute)

	db := &DB{
		read: pool, write: pool, postgres: true,
		river:   riverdatabasesql.NewWithPgxListener(pool, listener),
		release: listener.Close,
	}
	if err := db.migrate(ctx); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}
