package teams

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/internal/safehttp"
)

const connectorTimeout = 30 * time.Second

// call is one request to a conversation's activities.
type call struct {
	ref    bot.Ref
	method string
	target bot.MessageID // for PUT and DELETE
	body   []byte
}

// deliver makes a call at Teams' pace, and repeats it as far as worthRetrying allows.
func (a *Adapter) deliver(ctx context.Context, c call, worthRetrying func(error) bool) (id bot.MessageID, err error) {
	err = retry(ctx, worthRetrying, func() error {
		if err := a.pace(ctx, c.ref, maxPause); err != nil {
			return err
		}
		id, err = a.callOnce(ctx, c)
		return err
	})
	return id, err
}

func (a *Adapter) callOnce(ctx context.Context, c call) (id bot.MessageID, err error) {
	service, err := a.serviceOf(c.ref)
	if err != nil {
		return "", err
	}
	client := safehttp.Client{Transport: a.config.Transport, Trusted: safehttp.Origins{}.With(service)}
	err = a.withToken(ctx, func(header http.Header) error {
		ctx, cancel := context.WithTimeout(ctx, connectorTimeout)
		defer cancel()
		req, err := http.NewRequestWithContext(ctx, c.method, c.url(), bytes.NewReader(c.body))
		if err != nil {
			return err
		}
		req.Header = header
		req.Header.Set("Content-Type", "application/json")
		res, err := do(client, req)
		if err != nil {
			return err
		}
		defer res.Body.Close()
		var reply struct{ ID bot.MessageID }
		readReply(res, &reply)
		id = reply.ID
		return nil
	})
	return id, err
}

func (c call) url() string {
	conversation := c.ref.Conversation
	if c.ref.Thread != "" {
		conversation += threadSeparator + c.ref.Thread
	}
	address := strings.TrimSuffix(c.ref.ServiceURL, "/") + "/v3/conversations/" + url.PathEscape(conversation) + "/activities"
	if c.target != "" {
		address += "/" + url.PathEscape(string(c.target))
	}
	return address
}

// serviceOf returns the connector of a conversation, if it is fit to be given the bot's token.
func (a *Adapter) serviceOf(ref bot.Ref) (*url.URL, error) {
	service, err := safehttp.ParseURL(ref.ServiceURL)
	switch {
	case err != nil:
		return nil, fmt.Errorf("the Ref's ServiceURL: %w", err)
	case ref.Conversation == "":
		return nil, errors.New("the Ref has no Conversation: use one that came with an event")
	case !a.config.registered() && !safehttp.IsLoopback(service.Host):
		return nil, errors.New("the bot has no registration, so it cannot write to Teams: set its app ID, secret and tenant ID")
	}
	return service, nil
}

// withToken gives request a header with the bot's token, and a new token if that one is refused.
func (a *Adapter) withToken(ctx context.Context, request func(http.Header) error) error {
	if !a.config.registered() {
		return request(http.Header{})
	}
	for renewed := false; ; renewed = true {
		token, err := a.tokens.get(ctx)
		if err != nil {
			return err
		}
		err = request(http.Header{"Authorization": {"Bearer " + token}})
		if renewed || statusOf(err) != http.StatusUnauthorized {
			return err
		}
		a.tokens.forget(token)
	}
}
