package teams

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/internal/safehttp"
)

// Open implements [bot.Opener]. The bytes are streamed, from trusted origins only.
func (a *Adapter) Open(ctx context.Context, from bot.Ref, file bot.File) (download *bot.Download, err error) {
	err = retry(ctx, mayPass, func() error {
		res, err := a.fetch(ctx, from, file)
		if err != nil {
			return err
		}
		if download, err = inspect(ctx, file, res); err != nil {
			res.Body.Close()
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("teams: downloading a file: %w", markExpired(err))
	}
	return download, nil
}

func (a *Adapter) fetch(ctx context.Context, from bot.Ref, file bot.File) (res *http.Response, err error) {
	req, err := newFileRequest(ctx, http.MethodGet, file.Source)
	if err != nil {
		return nil, err
	}
	if !file.Pasted {
		return do(a.files, req) // the link is its own credential
	}
	service, err := a.serviceOf(from)
	if err != nil {
		return nil, err
	}
	if !safehttp.SameOrigin(req.URL, service) {
		return nil, fmt.Errorf("%w: a pasted image is on %s, not on the conversation's connector", bot.ErrUntrustedOrigin, req.URL.Host)
	}
	client := a.files
	client.Trusted = client.Trusted.With(service)
	err = a.withToken(ctx, func(header http.Header) error {
		req.Header = header
		res, err = do(client, req) //nolint:bodyclose // the caller closes it
		return err
	})
	return res, err
}

// newFileRequest keeps a signed link out of its error.
func newFileRequest(ctx context.Context, method, link string) (*http.Request, error) {
	req, err := http.NewRequestWithContext(ctx, method, link, nil)
	if err != nil || req.URL.Host == "" {
		return nil, fmt.Errorf("%w: it is missing or malformed", bot.ErrUntrustedOrigin)
	}
	return req, nil
}

func markExpired(err error) error {
	switch statusOf(err) {
	case http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound, http.StatusGone:
		return fmt.Errorf("%w: %w", bot.ErrLinkExpired, err)
	}
	return err
}

// inspect checks the first bytes of a response against the file's name.
func inspect(ctx context.Context, file bot.File, res *http.Response) (*bot.Download, error) {
	body := bufio.NewReaderSize(transientReader{ctx, res.Body}, sniffLength)
	head, err := body.Peek(sniffLength)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	name, err := checkContent(file, head, res.Header)
	if err != nil {
		return nil, err
	}
	return &bot.Download{ReadCloser: readCloser{body, res.Body}, Name: name, Size: res.ContentLength}, nil
}

type readCloser struct {
	io.Reader
	io.Closer
}

// transientReader marks a download that breaks off as worth another try.
type transientReader struct {
	ctx  context.Context
	body io.Reader
}

func (r transientReader) Read(p []byte) (int, error) {
	n, err := r.body.Read(p)
	if err == nil || err == io.EOF || r.ctx.Err() != nil {
		return n, err
	}
	// Not wrapped, so that no caller takes io.ErrUnexpectedEOF for the end of the file.
	return n, fmt.Errorf("%w: the download broke off: %s", bot.ErrTransient, err.Error())
}
