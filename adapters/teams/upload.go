package teams

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/internal/safehttp"
)

const (
	// OneDrive wants multiples of 320 KiB, and advises 5 to 10 MiB.
	fragmentSize    = 16 * 320 << 10
	fragmentTimeout = 5 * time.Minute
)

// Upload implements [bot.Uploader]. It streams fragments straight from content, and carries on from
// wherever OneDrive says that an earlier try, or an earlier process, left off.
func (a *Adapter) Upload(ctx context.Context, consent bot.Consent, content io.ReadSeeker, size int64) (bot.StoredFile, error) {
	if size <= 0 {
		return bot.StoredFile{}, fmt.Errorf("teams: %w", bot.ErrEmptyFile)
	}
	u := &upload{client: a.files, url: consent.UploadURL, content: content, size: size}
	for !u.done {
		// Each fragment has its own attempts, so that a long upload outlasts many interruptions.
		if err := retry(ctx, mayPass, func() error { return u.advance(ctx) }); err != nil {
			return bot.StoredFile{}, fmt.Errorf("teams: uploading a file: %w", markExpired(err))
		}
	}
	return consent.File, nil
}

// upload is the bot's side of a OneDrive upload session.
type upload struct {
	client  safehttp.Client
	url     string
	content io.ReadSeeker
	size    int64

	offset  int64
	unsure  bool // of how much has arrived
	sentEnd bool // the last byte has left, whether or not it arrived
	done    bool
}

// advance succeeds only if the upload got further.
func (u *upload) advance(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, fragmentTimeout)
	defer cancel()
	before := u.offset
	var err error
	if !u.unsure {
		err = u.put(ctx)
		u.unsure = statusOf(err) == http.StatusRequestedRangeNotSatisfiable
	}
	if u.unsure {
		if err = u.resume(ctx); err == nil && !u.done && u.offset <= before {
			err = u.put(ctx)
		}
	}
	if err == nil && !u.done && u.offset <= before {
		err = fmt.Errorf("%w: the upload is making no progress", bot.ErrTransient)
	}
	u.unsure = err != nil
	return err
}

// resume asks where to carry on.
func (u *upload) resume(ctx context.Context) error {
	req, err := newFileRequest(ctx, http.MethodGet, u.url)
	if err != nil {
		return err
	}
	res, err := do(u.client, req)
	if statusOf(err) == http.StatusNotFound && u.sentEnd {
		u.done = true // a session ends with its last byte: only the answer to that was lost
		return nil
	}
	if err != nil {
		return err
	}
	defer res.Body.Close()
	u.sentEnd = false
	return u.readOffset(res, u.offset)
}

func (u *upload) put(ctx context.Context) error {
	req, err := newFileRequest(ctx, http.MethodPut, u.url)
	if err != nil {
		return err
	}
	if _, err := u.content.Seek(u.offset, io.SeekStart); err != nil {
		return fmt.Errorf("seeking in the content: %w", err)
	}
	end := min(u.offset+fragmentSize, u.size)
	body := &fragment{content: u.content, left: end - u.offset}
	req.Body, req.ContentLength = io.NopCloser(body), end-u.offset
	req.Header.Set("Content-Type", "application/octet-stream")
	req.Header.Set("Content-Range", fmt.Sprintf("bytes %d-%d/%d", u.offset, end-1, u.size))

	res, err := do(u.client, req)
	if err == nil {
		defer res.Body.Close()
	}
	complete, readErr := body.detach()
	if readErr != nil {
		return fmt.Errorf("reading the content: %w", readErr)
	}
	refused := statusOf(err) >= 400 && statusOf(err) < 500
	u.sentEnd = end == u.size && complete && !refused
	switch {
	case err != nil:
		return err
	case res.StatusCode == http.StatusAccepted:
		return u.readOffset(res, end)
	case end < u.size:
		return errors.New("the upload session ended before the last fragment")
	}
	u.done = true
	return nil
}

func (u *upload) readOffset(res *http.Response, fallback int64) error {
	var session struct{ NextExpectedRanges []string }
	readReply(res, &session)
	next := fallback
	if len(session.NextExpectedRanges) > 0 {
		first, _, _ := strings.Cut(session.NextExpectedRanges[0], "-")
		if parsed, err := strconv.ParseInt(first, 10, 64); err == nil {
			next = parsed
		}
	}
	if next >= u.size {
		return fmt.Errorf("the upload session expects byte %d of a file of %d", next, u.size)
	}
	u.offset = next
	return nil
}

// fragment is a request body that can be cut loose from its content: a transport may still be
// reading it after the response has come, when the content is needed elsewhere.
type fragment struct {
	mu      sync.Mutex
	content io.Reader
	left    int64
	err     error
}

func (f *fragment) Read(p []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.left == 0:
		return 0, io.EOF
	case f.content == nil:
		return 0, io.ErrClosedPipe
	}
	n, err := f.content.Read(p[:min(int64(len(p)), f.left)])
	f.left -= int64(n)
	if err == io.EOF && f.left > 0 {
		f.err = errors.New("it is shorter than its stated size")
	} else if err != io.EOF {
		f.err = err
	}
	return n, f.err
}

func (f *fragment) detach() (complete bool, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.content = nil
	return f.left == 0, f.err
}
