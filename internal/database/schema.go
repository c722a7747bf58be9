package database

import (
	"bytes"
	"context"
	"io/fs"
	"slices"
)

// Table is one of Satchel's own tables.
type Table struct {
	Name    string
	Columns []string
}

// Has reports whether the table has a column.
func (t Table) Has(column string) bool { return slices.Contains(t.Columns, column) }

type catalogQueries struct{ columns, references string }

var (
	sqliteCatalog = catalogQueries{
		columns: `SELECT t.name, c.name FROM sqlite_schema t, pragma_table_info(t.name) c
			WHERE t.type = 'table' ORDER BY t.name, c.cid`,
		references: `SELECT t.name, k."table" FROM sqlite_schema t, pragma_foreign_key_list(t.name) k WHERE t.type = 'table'`,
	}
	postgresCatalog = catalogQueries{
		columns: `SELECT table_name::text, column_name::text FROM information_schema.columns
			WHERE table_schema = current_schema() ORDER BY table_name, ordinal_position`,
		references: `SELECT conrelid::regclass::text, confrelid::regclass::text FROM pg_constraint WHERE contype = 'f'`,
	}
)

// ownTable reports whether a migration makes the table. Others are a library's, or those of a program that shares the database.
func ownTable(name string) bool {
	paths, _ := fs.Glob(migrationFiles, "migrations/*.sql") // The pattern is valid.
	return slices.ContainsFunc(paths, func(path string) bool {
		script, _ := migrationFiles.ReadFile(path) // It was just listed.
		return bytes.Contains(script, []byte("CREATE TABLE "+name+" ("))
	})
}

// Tables lists Satchel's tables, each after those that it refers to.
func (db *DB) Tables(ctx context.Context) ([]Table, error) {
	catalog := sqliteCatalog
	if db.postgres {
		catalog = postgresCatalog
	}
	names, columns, err := db.grouped(ctx, catalog.columns)
	if err != nil {
		return nil, err
	}
	_, parents, err := db.grouped(ctx, catalog.references)
	if err != nil {
		return nil, err
	}
	var tables []Table
	var add func(names []string)
	add = func(names []string) {
		for _, name := range names {
			if table := (Table{name, columns[name]}); table.Columns != nil && ownTable(name) {
				delete(columns, name)
				add(parents[name])
				tables = append(tables, table)
			}
		}
	}
	add(names)
	return tables, nil
}

// grouped runs a query of two columns, and gathers the second by the first.
func (db *DB) grouped(ctx context.Context, query string) (keys []string, values map[string][]string, err error) {
	values = map[string][]string{}
	keys, err = Collect(ctx, db, func(row Row) (key string, err error) {
		var value string
		err = row.Scan(&key, &value)
		values[key] = append(values[key], value)
		return key, err
	}, query)
	return slices.Compact(keys), values, err
}
