// Package doctest runs parsers in tests and builds the files they read.
package doctest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/satchel/satchel/rag/extract/internal/doc"
)

// Result is everything that a parser gave.
type Result struct {
	doc.Summary
	Blocks []doc.Block
	Cells  map[int][][]string // by table
	Err    error
}

// Job returns a job with the default limits and a cache that all tests share.
func Job() doc.Job {
	return doc.Job{Limits: doc.DefaultLimits(), CacheDir: CacheDir()}
}

// CacheDir keeps the compiled PDF engine between packages and runs.
func CacheDir() string {
	dir, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "satchel-test")
}

// Run calls a parser, whose attachments are written as "name: content".
func Run(t testing.TB, parse func(*doc.Writer) error) Result {
	t.Helper()
	return Collect(t, func(ctx context.Context, out doc.Output) (doc.Summary, error) {
		w := doc.NewWriter(ctx, Job(), out)
		w.Attach = func(w *doc.Writer, name string, content io.Reader) {
			data, _ := io.ReadAll(content)
			w.Paragraph(name + ": " + string(data))
		}
		err := parse(w)
		return w.Summary, err
	})
}

// Collect gathers the output of read and checks what must hold for any input.
func Collect(t testing.TB, read func(context.Context, doc.Output) (doc.Summary, error)) Result {
	t.Helper()
	r := Result{Cells: map[int][][]string{}}
	r.Summary, r.Err = read(t.Context(), doc.Output{
		Block: func(b doc.Block) error {
			if strings.TrimSpace(b.Text) == "" || len(b.Text) > doc.MaxBlock || !utf8.ValidString(b.Text) || strings.Contains(b.Text, "\x00") {
				t.Errorf("unfit block of %d bytes: %.80q", len(b.Text), b.Text)
			}
			r.Blocks = append(r.Blocks, b)
			return nil
		},
		Cells: func(table int, cells []string) error {
			r.Cells[table] = append(r.Cells[table], slices.Clone(cells))
			return nil
		},
	})
	for i, table := range r.Tables {
		if r.Err == nil && int64(len(r.Cells[i])) != table.Rows {
			t.Errorf("table %d counts %d rows but gave %d", i, table.Rows, len(r.Cells[i]))
		}
		for _, cells := range r.Cells[i] {
			if len(cells) != len(table.Columns) {
				t.Errorf("table %d has %d columns but gave the row %q", i, len(table.Columns), cells)
			}
		}
	}
	return r
}

// Lines returns the texts, with a "#" before a heading for each step of its path.
func (r Result) Lines() []string {
	var lines []string
	for _, b := range r.Blocks {
		if b.Kind == doc.Heading {
			b.Text = strings.Repeat("#", len(b.Headings)) + " " + b.Text
		}
		lines = append(lines, b.Text)
	}
	return lines
}

// Want fails the test unless the parser succeeded with exactly these lines.
func (r Result) Want(t testing.TB, lines ...string) {
	t.Helper()
	if got := r.Lines(); r.Err != nil || !slices.Equal(got, lines) {
		t.Errorf("got error %v and\n%s\nwant\n%s", r.Err, quote(got), quote(lines))
	}
}

func quote(lines []string) (text string) {
	for _, line := range lines {
		text += fmt.Sprintf("\t%q\n", line)
	}
	return text
}

// WantNote fails the test unless a note has the given words.
func (r Result) WantNote(t testing.TB, words string) {
	t.Helper()
	if !strings.Contains(strings.Join(r.Notes, "\n"), words) {
		t.Errorf("no note says %q: %q", words, r.Notes)
	}
}

// WantFault fails the test unless the error is a fault with the given words.
func (r Result) WantFault(t testing.TB, cause doc.Cause, words string) {
	t.Helper()
	if fault, ok := errors.AsType[*doc.Fault](r.Err); !ok || fault.Cause != cause || !strings.Contains(fault.Message, words) {
		t.Errorf("got error %#v, want a %s fault that says %q", r.Err, cause, words)
	}
}

// NeedTesseract skips the test where tesseract is missing, except in CI.
func NeedTesseract(t testing.TB) {
	t.Helper()
	if _, err := exec.LookPath("tesseract"); err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatal("CI must have tesseract on PATH")
		}
		t.Skip("tesseract is not on PATH")
	}
}
