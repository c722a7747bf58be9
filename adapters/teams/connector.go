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
	// private shows a new message to its recipient alone.
	private bool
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
	var reply struct{ ID bot.MessageID }
	err = a.request(ctx, service, c.method, c.url(), c.body, &reply)
	return reply.ID, err
}

func (c call) url() string {
	address := strings.TrimSuffix(c.ref.ServiceURL, "/") + "/v3/conversations/" + url.PathEscape(conversationID(c.ref)) + "/activities"
	if c.target != "" {
		address += "/" + url.PathEscape(string(c.target))
	}
	if c.private {
		address += "?isTargetedActivity=true"
	}
	return address
}

// request makes one request with the bot's token, which goes to no other origin than the service's.
func (a *Adapter) request(ctx context.Context, service *url.URL, method, address string, body []byte, reply any) error {
	client := safehttp.Client{Transport: a.config.Transport, Trusted: safehttp.Origins{}.With(service)}
	return a.withToken(ctx, func(header http.Header) error {
		ctx, cancel := context.WithTimeout(ctx, connectorTimeout)
		defer cancel()
		req, err := http.NewRequestWithContext(ctx, method, address, bytes.NewReader(body))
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
		readReply(res, reply)
		return nil
	})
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
