package httpserver

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/labstack/echo/v4"
)

func TestAFailureIsLoggedUnderItsRequestIDWithoutTheURL(t *testing.T) {
	var log strings.Builder
	e := New(slog.New(WithRequestIDs(slog.NewTextHandler(&log, nil))), func(context.Context) error { return errors.New("the database is away") })
	e.GET("/files/:name", func(echo.Context) error { panic("a bug") })

	for path, want := range map[string]struct {
		status int
		cause  string
	}{"/files/salaries?signature=abc": {http.StatusInternalServerError, "a bug"}, "/readyz": {http.StatusServiceUnavailable, "the database is away"}} {
		response := httptest.NewRecorder()
		e.ServeHTTP(response, httptest.NewRequest(http.MethodGet, path, nil))
		if response.Code != want.status || strings.Contains(response.Body.String(), want.cause) {
			t.Errorf("%s gave %d %s", path, response.Code, response.Body)
		}
		if id := response.Header().Get("X-Request-Id"); id == "" || !strings.Contains(log.String(), "request="+id) || !strings.Contains(log.String(), want.cause) {
			t.Errorf("the log lacks the request %q or its cause: %s", id, &log)
		}
	}
	if strings.Contains(log.String(), "salaries") || strings.Contains(log.String(), "signature") {
		t.Errorf("the log has the URL: %s", &log)
	}
}

func TestAClientThatStallsIsCutOff(t *testing.T) {
	read := make(chan error, 1)
	server := httptest.NewServer(endStalls(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, err := io.ReadAll(r.Body)
		read <- err
	}), 50*time.Millisecond))
	defer server.Close()

	body, sender := io.Pipe()
	defer sender.Close()
	go func() {
		if response, err := http.Post(server.URL, "text/plain", io.MultiReader(strings.NewReader("a beginning"), body)); err == nil {
			response.Body.Close()
		}
	}()
	if err := <-read; !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("reading the body gave %v", err)
	}
}
