// Package format tells what a file is and hands it to its parser.
package format

import (
	"context"
	"os"

	"github.com/satchel/satchel/rag/extract/internal/charset"
	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/plain"
)

// Reader reads files in this process.
type Reader struct{}

// Run reads the file of job.
func (r *Reader) Run(ctx context.Context, job doc.Job, out doc.Output) (doc.Summary, error) {
	data, err := os.ReadFile(job.Path)
	if err != nil {
		return doc.Summary{}, err
	}
	w := doc.NewWriter(ctx, job, out)
	w.Summary.Format, w.Summary.MediaType = "text", "text/plain"
	w.Fail(plain.Text(w, charset.Of(doc.InMemory(job.Name, data), "").Open()))
	return w.Summary, w.Err()
}

// Close frees what the parsers keep between files.
func (r *Reader) Close() error { return nil }
