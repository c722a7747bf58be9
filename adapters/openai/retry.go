package openai

import (
	"math/rand/v2"
	"net/http"
	"strconv"
	"time"
)

const (
	attempts    = 3
	firstPause  = 250 * time.Millisecond
	longestWait = 20 * time.Second // beyond this, a person is better served by the quoted answer
)

// retrying repeats a request that failed for a passing reason. A reply that has begun is never repeated.
type retrying struct{ client *http.Client }

func (r retrying) Do(request *http.Request) (*http.Response, error) {
	for attempt := 1; ; attempt++ {
		response, err := r.client.Do(request)
		pause := firstPause<<(attempt-1) + rand.N(firstPause)
		if err == nil {
			pause = requestedPause(response.Header, pause)
		}
		if attempt == attempts || request.GetBody == nil || pause > longestWait || err == nil && !passing(response.StatusCode) {
			return response, err
		}
		if err == nil {
			response.Body.Close()
		}
		select {
		case <-request.Context().Done():
			return nil, request.Context().Err()
		case <-time.After(pause):
		}
		request = request.Clone(request.Context())
		if request.Body, err = request.GetBody(); err != nil {
			return nil, err
		}
	}
}

func passing(status int) bool {
	return status == http.StatusRequestTimeout || status == http.StatusTooManyRequests || status >= http.StatusInternalServerError
}

func requestedPause(header http.Header, otherwise time.Duration) time.Duration {
	if n, err := strconv.ParseUint(header.Get("Retry-After-Ms"), 10, 32); err == nil {
		return time.Duration(n) * time.Millisecond
	}
	if n, err := strconv.ParseUint(header.Get("Retry-After"), 10, 32); err == nil {
		return time.Duration(n) * time.Second
	}
	return otherwise
}
