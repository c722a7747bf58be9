package teams_test

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/satchel/satchel/adapters/teams"
	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/bot"
)

const otherGUID = "11111111-2222-4333-8444-555555555555"

func TestTokensAreCheckedInFull(t *testing.T) {
	setup{}.run(t, func(t *testing.T, w *world) {
		good, now := strings.Split(w.Token(nil), "."), time.Now().Unix()
		forged := strings.Split(w.Token(object{"aud": "other"}), ".")[2]
		unsigned := base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none"}`))
		for name, test := range map[string]struct{ token, reason string }{
			"good":            {w.Token(nil), ""},
			"within the skew": {w.Token(object{"exp": now - 240}), ""},
			"api audience":    {w.Token(object{"aud": "api://botid-" + w.Config().AppID}), ""},
			"no final slash":  {w.Token(object{"serviceurl": w.URL + "/EMEA"}), ""},
			"none":            {"", "no bearer token"},
			"garbage":         {"a.b", "malformed"},
			"unsigned":        {unsigned + "." + good[1] + ".", "not signed"},
			"bad signature":   {good[0] + "." + good[1] + "." + forged, "not signed"},
			"audience":        {w.Token(object{"aud": otherGUID}), "another bot"},
			"issuer":          {w.Token(object{"iss": "https://sts.example"}), "another issuer"},
			"expired":         {w.Token(object{"exp": now - 360}), "expired"},
			"early":           {w.Token(object{"nbf": now + 360}), "not valid yet"},
			"no expiry":       {w.Token(object{"exp": nil}), "malformed"},
			"service":         {w.Token(object{"serviceurl": w.URL + "/other/"}), "another serviceUrl"},
			"no service":      {w.Token(object{"serviceurl": nil}), "another serviceUrl"},
		} {
			reply, _ := w.PostAs(test.token, w.chat.Message("hi"))
			handled := len(w.takeEvents()) == 1
			refused := reply.Status == http.StatusUnauthorized && strings.Contains(w.adapter.LastContact().Reason, test.reason)
			if handled != (test.reason == "") || refused == handled {
				t.Errorf("%s: got %d %s, handled: %t", name, reply.Status, reply.Body, handled)
			}
		}
		equal(t, "requests for the metadata and keys", w.Requests(teamstest.Keys), 2)
		equal(t, "last accepted", w.adapter.LastContact().Accepted, time.Now())
	})
}

func TestAKnownTokenIsStillHeldToItsLimits(t *testing.T) {
	setup{}.run(t, func(t *testing.T, w *world) {
		token := w.Token(object{"exp": time.Now().Unix() - 290})
		status := func(changes object) int {
			reply, _ := w.PostAs(token, w.chat.Activity(changes))
			return reply.Status
		}
		equal(t, "at first", status(object{"type": "message"}), 200)
		equal(t, "another service", status(object{"type": "message", "serviceUrl": w.URL}), 401)
		equal(t, "an unendorsed channel", status(object{"type": "message", "channelId": "webchat"}), 401)
		equal(t, "a channel whose clients write activities", status(object{"type": "message", "channelId": "directline"}), 403)
		equal(t, "no type", status(nil), 400)
		equal(t, "a field of the wrong type", status(object{"type": "message", "text": 7}), 400)
		time.Sleep(11 * time.Second)
		equal(t, "after its expiry", status(object{"type": "message"}), 401)
	})
}

func TestOnlyListedTenantsAreServed(t *testing.T) {
	for others, want := range map[string]int{"": 403, otherGUID: 200, "*": 200} {
		setup{config: func(c *teams.Config) { c.OtherTenants = strings.Fields(others) }}.run(t, func(t *testing.T, w *world) {
			reply, _ := w.Post(w.chat.Activity(object{"type": "message", "conversation": object{"id": "a", "tenantId": otherGUID}}))
			equal(t, "with the other tenants "+others, reply.Status, want)
		})
	}
}

func TestKeysAreRefreshed(t *testing.T) {
	setup{}.run(t, func(t *testing.T, w *world) {
		expect := func(when string, status, requests int) {
			t.Helper()
			reply, _ := w.Post(w.chat.Message("hi"))
			equal(t, when, [2]int{reply.Status, w.Requests(teamstest.Keys)}, [2]int{status, requests})
		}
		w.Fail(teamstest.Keys, teamstest.Fault{Status: 500})
		expect("with no keys to be had", 503, 1)
		expect("straight after the failure", 503, 1)
		time.Sleep(5 * time.Second)
		expect("once they can be had", 200, 3)
		w.RotateKey()
		expect("with a new key", 200, 5)
		w.RotateKey()
		expect("with another within the hour", 401, 5)
		time.Sleep(time.Hour)
		expect("an hour later", 200, 7)
		time.Sleep(24 * time.Hour)
		w.Fail(teamstest.Keys, teamstest.Fault{Status: 500})
		expect("when the daily refresh fails", 200, 8)
	})
}

// logged passes on what the adapter logs.
type logged chan string

func (l logged) Write(line []byte) (int, error) {
	select {
	case l <- string(line):
	default:
	}
	return len(line), nil
}

