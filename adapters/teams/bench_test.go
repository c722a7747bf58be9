package teams_test

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/satchel/satchel/adapters/teams"
	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/bot"
)

// instantConnector accepts messages without a network, and passes other requests on.
type instantConnector struct{ http.RoundTripper }

func (c instantConnector) RoundTrip(req *http.Request) (*http.Response, error) {
	if !strings.HasSuffix(req.URL.Path, "/activities") {
		return c.RoundTripper.RoundTrip(req)
	}
	return &http.Response{StatusCode: http.StatusCreated, Body: io.NopCloser(strings.NewReader(`{"id":"1"}`))}, nil
}

// BenchmarkTurn times an authenticated message and its reply: the adapter and the bot alone, and
// with both HTTP exchanges and the simulated Teams' own work.
func BenchmarkTurn(b *testing.B) {
	start := func(b *testing.B, changes ...func(*teams.Config)) (*teamstest.Server, *teams.Adapter, chan error) {
		server, replied := teamstest.New(b, teamstest.Options{NoRateLimits: true}), make(chan error, 1)
		helper := bot.New(bot.Config{})
		helper.OnCommand("help", "", func(ctx context.Context, t *bot.Turn) error {
			replied <- t.Reply(ctx, "Send me a file, then ask about it.")
			return nil
		})
		b.ReportAllocs()
		return server, server.Run(helper, changes...), replied
	}
	b.Run("alone", func(b *testing.B) {
		server, adapter, replied := start(b, func(c *teams.Config) { c.Transport = instantConnector{c.Transport} })
		activity, authorization := server.PersonalChat("Ada").Message("help"), "Bearer "+server.Token(nil)
		activity["id"] = "NUMBER"
		template, _ := json.Marshal(activity)
		for i := 0; b.Loop(); i++ {
			body := bytes.NewReader(bytes.Replace(template, []byte("NUMBER"), []byte(strconv.Itoa(i)), 1))
			req := &http.Request{Method: http.MethodPost, Header: http.Header{"Authorization": {authorization}}, Body: io.NopCloser(body)}
			res := httptest.NewRecorder()
			if adapter.ServeHTTP(res, req); res.Code != http.StatusOK || <-replied != nil {
				b.Fatalf("the turn failed: %s", res.Body)
			}
		}
	})
	b.Run("sockets", func(b *testing.B) {
		server, _, replied := start(b)
		chat := server.PersonalChat("Ada")
		for b.Loop() {
			chat.Say("help")
			if err := <-replied; err != nil {
				b.Fatal(err)
			}
		}
	})
}

// BenchmarkUpload shows how little of a 100 MB file is held in memory.
func BenchmarkUpload(b *testing.B) {
	const size = 100 << 20
	drive := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		if !strings.Contains(r.Header.Get("Content-Range"), "-"+strconv.Itoa(size-1)) {
			w.WriteHeader(http.StatusAccepted)
		}
	}))
	defer drive.Close()
	adapter, err := teams.New(teams.Config{FileOrigins: []string{drive.URL}})
	if err != nil {
		b.Fatal(err)
	}
	content := bytes.NewReader(make([]byte, size))
	b.SetBytes(size)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := adapter.Upload(b.Context(), bot.Consent{UploadURL: drive.URL}, content, size); err != nil {
			b.Fatal(err)
		}
	}
}
