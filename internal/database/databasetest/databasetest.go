// Package databasetest gives tests a database of their own.
package databasetest

import (
	"context"
	"crypto/rand"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
)

// Server returns the URL in the environment variable name, which points at a real server.
// Without one the test is skipped, except in CI, where it fails.
func Server(t testing.TB, name string) string {
	t.Helper()
	address := os.Getenv(name)
	switch {
	case address != "":
	case os.Getenv("CI") != "":
		t.Fatalf("%s is not set: run the tests through .ci/test", name)
	default:
		t.Skipf("%s is not set: .ci/test starts the server if it is installed", name)
	}
	return address
}

// Postgres returns the URL of a new, empty PostgreSQL database.
func Postgres(t testing.TB) string {
	t.Helper()
	server := Server(t, "SATCHEL_TEST_POSTGRES")
	address, err := url.Parse(server)
	if err != nil {
		t.Fatal(err)
	}
	name := "test_" + strings.ToLower(rand.Text())
	administer(t, server, "CREATE DATABASE "+name)
	t.Cleanup(func() { administer(t, server, "DROP DATABASE "+name+" WITH (FORCE)") })
	address.Path = "/" + name
	return address.String()
}

// Each runs test on SQLite, where url is empty, and on PostgreSQL.
func Each(t *testing.T, test func(t *testing.T, url string)) {
	t.Helper()
	t.Run("sqlite", func(t *testing.T) { test(t, "") })
	t.Run("postgres", func(t *testing.T) { test(t, Postgres(t)) })
}

func administer(t testing.TB, server, statement string) {
	t.Helper()
	ctx := context.WithoutCancel(t.Context())
	conn, err := pgx.Connect(ctx, server)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close(ctx)
	if _, err := conn.Exec(ctx, statement); err != nil {
		t.Fatal(err)
	}
}
