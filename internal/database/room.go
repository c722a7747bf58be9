package database

import (
	"errors"
	"fmt"
	"syscall"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/ncruces/go-sqlite3"
)

// reserve is kept free on SQLite's disk. With none left it could not even record a deletion or a refusal.
const reserve = 128 << 20

// CheckRoom fails as a full disk does when SQLite's is down to its reserve. Call it before adding much.
func (db *DB) CheckRoom() error {
	if db.postgres {
		return nil
	}
	// A system that cannot tell is left to refuse the write itself.
	if free, total, err := diskSpace(db.dir); err == nil && free < min(reserve, total/3) {
		return fmt.Errorf("only the reserve is left: %w", syscall.ENOSPC)
	}
	return nil
}

// DiskFull reports whether err comes from a disk with no room left.
func DiskFull(err error) bool {
	pg, ok := errors.AsType[*pgconn.PgError](err)
	return errors.Is(err, sqlite3.FULL) || errors.Is(err, syscall.ENOSPC) || ok && pg.Code == "53100"
}
