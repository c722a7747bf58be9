package safehttp_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/satchel/satchel/internal/safehttp"
)

func trust(t *testing.T, origins ...string) safehttp.Origins {
	t.Helper()
	set, err := safehttp.ParseOrigins(origins...)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestOriginsAllowOnlyExactMatches(t *testing.T) {
	trusted := trust(t, "https://*.files.example", " http://127.0.0.1:8000/ ", "https://Exact.example:443")
	for link, want := range map[string]bool{
		"https://a.files.example/x?y":           true,
		"https://A.b.FILES.example:443/":        true,
		"https://exact.example":                 true,
		"http://127.0.0.1:8000/x":               true,
		"https://files.example":                 false,
		"https://notfiles.example":              false,
		"https://a.files.example.other.example": false,
		"https://a.files.example@other.example": false,
		"https://user@a.files.example":          false,
		"https://a.files.example:8443":          false,
		"http://a.files.example":                false,
		"https://sub.exact.example":             false,
		"http://127.0.0.1:8001":                 false,
		"file:///notes.txt":                     false,
	} {
		if u, _ := url.Parse(link); trusted.Allows(u) != want {
			t.Errorf("Allows(%s) = %t", link, !want)
		}
	}
	for _, origin := range []string{"", "example.com", "http://example.com", "https://example.com/files", "https://*", "https://a.*.example", "https://u:p@example.com"} {
		if _, err := safehttp.ParseOrigins(origin); err == nil {
			t.Errorf("the origin %q was accepted", origin)
		}
	}
}

func TestIsLocal(t *testing.T) {
	for _, test := range []struct {
		remote, host, header string
		want                 bool
	}{
		{"127.0.0.1:5", "localhost:3978", "Accept", true},
		{"[::1]:5", "[::1]:3978", "Accept", true},
		{"192.0.2.1:5", "localhost", "Accept", false},
		{"127.0.0.1:5", "tunnel.example", "Accept", false},
		{"127.0.0.1:5", "localhost.example", "Accept", false},
		{"127.0.0.1:5", "127.0.0.1", "X-Forwarded-For", false},
		{"127.0.0.1:5", "127.0.0.1", "Forwarded", false},
		{"127.0.0.1:5", "127.0.0.1", "x-real-ip", false},
		{"", "127.0.0.1", "Accept", false},
	} {
		r := &http.Request{RemoteAddr: test.remote, Host: test.host, Header: http.Header{test.header: {""}}}
		if safehttp.IsLocal(r) != test.want {
			t.Errorf("IsLocal(%+v) = %t", test, !test.want)
		}
	}
}

func get(client safehttp.Client, link string) (string, error) {
	req, _ := http.NewRequest(http.MethodGet, link, nil)
	req.Header.Set("Authorization", "Bearer token")
	res, err := client.Do(req)
	if err != nil {
		return "", err
	}
	defer res.Body.Close()
	body, err := io.ReadAll(res.Body)
	return string(body), err
}

func TestRedirectsAreGuardedAndCarryNoSecrets(t *testing.T) {
	handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch to := r.FormValue("to"); {
		case r.URL.Path == "/loop":
			http.Redirect(w, r, r.URL.String(), http.StatusFound)
		case to != "":
			w.Header().Set("Location", to)
			w.WriteHeader(http.StatusFound)
		default:
			fmt.Fprint(w, r.Header.Get("Authorization"), r.Referer())
		}
	})
	first, second := httptest.NewServer(handler), httptest.NewServer(handler)
	untrusted := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("an untrusted origin was called") }))
	for _, server := range []*httptest.Server{first, second, untrusted} {
		defer server.Close()
	}
	client := safehttp.Client{Transport: safehttp.NewTransport(), Trusted: trust(t, first.URL, second.URL)}
	via := first.URL + "/?signature=1&to="

	for link, want := range map[string]string{via + first.URL: "Bearer token", via + second.URL: ""} {
		if got, err := get(client, link); got != want || err != nil {
			t.Errorf("%s was given %q (%v), want %q", link, got, err, want)
		}
	}
	for link, isUntrusted := range map[string]bool{
		untrusted.URL + "/?signature":       true,
		via + untrusted.URL + "/?signature": true,
		via + "/%25zz?signature":            false,
		first.URL + "/loop?signature":       false,
	} {
		if _, err := get(client, link); err == nil || errors.Is(err, safehttp.ErrUntrusted) != isUntrusted || strings.Contains(err.Error(), "signature") {
			t.Errorf("%s gave the error %v", link, err)
		}
	}
}

// stalling answers with a body that never arrives.
type stalling struct{}

func (stalling) RoundTrip(req *http.Request) (*http.Response, error) {
	body, sender := io.Pipe()
	context.AfterFunc(req.Context(), func() { sender.CloseWithError(req.Context().Err()) })
	return &http.Response{StatusCode: http.StatusOK, Body: body}, nil
}

func TestAStalledBodyEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client := safehttp.Client{Transport: stalling{}, Trusted: trust(t, "https://files.example")}
		if _, err := get(client, "https://files.example"); !errors.Is(err, safehttp.ErrStalled) {
			t.Errorf("got %v, want ErrStalled", err)
		}
	})
}
