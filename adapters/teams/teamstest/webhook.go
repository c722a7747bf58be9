package teamstest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"time"
)

// webhookTimeout is when Teams gives up on a bot's answer.
const webhookTimeout = 15 * time.Second

// Activity is the JSON of an activity for the bot. A test may change any of it before posting.
type Activity map[string]any

// Reply is the webhook's answer. Its status is 0 if there was none.
type Reply struct {
	Status int
	Body   []byte
}

// SetWebhooks says where the bot is. Posts go to each URL in turn, as through a load balancer.
func (s *Server) SetWebhooks(urls ...string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.webhooks = slices.Clone(urls)
}

// Post delivers an activity to the next webhook, once; post it again to redeliver it. Any answer but
// a 2xx is an error. Unlike a [Chat], Post never fails the test, so any goroutine may call it.
func (s *Server) Post(activity Activity) (Reply, error) {
	return s.PostAs(s.currentToken(), activity)
}

// PostAs is like [Server.Post] with a token of the test's choice, or none if it is empty.
func (s *Server) PostAs(token string, activity Activity) (Reply, error) {
	s.mu.Lock()
	webhooks, turn := s.webhooks, s.posts
	s.posts++
	s.mu.Unlock()
	if len(webhooks) == 0 {
		return Reply{}, errors.New("teamstest: there is no bot to post to: call Run or SetWebhooks")
	}
	return s.post(webhooks[turn%len(webhooks)], token, activity)
}

// PostTo is like [Server.Post] to a webhook of the test's choice.
func (s *Server) PostTo(url string, activity Activity) (Reply, error) {
	return s.post(url, s.currentToken(), activity)
}

func (s *Server) post(url, token string, activity Activity) (Reply, error) {
	body, err := json.Marshal(activity)
	if err != nil {
		return Reply{}, err
	}
	req, err := http.NewRequest(http.MethodPost, url, bytes.NewReader(body))
	if err != nil {
		return Reply{}, err
	}
	req.Header.Set("Content-Type", "application/json")
	if token != "" {
		req.Header.Set("Authorization", "Bearer "+token)
	}
	res, err := (&http.Client{Transport: s.transport, Timeout: webhookTimeout}).Do(req)
	if err != nil {
		return Reply{}, err
	}
	defer res.Body.Close()
	reply := Reply{Status: res.StatusCode}
	if reply.Body, err = io.ReadAll(res.Body); err == nil && res.StatusCode >= 300 {
		err = fmt.Errorf("the webhook answered %d: %s", res.StatusCode, bytes.TrimSpace(reply.Body))
	}
	return reply, err
}
