// Package safehttp fetches URLs that someone else chose, and tells local requests from forwarded ones.
package safehttp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"
)

var (
	// ErrUntrusted means that a URL, or a redirect from it, is not on a trusted origin.
	ErrUntrusted = errors.New("untrusted origin")
	// ErrStalled means that a response's body stopped arriving.
	ErrStalled = errors.New("the server stopped sending")
)

const (
	maxRedirects = 5
	// A whole download has no deadline, since files may be large, but each read has.
	stallTimeout = time.Minute
)

// NewTransport returns a transport with timeouts, which keeps enough idle connections for a busy
// client of a few hosts.
func NewTransport() *http.Transport {
	return &http.Transport{
		Proxy:                 http.ProxyFromEnvironment,
		DialContext:           (&net.Dialer{Timeout: 10 * time.Second}).DialContext,
		ForceAttemptHTTP2:     true,
		TLSHandshakeTimeout:   10 * time.Second,
		ResponseHeaderTimeout: time.Minute,
		IdleConnTimeout:       time.Minute,
		MaxIdleConns:          256,
		MaxIdleConnsPerHost:   64,
		HTTP2:                 &http.HTTP2Config{SendPingTimeout: 30 * time.Second},
	}
}

// Client makes requests to trusted origins only, redirects included. An Authorization header never
// leaves the origin of the first request, and errors name a host but never a whole URL, which may
// be signed.
type Client struct {
	Transport http.RoundTripper
	Trusted   Origins
}

// Do is like [http.Client.Do].
func (c Client) Do(req *http.Request) (*http.Response, error) {
	if err := c.check(req.URL); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancelCause(req.Context())
	client := http.Client{Transport: c.Transport, CheckRedirect: c.checkRedirect}
	res, err := client.Do(req.WithContext(ctx))
	if err != nil {
		cancel(nil)
		return nil, fmt.Errorf("%s %s: %w", req.Method, req.URL.Host, withoutURL(err))
	}
	res.Body = &watchedBody{ReadCloser: res.Body, ctx: ctx, cancel: cancel}
	return res, nil
}

func (c Client) check(u *url.URL) error {
	if !c.Trusted.Allows(u) {
		return fmt.Errorf("%w %s://%s", ErrUntrusted, u.Scheme, u.Host)
	}
	return nil
}

func (c Client) checkRedirect(next *http.Request, via []*http.Request) error {
	if len(via) > maxRedirects {
		return errors.New("too many redirects")
	}
	next.Header.Del("Referer") // it would be the signed URL
	if !SameOrigin(next.URL, via[0].URL) {
		next.Header.Del("Authorization")
	}
	return c.check(next.URL)
}

func withoutURL(err error) error {
	for {
		wrapped, ok := errors.AsType[*url.Error](err)
		if !ok {
			break
		}
		err = wrapped.Err
	}
	// net/http quotes a Location that it cannot parse, and has no type for that error.
	if strings.Contains(err.Error(), "Location header") {
		return errors.New("a redirect to a malformed URL")
	}
	return err
}

// watchedBody ends a request whose body stalls.
type watchedBody struct {
	io.ReadCloser
	ctx    context.Context
	cancel context.CancelCauseFunc
}

func (b *watchedBody) Read(p []byte) (int, error) {
	watchdog := time.AfterFunc(stallTimeout, func() { b.cancel(ErrStalled) })
	defer watchdog.Stop()
	n, err := b.ReadCloser.Read(p)
	if err != nil && errors.Is(context.Cause(b.ctx), ErrStalled) {
		err = ErrStalled
	}
	return n, err
}

func (b *watchedBody) Close() error {
	defer b.cancel(nil)
	return b.ReadCloser.Close()
}
