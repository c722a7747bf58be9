package extract

import (
	"cmp"
	"context"
	"runtime"
	"time"

	"github.com/satchel/satchel/rag/extract/internal/doc"
)

// Config sets up a [Pool]. The zero value reads in the calling process with
// the default limits.
type Config struct {
	Limits Limits

	// CacheDir keeps the compiled PDF engine. Without it every process that
	// meets a PDF first spends several seconds compiling.
	CacheDir string

	// OCRLanguages are tesseract's names for the languages of scans, such as
	// "eng" and "deu". The default is tesseract's own, English.
	OCRLanguages []string

	// Vision, if set, transcribes scanned pages and pictures in place of
	// tesseract. It runs in the calling process, so children need no key.
	Vision func(ctx context.Context, image []byte, mediaType string) (string, error)

	// Command is the program and arguments that start a child, which must call
	// [Serve]. If it is empty, files are read in the calling process, where the
	// memory cap binds the PDF engine alone and a page cannot be interrupted.
	Command []string

	// Workers is how many files are read at once, by default one for each core.
	// As many small files again may pass beside them.
	Workers int
}

// Limits bound the work on one file. A zero field takes its default.
type Limits struct {
	// Pages is the most pages or slides in a document. The default is 5,000.
	Pages int
	// UnpackedBytes is the most that a container may unpack to, nested ones
	// included. The default is 1 GiB.
	UnpackedBytes int64
	// Nesting is how deep archives and attachments may go. The default is 4.
	Nesting int
	// TextBytes is the most text emitted. The rest is left out with a note,
	// though tables are still profiled whole. The default is 32 MiB.
	TextBytes int64
	// Deadline is the longest a file may take. The default is 15 minutes.
	Deadline time.Duration
	// MemoryBytes is the most memory a child may use. The default is 1 GiB.
	MemoryBytes int64
}

func (c Config) workers() int {
	if c.Workers > 0 {
		return c.Workers
	}
	return runtime.GOMAXPROCS(0)
}

func (l Limits) withDefaults() doc.Limits {
	d := doc.DefaultLimits()
	return doc.Limits{
		Pages:         cmp.Or(l.Pages, d.Pages),
		UnpackedBytes: cmp.Or(l.UnpackedBytes, d.UnpackedBytes),
		Nesting:       cmp.Or(l.Nesting, d.Nesting),
		TextBytes:     cmp.Or(l.TextBytes, d.TextBytes),
		Deadline:      cmp.Or(l.Deadline, d.Deadline),
		MemoryBytes:   cmp.Or(l.MemoryBytes, d.MemoryBytes),
	}
}