// The connector here is like the Agents Playground's: no tokens, empty replies, at most ten
// citations and no DELETE.
func TestWithoutARegistrationOnlyLocalCallersAreServed(t *testing.T) {
	playground := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if r.Method == http.MethodDelete {
			w.WriteHeader(http.StatusNotImplemented)
		} else if bytes.Count(body, []byte(`"Claim"`)) > 10 || r.Header.Get("Authorization") != "" {
			w.WriteHeader(http.StatusBadRequest)
		}
	}))
	defer playground.Close()

	log, handled := make(logged, 1), make(chan error, 10)
	adapter, err := teams.New(teams.Config{Addr: "127.0.0.1:0", Logger: slog.New(slog.NewTextHandler(log, nil))})
	if err != nil {
		t.Fatal(err)
	}
	b := bot.New(bot.Config{})
	b.OnMessage(func(ctx context.Context, t *bot.Turn) error {
		_, err := t.Send(ctx, bot.Message{Text: "hi", Citations: make([]bot.Citation, 12)})
		handled <- errors.Join(err, t.Delete(ctx, "1"))
		return nil
	})
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- b.Run(ctx, adapter) }()
	webhook := regexp.MustCompile(`http://\S+`).FindString(<-log)

	status := func(method, service, text string, change func(*http.Request)) int {
		body, _ := json.Marshal(object{"type": "message", "text": text, "serviceUrl": service, "conversation": object{"id": "c", "tenantId": "t"}})
		req := httptest.NewRequest(method, webhook, bytes.NewReader(body))
		req.RemoteAddr = "127.0.0.1:5"
		change(req)
		res := httptest.NewRecorder()
		adapter.ServeHTTP(res, req)
		return res.Code
	}
	plain := func(*http.Request) {}
	equal(t, "HEAD", status("HEAD", "", "", plain), 200)
	equal(t, "GET", status("GET", "", "", plain), 405)
	equal(t, "too large", status("POST", playground.URL, strings.Repeat("a", 1<<20), plain), 413)
	equal(t, "a remote service", status("POST", "https://service.example", "", plain), 403)
	for name, change := range map[string]func(*http.Request){
		"a remote caller": func(r *http.Request) { r.RemoteAddr = "192.0.2.1:5" },
		"a public host":   func(r *http.Request) { r.Host = "tunnel.example" },
		"forwarded":       func(r *http.Request) { r.Header.Set("X-Forwarded-For", "192.0.2.1") },
		"another site":    func(r *http.Request) { r.Header.Set("Origin", "https://site.example") },
	} {
		equal(t, name, status("POST", playground.URL, "", change), 403)
	}

	res, err := http.Post(webhook, "application/json", strings.NewReader(fmt.Sprintf(`{"type":"message","serviceUrl":%q,"conversation":{"id":"c"}}`, playground.URL)))
	if err != nil {
		t.Fatal(err)
	}
	res.Body.Close()
	stop()
	equal(t, "Run", <-ended, nil)
	if equal(t, "turns", len(handled), 1); len(handled) == 1 {
		equal(t, "the turn", <-handled, nil)
	}
	equal(t, "after the shutdown", status("POST", playground.URL, "", plain), 503)
}

func TestBadSettingsNameTheFix(t *testing.T) {
	for want, spoil := range map[string]func(*teams.Config){
		"AppID is missing":        func(c *teams.Config) { c.AppID = "" },
		"AppID is not a GUID":     func(c *teams.Config) { c.AppID = c.AppSecret },
		"AppSecret is missing":    func(c *teams.Config) { c.AppSecret = "" },
		"OtherTenants":            func(c *teams.Config) { c.OtherTenants = []string{"contoso.example"} },
		"TokenURL: plain http":    func(c *teams.Config) { c.TokenURL = "http://login.example/token" },
		"OpenIDURL: not a full":   func(c *teams.Config) { c.OpenIDURL = "login.example" },
		"FileOrigins: the origin": func(c *teams.Config) { c.FileOrigins = []string{"https://files.example/path"} },
	} {
		config := teams.Config{AppID: otherGUID, TenantID: otherGUID, AppSecret: "hunter2"}
		spoil(&config)
		if _, err := teams.New(config); !strings.Contains(fmt.Sprint(err), want) || strings.Contains(fmt.Sprint(err), "hunter2") {
			t.Errorf("got %v, want an error with %q and without the secret", err, want)
		}
	}
}

func TestCheckTurnsFailuresIntoFixes(t *testing.T) {
	for want, spoil := range map[string]func(*teams.Config){
		"<nil>":                        func(*teams.Config) {},
		"its Value, not its Secret ID": func(c *teams.Config) { c.AppSecret = "wrong" },
		"the tenant has no such app":   func(c *teams.Config) { c.AppID = otherGUID },
		"404: check the token URL":     func(c *teams.Config) { c.TokenURL += "s" },
		"fetching the OpenID metadata": func(c *teams.Config) { c.OpenIDURL += "s" },
		"no registration":              func(c *teams.Config) { *c = teams.Config{} },
		"no key for https://api.botframework.com/.default": func(c *teams.Config) {
			c.TokenSource = func(_ context.Context, scope string) (teams.Token, error) {
				return teams.Token{}, errors.New("no key for " + scope)
			}
		},
	} {
		setup{config: spoil}.run(t, func(t *testing.T, w *world) {
			if got := fmt.Sprint(w.adapter.Check(t.Context())); !strings.Contains(got, want) {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}
