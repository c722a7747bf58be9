package main

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/satchel/satchel/internal/servertest"
)

// BenchmarkAPIMemory reports how far a transfer lifts the server's peak resident memory over that of the idle server.
// Run it with -benchtime 1x.
func BenchmarkAPIMemory(b *testing.B) {
	const large, huge = 100 << 20, 2 << 30
	inAndOut := func(p *process) {
		file := gjson.Get(callAPI(p.t, testKey, http.MethodPut, p.url+"/v1/files", fmt.Sprintf(`{"key": "a", "size": %d}`, large)), "file")
		transfer(p, http.MethodPut, file.Get("uploadUrl").Str, "", rows(large))
		if got := transfer(p, http.MethodGet, file.Get("url").Str, "", nil); got != large {
			p.t.Fatalf("%d bytes came back", got)
		}
	}
	dataset := func(p *process) (id string) {
		ticket := callAPI(p.t, testKey, http.MethodPost, p.url+"/api/files/upload-url", fmt.Sprintf(`{"filename": "a.csv", "size": %d}`, huge))
		transfer(p, http.MethodPut, gjson.Get(ticket, "uploadUrl").Str, "", rows(huge))
		return gjson.Get(ticket, "fileId").Str
	}

	b.Run("100MB in and out", func(b *testing.B) { measureMemory(b, inAndOut) })
	b.Run("100MB in and out of S3", func(b *testing.B) {
		measureMemory(b, inAndOut, append([]string{"SATCHEL_BLOB_URL=" + servertest.StartS3(b).URL}, servertest.S3Credentials...)...)
	})
	b.Run("100MB in a form", func(b *testing.B) {
		measureMemory(b, func(p *process) {
			const part = "\r\n--end\r\nContent-Disposition: form-data; name="
			// No picture starts so, which keeps indexing out of the figure.
			form := io.MultiReader(strings.NewReader(part+"file; filename=a.png\r\n\r\n"), io.LimitReader(&endless{text: "\x00\x01"}, large),
				strings.NewReader(part+"userReference\r\n\r\nann"+part+"uploadType\r\n\r\nruntime\r\n--end--\r\n"))
			transfer(p, http.MethodPost, p.url+"/api/v2/apps/a/environments/e/attachments/upload", "multipart/form-data; boundary=end", form)
		})
	})
	b.Run("2GB in", func(b *testing.B) { measureMemory(b, func(p *process) { dataset(p) }) })
	b.Run("2GB in and indexed", func(b *testing.B) {
		measureMemory(b, func(p *process) {
			id := dataset(p)
			reply := callAPI(b, testKey, http.MethodPost, p.url+"/api/files/confirm", `{"fileId": "`+id+`"}`)
			for gjson.Get(reply, "status").Str == "processing" {
				time.Sleep(time.Second)
				reply = callAPI(b, testKey, http.MethodGet, p.url+"/api/files/"+id+"/status", "")
			}
			if gjson.Get(reply, "preview.rows").Int() < huge/int64(len(row))-1 {
				b.Fatalf("not every row was read: %s", reply)
			}
		})
	})
}

func measureMemory(b *testing.B, work func(*process), settings ...string) {
	p := newSite(b, settings...).serve()
	callAPI(b, testKey, http.MethodGet, p.url+"/v1/files", "")
	idle := p.megabytes("VmRSS")
	for b.Loop() {
		work(p)
	}
	b.ReportMetric(idle, "idle-MB")
	b.ReportMetric(p.megabytes("VmHWM")-idle, "added-MB")
}

// transfer streams a request and its reply, and returns the length of the reply.
func transfer(p *process, method, url, mediaType string, body io.Reader) int64 {
	request, err := http.NewRequestWithContext(p.t.Context(), method, url, body)
	must(p.t, err)
	request.Header.Set("x-api-key", testKey)
	request.Header.Set("Content-Type", mediaType)
	response, err := http.DefaultClient.Do(request)
	must(p.t, err)
	defer response.Body.Close()
	length, err := io.Copy(io.Discard, response.Body)
	if must(p.t, err); response.StatusCode != http.StatusOK {
		p.t.Fatalf("%s gave %d", method, response.StatusCode)
	}
	return length
}

const row = "ENSG00000012048,BRCA1,chromosome 17,43044295,0.8312,DNA repair associated\n"

func rows(size int64) io.Reader {
	return io.LimitReader(io.MultiReader(strings.NewReader("id,gene,place,start,score,role\n"), &endless{text: row}), size)
}

// endless repeats a text.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (n int, _ error) {
	for n < len(p) {
		copied := copy(p[n:], e.text[e.at:])
		n, e.at = n+copied, (e.at+copied)%len(e.text)
	}
	return n, nil
}
