package httpserver

import (
	"io"
	"net/http"
	"time"
)

// endStalls fails a request whose client sends or takes nothing for the given time.
// A deadline on the whole request would also fail a large file on a slow line.
func endStalls(next http.Handler, patience time.Duration) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		writer := &patientWriter{ResponseWriter: w, control: http.NewResponseController(w), patience: patience}
		if r.ContentLength != 0 {
			// This first deadline also covers the server's own reading of a body that the handler ignores.
			_ = writer.control.SetReadDeadline(time.Now().Add(patience))
			r = r.WithContext(r.Context()) // A copy, since the server looks at the original's body afterwards.
			r.Body = &patientBody{ReadCloser: r.Body, control: writer.control, patience: patience}
		}
		next.ServeHTTP(writer, r)
		writer.extend()
	})
}

type patientBody struct {
	io.ReadCloser
	control  *http.ResponseController
	patience time.Duration
	ended    bool
}

func (b *patientBody) Read(p []byte) (int, error) {
	// After the body's end the server watches the connection, and a deadline would cancel the request.
	if !b.ended {
		_ = b.control.SetReadDeadline(time.Now().Add(b.patience))
	}
	n, err := b.ReadCloser.Read(p)
	b.ended = err != nil
	return n, err
}

type patientWriter struct {
	http.ResponseWriter
	control  *http.ResponseController
	patience time.Duration
}

func (w *patientWriter) Write(p []byte) (int, error) {
	w.extend()
	return w.ResponseWriter.Write(p)
}

func (w *patientWriter) extend() { _ = w.control.SetWriteDeadline(time.Now().Add(w.patience)) }

func (w *patientWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
