package database_test

import (
	"reflect"
	"testing"

	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/internal/database/databasetest"
)

func tablesOf(t *testing.T, url string) (*database.DB, map[string][]string) {
	db, err := database.Open(t.Context(), t.TempDir(), url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	tables, err := db.Tables(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	columns := map[string][]string{}
	for _, table := range tables {
		columns[table.Name] = table.Columns
	}
	return db, columns
}

// Backups and erasure would miss a table that is not listed.
func TestEveryTableIsListedAndIsTheSameInBothDatabases(t *testing.T) {
	db, listed := tablesOf(t, "")
	made, err := database.Column[string](t.Context(), db, `SELECT name FROM sqlite_schema
		WHERE type = 'table' AND name NOT LIKE 'sqlite%' AND name NOT LIKE 'river%' AND name NOT LIKE 'goose%'`)
	if err != nil || len(made) != len(listed) {
		t.Errorf("the migrations make %q, and %d are listed: %v", made, len(listed), err)
	}
	if _, onPostgres := tablesOf(t, databasetest.Postgres(t)); !reflect.DeepEqual(onPostgres, listed) {
		t.Errorf("PostgreSQL has %q, and SQLite %q", onPostgres, listed)
	}
}
