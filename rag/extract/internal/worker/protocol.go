// Package worker runs jobs in child processes, which talk to their parent in
// gob messages on standard input and output.
package worker

import "github.com/satchel/satchel/rag/extract/internal/doc"

// order goes from parent to child: a job, or the answer to a report's Picture.
type order struct {
	Job                                 *doc.Job
	WantsBlocks, WantsCells, WithVision bool

	Transcript string
}

// report goes from child to parent. The last one of a job has a Result.
type report struct {
	Blocks      []doc.Block
	Rows        []row
	Done, Total int
	Picture     *picture
	Result      *result
}

type row struct {
	Table int
	Cells []string
}

type picture struct {
	Data      []byte
	MediaType string
}

type result struct {
	Summary doc.Summary
	Fault   *doc.Fault
	Error   string // trouble that is not the file's fault
	Spent   bool   // the child cannot take another job
}
