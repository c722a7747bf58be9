package database

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"
)

// Row is one row of a result.
type Row interface {
	Scan(dest ...any) error
}

// Collect runs a query and reads each row with scan.
func Collect[T any](ctx context.Context, q Querier, scan func(Row) (T, error), query string, args ...any) ([]T, error) {
	rows, err := q.Query(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		one, err := scan(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, rows.Err()
}

// Column runs a query of one column and returns its values.
func Column[T any](ctx context.Context, q Querier, query string, args ...any) ([]T, error) {
	return Collect(ctx, q, func(row Row) (value T, err error) {
		err = row.Scan(&value)
		return value, err
	}, query, args...)
}

// In returns "(?, ?, …)" and its arguments. With no values, the list matches nothing.
func In[T any](values []T) (list string, args []any) {
	if len(values) == 0 {
		return "(NULL)", nil
	}
	for _, value := range values {
		args = append(args, value)
	}
	return "(?" + strings.Repeat(", ?", len(values)-1) + ")", args
}

// Time scans a stored time into t.
func Time(t *time.Time) sql.Scanner { return timeColumn{t} }

type timeColumn struct{ to *time.Time }

func (c timeColumn) Scan(src any) error {
	switch micros := src.(type) {
	case nil:
		*c.to = time.Time{}
	case int64:
		*c.to = time.UnixMicro(micros).UTC()
	default:
		return fmt.Errorf("a time is stored as %T", src)
	}
	return nil
}

// JSONColumn carries a value to or from a TEXT column as JSON.
type JSONColumn[T any] struct{ value *T }

// JSON wraps value for use as an argument or a scan destination.
func JSON[T any](value *T) JSONColumn[T] { return JSONColumn[T]{value} }

// Value implements driver.Valuer.
func (c JSONColumn[T]) Value() (driver.Value, error) {
	text, err := json.Marshal(c.value)
	return string(text), err
}

// Scan implements sql.Scanner. NULL leaves the value as it is.
func (c JSONColumn[T]) Scan(src any) error {
	switch text := src.(type) {
	case nil:
		return nil
	case string:
		return json.Unmarshal([]byte(text), c.value)
	case []byte:
		return json.Unmarshal(text, c.value)
	}
	return fmt.Errorf("JSON is stored as %T", src)
}

// bind converts arguments so that both databases store the same thing.
func bind(args []any) []any {
	bound := make([]any, len(args))
	for i, arg := range args {
		bound[i] = arg
		if t, ok := arg.(time.Time); ok {
			bound[i] = sql.NullInt64{Int64: t.UnixMicro(), Valid: !t.IsZero()}
		} else if value := reflect.ValueOf(arg); value.Kind() == reflect.String {
			// PostgreSQL refuses these two in text.
			bound[i] = strings.ReplaceAll(strings.ToValidUTF8(value.String(), "\uFFFD"), "\x00", "\uFFFD")
		}
	}
	return bound
}

// rewrite numbers the parameters for PostgreSQL. No query has a literal question mark.
func (db *DB) rewrite(query string) string {
	if !db.postgres {
		return query
	}
	var out strings.Builder
	for n := 1; ; n++ {
		before, after, found := strings.Cut(query, "?")
		out.WriteString(before)
		if !found {
			return out.String()
		}
		out.WriteString("$" + strconv.Itoa(n))
		query = after
	}
}
