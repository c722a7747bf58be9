package teams_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/bot"
)

func randomBytes(seed byte, size int) []byte {
	content := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(content)
	return content
}

func (w *world) download(ref bot.Ref, file bot.File) (name string, content []byte, err error) {
	download, err := w.adapter.Open(w.t.Context(), ref, file)
	if err != nil {
		return "", nil, err
	}
	defer download.Close()
	content, err = io.ReadAll(download)
	return download.Name, content, err
}

func wantError(t *testing.T, what string, err, want error) {
	t.Helper()
	if !errors.Is(err, want) || strings.Contains(fmt.Sprint(err), "tempauth") {
		t.Errorf("%s: got the error %v, want %v and no signed link", what, err, want)
	}
}

func TestAMessageBringsSeveralFiles(t *testing.T) {
	setup{}.run(t, func(t *testing.T, w *world) {
		files := []teamstest.File{
			{Name: "../up\u202e\n.txt", Content: []byte("text")},
			{Name: "empty.pdf"},
			{Name: "saved page.txt", Content: []byte("<!doctype html><html>served as a file")},
			{Name: "damaged.pdf", Content: randomBytes(1, 5000)},
			{Pasted: true, Content: []byte("\xff\xd8\xff\xe0 a JPEG")},
		}
		names := []string{`^up\.txt$`, `^empty\.pdf$`, `^saved page\.txt$`, `^damaged\.pdf$`, `^image-2000-01-01-\w{6}\.jpg$`}
		activity := w.chat.Message("with an HTML twin", files...)
		activity["attachments"] = append(activity["attachments"].([]object), object{"contentType": "image/gif", "contentUrl": "https://gifs.example/a.gif"})
		event := w.eventOf(activity)
		equal(t, "files", len(event.Files), len(files))

		ids := map[string]bool{}
		for i, file := range event.Files {
			name, content, err := w.download(event.Ref, file)
			if err != nil || !regexp.MustCompile(names[i]).MatchString(name) || !bytes.Equal(content, files[i].Content) {
				t.Errorf("file %d is %q with %d bytes: %v", i, name, len(content), err)
			}
			ids[file.ID] = true
		}
		equal(t, "distinct IDs", len(ids), len(files))
	})
}

func TestDownloadFailuresCanBeToldApart(t *testing.T) {
	text, cut := teamstest.File{Name: "a.txt", Content: randomBytes(1, 100_000)}, teamstest.Fault{Cut: true}
	for name, test := range map[string]struct {
		file   teamstest.File
		source string
		faults []teamstest.Fault
		want   error
	}{
		"passing trouble":    {file: text, faults: []teamstest.Fault{{Status: 503}, cut, {Status: 429}}},
		"lasting trouble":    {file: text, faults: slices.Repeat([]teamstest.Fault{cut}, 20), want: bot.ErrTransient},
		"cut halfway":        {file: text, faults: []teamstest.Fault{{Cut: true, Late: true}}, want: bot.ErrTransient},
		"expired":            {file: teamstest.File{Name: "a.txt", Expired: true}, want: bot.ErrLinkExpired},
		"sign-in for text":   {file: teamstest.File{Name: "a.txt", SignInPage: true}, want: bot.ErrWrongContent},
		"sign-in for image":  {file: teamstest.File{Pasted: true, SignInPage: true}, want: bot.ErrWrongContent},
		"an error for a PDF": {file: teamstest.File{Name: "a.PDF", Content: []byte(`{"error":{}}`)}, want: bot.ErrWrongContent},
		"untrusted":          {file: text, source: "https://files.example/?tempauth=1", want: bot.ErrUntrustedOrigin},
		"malformed":          {file: text, source: "://?tempauth=1", want: bot.ErrUntrustedOrigin},
		// Files may come from there, but the bot's token may not go there.
		"pasted elsewhere": {file: teamstest.File{Pasted: true}, source: "https://a.sharepoint.com/v3/attachments/1", want: bot.ErrUntrustedOrigin},
	} {
		setup{}.run(t, func(t *testing.T, w *world) {
			event := w.eventOf(w.chat.Message("", test.file))
			file := event.Files[0]
			file.Source = cmp.Or(test.source, file.Source)
			w.Fail(teamstest.Downloads, test.faults...)
			_, _, err := w.download(event.Ref, file)
			wantError(t, name, err, test.want)
		})
	}
}

const fragment = 5 << 20

func (w *world) consent(size int) (bot.Consent, *teamstest.Upload) {
	activity, upload := w.chat.Acceptance(w.send(bot.Message{Offer: &bot.Offer{Name: "a.bin", Size: int64(size)}}))
	return *w.eventOf(activity).Consent, upload
}

