package graph

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/internal/safehttp"
	"github.com/satchel/satchel/internal/wait"
)

const (
	scope          = "https://graph.microsoft.com/.default"
	maxAttempts    = 5
	requestTimeout = 2 * time.Minute
	maxAnswerBytes = 32 << 20
)

// caller carries the requests of one operation, as the bot or as one user. It adds the token,
// waits and repeats as Graph asks, and turns each refusal into an error.
type caller struct {
	*Client
	user       *bot.User // nil for the bot itself
	permission string    // what the requests need
	throttle   *throttle
	token      string
}

// inConversation calls as the bot, with a resource-specific permission.
func (c *Client) inConversation(permission string) api {
	return newAPI(c.url, &caller{Client: c, permission: permission, throttle: &c.conversations})
}

// inDrives calls with the rights that files are reached with for that user.
func (c *Client) inDrives(user bot.User) api {
	if c.appOnly {
		return newAPI(c.url, &caller{Client: c, permission: writeSites, throttle: &c.drives})
	}
	return newAPI(c.url, &caller{Client: c, user: &user, permission: writeFiles, throttle: &c.drives})
}

// RoundTrip may repeat any request, because none that this package makes does harm twice.
func (c *caller) RoundTrip(req *http.Request) (*http.Response, error) {
	var content []byte
	if req.Body != nil {
		defer req.Body.Close()
		content, _ = io.ReadAll(req.Body) // the SDK has it in memory
	}
	ctx, renewed := req.Context(), false
	for attempt := 1; ; attempt++ {
		if err := c.throttle.wait(ctx); err != nil {
			return nil, err
		}
		if c.token == "" {
			if err := c.signIn(ctx, false); err != nil {
				return nil, err
			}
		}
		res, err := c.once(req, content)
		switch {
		case !renewed && (statusOf(err) == http.StatusUnauthorized || errors.Is(err, bot.ErrNoConsent)):
			// The token may be from before its revocation, or from before the consent.
			err, renewed = c.signIn(ctx, true), true
		case errors.Is(err, bot.ErrTransient) && attempt < maxAttempts:
			err = wait.For(ctx, backoff(attempt))
		default:
			return res, err
		}
		if err != nil {
			return nil, err
		}
	}
}

func (c *caller) signIn(ctx context.Context, renew bool) (err error) {
	if c.user != nil {
		c.token, err = c.teams.UserToken(ctx, *c.user)
	} else {
		c.token, err = c.teams.AppToken(ctx, scope, renew)
	}
	return err
}

// once reads the whole answer, so that one which breaks off is repeated too.
func (c *caller) once(original *http.Request, content []byte) (*http.Response, error) {
	ctx, cancel := context.WithTimeout(original.Context(), requestTimeout)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, original.Method, original.URL.String(), bytes.NewReader(content))
	if err != nil {
		return nil, errors.New("a request has a malformed URL")
	}
	req.Header = original.Header.Clone()
	req.Header.Set("Authorization", "Bearer "+c.token)

	var answer []byte
	res, err := c.http.Do(req)
	if err == nil {
		answer, err = io.ReadAll(io.LimitReader(res.Body, maxAnswerBytes))
		res.Body.Close()
	}
	switch {
	case err != nil && (errors.Is(err, safehttp.ErrUntrusted) || original.Context().Err() != nil):
		return nil, err
	case err != nil:
		return nil, fmt.Errorf("%w: %w", bot.ErrTransient, err)
	case res.StatusCode >= http.StatusMultipleChoices:
		c.throttle.heed(res.Header.Get("Retry-After"))
		return nil, c.explain(newRefusal(res.StatusCode, answer))
	}
	res.Body = io.NopCloser(bytes.NewReader(answer))
	return res, nil
}
