package main

import (
	"archive/zip"
	"encoding/json"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
)

func TestAddSearchAndAskBesideAServer(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.serve()
	s.write("docs/hr/handbook.pdf", handbook)
	s.write("docs/.git/config", []byte("Lisbon hotel stays are hidden here."))
	s.write("docs/logo.bin", []byte{0, 1, 2, 3, 255, 254, 0, 0, 127})
	wantText(t, s.run("add", "docs", s.write("menu.txt", []byte("Soup is served on Mondays."))), "2 of 3 files")

	var found struct {
		Hits []struct {
			File, Text string
			Page       int
		}
	}
	must(t, json.Unmarshal([]byte(s.run("search", "--json", "--limit", "1", "Lisbon", "hotel")), &found))
	if len(found.Hits) != 1 || found.Hits[0].File != "hr/handbook.pdf" || found.Hits[0].Page != 2 {
		t.Errorf("search found %+v", found)
	}
	wantText(t, s.run("ask", question), "173 euros", "hr/handbook.pdf, page 2")

	ask := s.command("ask", "--json", "-")
	ask.Stdin = strings.NewReader("\uFEFFWhen is soup served?\r\n\r\nWho painted the Sistine Chapel?\r\n")
	output, err := ask.Output()
	must(t, err)
	lines := strings.Split(strings.TrimSpace(string(output)), "\n")
	if len(lines) != 3 {
		t.Fatalf("three questions gave %q", lines)
	}
	wantText(t, lines[0], "Mondays", `"found":true`, `"file":"menu.txt"`)
	wantText(t, lines[2], `"found":false`, `"citations":[]`)
}

func TestCommandsNameTheCauseOfAFailure(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.write("a/same.txt", []byte("one"))
	s.write("b/same.txt", []byte("two"))
	wantText(t, s.fail("add", "a", "b"), "both be named same.txt")
	wantText(t, s.fail("add", "--max-file-size", "2B", "a"), "same.txt", "the limit is 2 B")
	wantText(t, s.fail("add", "missing"), "missing")
	wantText(t, s.fail("extract", s.write("blank.txt", nil)), "no text")
	wantText(t, s.fail("search", strings.Repeat("long ", 300)), "1")
	wantText(t, s.run("extract", s.write("handbook.pdf", handbook)), "173 euros")
}

func TestABadSettingStopsTheStart(t *testing.T) {
	t.Parallel()
	const database, blobs = "SATCHEL_DATABASE_URL=postgres://127.0.0.1:1/x", "SATCHEL_BLOB_URL=file://bytes"
	for want, settings := range map[string][]string{
		"SATCHEL_LISTEN: \"3978\" is not a host and port": {"SATCHEL_LISTEN=3978"},
		"SATCHEL_MAX_FILE_SIZE":                           {"SATCHEL_MAX_FILE_SIZE=lots"},
		"SATCHEL_TOKEN_URL":                               {"SATCHEL_TOKEN_URL=http://example.com/token"},
		"SATCHEL_API_KEY is too easy":                     {"SATCHEL_API_KEY=secret"},
		"SATCHEL_TENANT_ID":                               {"MicrosoftAppId=x", "MicrosoftAppPassword=y"},
		"needs SATCHEL_BLOB_URL":                          {database},
		"needs SATCHEL_REDIS_URL":                         {database, blobs},
		"needs SATCHEL_DATABASE_URL":                      {"SATCHEL_REDIS_URL=redis://127.0.0.1:1"},
		"SATCHEL_ROLE":                                    {"SATCHEL_ROLE=web"},
	} {
		wantText(t, newSite(t, settings...).fail(), want)
	}
	s := newSite(t)
	s.write(".env", []byte("SATCHEL_LISTN=:1\r\n"))
	wantText(t, s.fail(), "did you mean SATCHEL_LISTEN?")
}

func TestManifestListsTheBotsCommands(t *testing.T) {
	t.Parallel()
	s := newSite(t, "SATCHEL_PUBLIC_URL=https://bot.example.com")
	wantText(t, s.fail("manifest"), "SATCHEL_APP_ID")
	s.run("manifest", "--app-id", "7b1d2f0e-3c55-4a8e-9f10-2a6c4d8e0b11", "--name", "Docs", "--out", "app.zip")
	app, err := zip.OpenReader(filepath.Join(s.dir, "app.zip"))
	must(t, err)
	defer app.Close()
	manifest, err := fs.ReadFile(app, "manifest.json")
	must(t, err)
	wantText(t, string(manifest), `"Docs"`, "forget everything", "https://bot.example.com")
}

func TestTheLimitOnHitsIsASetting(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("add", s.write("notes.txt", []byte(strings.Repeat("The heron waits. "+strings.Repeat("Nothing else happens. ", 60)+"\n\n", 100))))
	wantText(t, s.fail("search", "--limit", "80", "heron"), "1 to 50 hits")
	if hits := strings.Count(s.run("search", "--json", "--max-hits", "80", "--limit", "80", "heron"), `"score"`); hits != 80 {
		t.Errorf("there are %d hits", hits)
	}
}
