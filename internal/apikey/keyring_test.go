package apikey_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/satchel/satchel/internal/apikey"
	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/internal/database/databasetest"
)

func open(t *testing.T, url string) *database.DB {
	t.Helper()
	db, err := database.Open(t.Context(), t.TempDir(), url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return db
}

func TestAKeyWorksUntilItIsRevoked(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, url string) {
		ctx, db := t.Context(), open(t, url)
		keys := apikey.New(db, "")
		key, secret, err := keys.Create(ctx, "ann", apikey.Spec{Name: "crm", Role: apikey.Integration})
		if err != nil {
			t.Fatal(err)
		}
		if got, err := keys.Authenticate(ctx, secret); err != nil || got != key || got.BotID != "default" || got.Integration() != "crm" {
			t.Errorf("Authenticate = %+v, %v; want %+v", got, err, key)
		}
		var stored []byte
		if err := db.QueryRow(ctx, `SELECT digest FROM api_keys`).Scan(&stored); err != nil || bytes.Contains(stored, []byte(secret[8:])) {
			t.Errorf("stored %q, %v; want a digest", stored, err)
		}

		if err := keys.Revoke(ctx, "bob", key.ID); err != nil {
			t.Fatal(err)
		}
		if _, err := keys.Authenticate(ctx, secret); !errors.Is(err, apikey.ErrRefused) {
			t.Errorf("a revoked key gives %v", err)
		}
		if err := keys.Revoke(ctx, "bob", key.ID); !errors.Is(err, apikey.ErrNotFound) {
			t.Errorf("revoking again gives %v", err)
		}
		if all, err := keys.List(ctx); err != nil || len(all) != 1 || all[0].RevokedAt.IsZero() {
			t.Errorf("List = %+v, %v", all, err)
		}
		log, err := database.Column[string](ctx, db, `SELECT actor || ': ' || action FROM audit WHERE subject = ? ORDER BY seq`, key.ID)
		if want := []string{"ann: create key", "bob: revoke key"}; err != nil || !slices.Equal(log, want) {
			t.Errorf("the audit log has %q, %v; want %q", log, err, want)
		}
	})
}

func TestTheAdminKey(t *testing.T) {
	db := open(t, "")
	key, err := apikey.New(db, "open sesame").Authenticate(t.Context(), "open sesame")
	if err != nil || key.Role != apikey.Administrator || key.BotID != apikey.DefaultBot {
		t.Errorf("Authenticate = %+v, %v", key, err)
	}
	if _, err := apikey.New(db, "").Authenticate(t.Context(), ""); !errors.Is(err, apikey.ErrRefused) {
		t.Errorf("with no admin key, an empty secret gives %v", err)
	}
}

func TestABadSpecIsNamed(t *testing.T) {
	keys := apikey.New(open(t, ""), "")
	for field, spec := range map[string]apikey.Spec{
		"role":   {Role: "owner"},
		"bot ID": {Role: apikey.Bot, BotID: "a/b"},
		"name":   {Role: apikey.Bot, Name: "two\nlines"},
	} {
		if _, _, err := keys.Create(t.Context(), "ann", spec); !errors.Is(err, apikey.ErrInvalid) || !strings.Contains(err.Error(), field) {
			t.Errorf("a bad %s gives %v", field, err)
		}
	}
}
