package apitest

import (
	"bytes"
	"io"
	"mime/multipart"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/satchel/satchel/internal/servertest"
)

// Client makes requests with some headers.
type Client struct {
	URL    string
	t      *testing.T
	header http.Header
}

// With returns a client that also sends a header.
func (c Client) With(name, value string) Client {
	if c.header = c.header.Clone(); c.header == nil {
		c.header = http.Header{}
	}
	c.header.Set(name, value)
	return c
}

// WithKey returns a client with another key.
func (c Client) WithKey(secret string) Client { return c.With("Authorization", "Bearer "+secret) }

// Anonymous returns a client that sends no headers.
func (c Client) Anonymous() Client { return Client{URL: c.URL, t: c.t} }

func (c Client) request(route, body string) *http.Request {
	c.t.Helper()
	method, url, _ := strings.Cut(route, " ")
	if strings.HasPrefix(url, "/") {
		url = c.URL + url
	}
	request, err := http.NewRequestWithContext(c.t.Context(), method, url, strings.NewReader(body))
	if err != nil {
		c.t.Fatal(err)
	}
	for name, values := range c.header {
		request.Header[name] = values
	}
	return request
}

// Do makes a request such as "GET /v1/files", or one to a whole URL.
func (c Client) Do(route string, body ...string) Reply {
	c.t.Helper()
	sent := strings.Join(body, "")
	request := c.request(route, sent)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		c.t.Fatal(err)
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		c.t.Fatal(err)
	}
	reply := Reply{t: c.t, route: route, Status: response.StatusCode, Header: response.Header, Body: string(text)}
	if err := conform(request, sent, reply); err != nil {
		c.t.Errorf("%s departs from the OpenAPI document: %v", route, err)
	}
	return reply
}

// Cut sends the first half of a body, hangs up, and waits for the server to do the same.
func (c Client) Cut(route, body string) {
	c.t.Helper()
	var wire bytes.Buffer
	request := c.request(route, body)
	if err := request.Write(&wire); err != nil {
		c.t.Fatal(err)
	}
	conn, err := net.Dial("tcp", request.URL.Host)
	if err != nil {
		c.t.Fatal(err)
	}
	defer conn.Close()
	_, _ = conn.Write(wire.Bytes()[:wire.Len()-len(body)/2])
	_ = conn.(*net.TCPConn).CloseWrite()
	_, _ = io.Copy(io.Discard, conn)
}

// Await repeats a request until the value at a path is the one wanted.
func (c Client) Await(route, path, want string) (reply Reply) {
	c.t.Helper()
	servertest.Eventually(c.t, path+" to be "+want, func() bool {
		reply = c.Do(route).Want(http.StatusOK)
		return reply.Get(path) == want
	})
	return reply
}

// Form returns a client that sends a multipart body, and that body. It takes pairs of a
// part's name and content. The name "file=a.txt" makes a part with a file name.
func (c Client) Form(pairs ...string) (Client, string) {
	var body strings.Builder
	form := multipart.NewWriter(&body)
	for i := 0; i < len(pairs); i += 2 {
		if field, filename, isFile := strings.Cut(pairs[i], "="); isFile {
			part, _ := form.CreateFormFile(field, filename)
			_, _ = io.WriteString(part, pairs[i+1])
		} else {
			_ = form.WriteField(field, pairs[i+1])
		}
	}
	form.Close()
	return c.With("Content-Type", form.FormDataContentType()), body.String()
}

// DoForm makes a request with the body that Form makes.
func (c Client) DoForm(route string, pairs ...string) Reply {
	c.t.Helper()
	c, body := c.Form(pairs...)
	return c.Do(route, body)
}

// Reply is a whole response.
type Reply struct {
	Status int
	Header http.Header
	Body   string

	t     *testing.T
	route string
}

// Get returns the value at a gjson path: a string as it is, and anything else as JSON.
func (r Reply) Get(path string) string {
	value := gjson.Get(r.Body, path)
	if value.Type == gjson.String {
		return value.Str
	}
	return value.Raw
}

// Want checks the status, and pairs of a path and its value.
func (r Reply) Want(status int, pairs ...string) Reply {
	r.t.Helper()
	if r.Status != status {
		r.t.Fatalf("%.200s gave %d, want %d: %s", r.route, r.Status, status, r.Body)
	}
	for i := 0; i < len(pairs); i += 2 {
		if got := r.Get(pairs[i]); got != pairs[i+1] {
			r.t.Errorf("%.200s: %s is %q, want %q", r.route, pairs[i], got, pairs[i+1])
		}
	}
	return r
}

// Says checks that the body has some words.
func (r Reply) Says(words ...string) Reply {
	r.t.Helper()
	for _, word := range words {
		if !strings.Contains(r.Body, word) {
			r.t.Errorf("%.200s: %q lacks %q", r.route, r.Body, word)
		}
	}
	return r
}
