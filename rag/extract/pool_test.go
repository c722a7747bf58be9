package extract_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/satchel/satchel/rag/extract"
	"github.com/satchel/satchel/rag/extract/internal/doctest"
)

const childFlag = "-be-a-child"

func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == childFlag {
		if extract.Serve(os.Stdin, os.Stdout) != nil {
			os.Exit(1)
		}
		return
	}
	m.Run()
}

func newPool(t testing.TB, config extract.Config) *extract.Pool {
	config.CacheDir = doctest.CacheDir()
	pool := extract.NewPool(config)
	t.Cleanup(func() { pool.Close() })
	return pool
}

func inChild(config extract.Config) extract.Config {
	config.Command = []string{os.Args[0], childFlag}
	return config
}

// bothWays runs a test in this process and again with children.
func bothWays(t *testing.T, config extract.Config, test func(*testing.T, *extract.Pool)) {
	t.Run("here", func(t *testing.T) { test(t, newPool(t, config)) })
	t.Run("in a child", func(t *testing.T) { test(t, newPool(t, inChild(config))) })
}

func file[T string | []byte](t testing.TB, name string, content T) extract.Request {
	t.Helper()
	path := filepath.Join(t.TempDir(), "stored")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return extract.Request{Path: path, Name: name}
}

func discard(extract.Block) error { return nil }

func wantCause(t *testing.T, err error, cause extract.Cause, words string) {
	t.Helper()
	if fault, ok := errors.AsType[*extract.Error](err); !ok || fault.Cause != cause || !strings.Contains(fault.Message, words) {
		t.Errorf("got %#v, want the cause %s and %q", err, cause, words)
	}
}

func TestExtractAndRowsAgree(t *testing.T) {
	bothWays(t, extract.Config{}, func(t *testing.T, pool *extract.Pool) {
		req := file(t, "all.zip", doctest.ZIP(doctest.Files{"a.md": "# Plan\n\n|K|V|\n|-|-|\n|x|1|", "b.csv": "Day\n31.01.2024"}))
		var progress []int
		req.Progress = func(done, total int) { progress = append(progress, done, total) }
		var blocks []extract.Block
		summary, err := pool.Extract(t.Context(), req, func(b extract.Block) error { blocks = append(blocks, b); return nil })
		if err != nil || len(blocks) != 5 || summary.MediaType != "application/zip" || !slices.Equal(progress, []int{1, 2, 2, 2}) {
			t.Fatalf("got %+v, %+v, progress %v (%v)", blocks, summary, progress, err)
		}
		want := extract.Block{Kind: extract.Row, Text: "K: x | V: 1", Location: extract.Location{Part: "a.md", Headings: []string{"Plan"}}}
		if !reflect.DeepEqual(blocks[2], want) {
			t.Errorf("got %+v", blocks[2])
		}
		var rows []string
		err = pool.Rows(t.Context(), req, func(table int, cells []string) error {
			rows = append(rows, fmt.Sprint(summary.Tables[table].Name, cells))
			return nil
		})
		if want := []string{"Plan[x 1]", "[2024-01-31]"}; err != nil || !slices.Equal(rows, want) {
			t.Errorf("got the rows %q (%v)", rows, err)
		}
	})
}

func TestErrorsOfTheCallerAreNoFaultsOfTheFile(t *testing.T) {
	bothWays(t, extract.Config{}, func(t *testing.T, pool *extract.Pool) {
		req, full := file(t, "a.zip", doctest.ZIP(doctest.Files{"a.txt": "Hello"})), errors.New("disk full")
		if _, err := pool.Extract(t.Context(), req, func(extract.Block) error { return full }); !errors.Is(err, full) {
			t.Errorf("got %v, want the error of emit", err)
		}
		if _, err := pool.Extract(t.Context(), extract.Request{Path: req.Path + "x"}, discard); !errors.Is(err, os.ErrNotExist) {
			t.Errorf("got %v for a missing file", err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := pool.Extract(ctx, req, discard); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v after cancelling", err)
		}
	})
}

func TestDeadline(t *testing.T) {
	bothWays(t, extract.Config{Limits: extract.Limits{Deadline: time.Nanosecond}}, func(t *testing.T, pool *extract.Pool) {
		_, err := pool.Extract(t.Context(), file(t, "a.txt", "Hello"), discard)
		wantCause(t, err, extract.OverLimit, "longer than the limit of 1ns")
	})
}

func TestPDFInAChild(t *testing.T) {
	refusal := errors.New("the model is down")
	var answer error
	pool := newPool(t, inChild(extract.Config{
		Limits: extract.Limits{Pages: 2},
		Vision: func(_ context.Context, image []byte, mediaType string) (string, error) {
			return fmt.Sprintf("Seen %s in %s", image[1:4], mediaType), answer
		},
	}))
	typed := doctest.PDFPage{Content: doctest.Draw(72, 100, "Typed.")}
	scan := doctest.PDFPage{Content: "50 0 0 50 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID EE> EI", Entries: "/MediaBox [0 0 50 50]"}
	req := file(t, "a.pdf", doctest.PDF(typed, scan))

	var got []string
	_, err := pool.Extract(t.Context(), req, func(b extract.Block) error { got = append(got, fmt.Sprint(b.Page, " ", b.Text)); return nil })
	if want := []string{"1 Typed.", "2 Seen PNG in image/png"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
	_, err = pool.Extract(t.Context(), file(t, "b.pdf", doctest.PDF(typed, typed, typed)), discard)
	wantCause(t, err, extract.OverLimit, "3 pages, over the limit of 2")

	answer = refusal
	if _, err = pool.Extract(t.Context(), req, discard); !errors.Is(err, refusal) {
		t.Errorf("got %v, want the model's error", err)
	}
}

func TestSmallFilePassesABigOne(t *testing.T) {
	pool := newPool(t, inChild(extract.Config{Workers: 1}))
	big, small := file(t, "big.txt", strings.Repeat("word\n\n", 200_000)), file(t, "small.txt", "Hello")
	passed := errors.New("passed")
	_, err := pool.Extract(t.Context(), big, func(extract.Block) error {
		_, err := pool.Extract(t.Context(), small, func(extract.Block) error { return passed })
		return err
	})
	if !errors.Is(err, passed) {
		t.Errorf("got %v", err)
	}
}