func TestUploadsArriveWholeThroughRandomFaults(t *testing.T) {
	faults := []teamstest.Fault{{}, {}, {}, {Status: 503}, {Status: 500, Late: true}, {Cut: true}, {Cut: true, Late: true}, {Status: 429}}
	source := randomBytes(1, 2*fragment+1)
	setup{}.run(t, func(t *testing.T, w *world) {
		random, inARow := rand.New(rand.NewPCG(5, 6)), 0
		w.FailWith(func(endpoint teamstest.Endpoint) teamstest.Fault {
			if inARow++; endpoint != teamstest.Uploads || inARow%6 > 2 {
				return teamstest.Fault{}
			}
			return faults[random.IntN(len(faults))]
		})
		for _, size := range append(slices.Repeat([]int{1, 4000}, 15), fragment, fragment+1, len(source), len(source)) {
			consent, upload := w.consent(size)
			stored, err := w.adapter.Upload(t.Context(), consent, bytes.NewReader(source[:size]), int64(size))
			received, complete := upload.Received()
			if err != nil || stored != consent.File || !complete || !bytes.Equal(received, source[:size]) {
				t.Errorf("%d of %d bytes arrived: %v", len(received), size, err)
			}
		}
	})
}

func TestAnUploadResumesWhereAnEarlierProcessLeftIt(t *testing.T) {
	setup{}.run(t, func(t *testing.T, w *world) {
		content := randomBytes(2, 2*fragment+10)
		consent, upload := w.consent(len(content))
		_, err := w.adapter.Upload(t.Context(), consent, bytes.NewReader(content[:2*fragment+5]), int64(len(content)))
		equal(t, "a short source is named", strings.Contains(fmt.Sprint(err), "shorter than its stated size"), true)
		synctest.Wait()

		before := w.Requests(teamstest.Uploads)
		_, err = w.adapter.Upload(t.Context(), consent, bytes.NewReader(content), int64(len(content)))
		equal(t, "the second try", err, nil)
		equal(t, "same bytes", bytes.Equal(upload.Await(), content), true)
		equal(t, "requests: a refused fragment, the question, the rest", w.Requests(teamstest.Uploads)-before, 3)
	})
}

func TestUploadFailuresCanBeToldApart(t *testing.T) {
	setup{}.run(t, func(t *testing.T, w *world) {
		try := func(consent bot.Consent, content string) error {
			_, err := w.adapter.Upload(t.Context(), consent, strings.NewReader(content), int64(len(content)))
			return err
		}
		consent, upload := w.consent(1)
		wantError(t, "empty", try(consent, ""), bot.ErrEmptyFile)
		wantError(t, "untrusted", try(bot.Consent{UploadURL: "https://files.example/?tempauth=1"}, "a"), bot.ErrUntrustedOrigin)
		w.FailWith(func(teamstest.Endpoint) teamstest.Fault { return teamstest.Fault{Status: 503} })
		wantError(t, "down", try(consent, "a"), bot.ErrTransient)
		w.FailWith(nil)
		upload.Expire()
		wantError(t, "expired", try(consent, "a"), bot.ErrLinkExpired)
	})
}

func TestAFileGoesInAndOutOverSockets(t *testing.T) {
	var kept []byte
	acknowledged := make(chan struct{})
	b := bot.New(bot.Config{})
	b.OnFile(func(ctx context.Context, t *bot.Turn) error {
		file, err := t.Open(ctx, t.Files[0])
		if err != nil {
			return err
		}
		defer file.Close()
		if kept, err = io.ReadAll(file); err == nil {
			_, err = t.Send(ctx, bot.Message{Offer: &bot.Offer{Name: file.Name, Size: file.Size}})
		}
		return err
	})
	b.OnConsent(func(ctx context.Context, t *bot.Turn) error {
		<-acknowledged
		stored, err := t.Upload(ctx, bytes.NewReader(kept), int64(len(kept)))
		if err == nil {
			_, err = t.Send(ctx, bot.Message{File: &stored})
		}
		return errors.Join(err, t.Delete(ctx, t.ReplyTo))
	})
	server := teamstest.New(t, teamstest.Options{})
	server.Run(b)
	chat, content := server.PersonalChat("Ada"), randomBytes(3, fragment+7)

	hold := make(chan struct{})
	chat.Say("", teamstest.File{Name: "a.bin", Content: content, Hold: hold})
	close(hold)
	offer := chat.Await("a.bin")
	server.Fail(teamstest.Uploads, teamstest.Fault{Cut: true, Late: true})
	upload := chat.Accept(offer)
	close(acknowledged)
	equal(t, "same bytes", bytes.Equal(upload.Await(), content), true)
	chat.AwaitDeleted(offer)
	equal(t, "the file card's type", chat.Await("a.bin").File.Type, "bin")
}
