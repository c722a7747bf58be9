package main

import (
	"io"
	"net/http"
	"strings"
	"testing"
)

type fetched struct {
	StatusCode int
	Header     http.Header
	Body       string
}

// fetch makes a request with pairs of headers. If there is no answer, the status is 0.
func fetch(t testing.TB, method, url, body string, headers ...string) fetched {
	request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	must(t, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return fetched{}
	}
	defer response.Body.Close()
	content, _ := io.ReadAll(response.Body) // What a stopping server cuts short stays short.
	return fetched{response.StatusCode, response.Header, string(content)}
}

func status(t testing.TB, url string, headers ...string) int {
	return fetch(t, http.MethodGet, url, "", headers...).StatusCode
}
