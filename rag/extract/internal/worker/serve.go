package worker

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync"
	"time"

	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/offheap"
)

// batchBytes is how much text is gathered for one report.
const batchBytes = 32 << 10

// runFunc does one job.
type runFunc func(context.Context, doc.Job, doc.Output) (doc.Summary, error)

// Serve does the jobs that arrive on in. It returns when in ends, even in the
// middle of a job: that is how a child learns that its parent is gone.
func Serve(in io.Reader, out io.Writer, run runFunc) error {
	lowerPriority()
	debug.SetGCPercent(200) // Parsers keep little, and make much garbage.
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	s := &server{encoder: gob.NewEncoder(out), transcripts: make(chan string, 1)}
	decoder := gob.NewDecoder(in)
	for {
		var o order
		switch err := decoder.Decode(&o); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("reading from the parent process: %w", err)
		case o.Job != nil:
			go s.do(ctx, o, run)
		default:
			s.transcripts <- o.Transcript
		}
	}
}

type server struct {
	asking      sync.Mutex // one picture at a time, so that answers need no names
	transcripts chan string

	mu      sync.Mutex
	encoder *gob.Encoder
	pending report
	size    int
}

func (s *server) do(ctx context.Context, o order, run runFunc) {
	limit := o.Job.Limits.MemoryBytes
	debug.SetMemoryLimit(limit * 3 / 4) // Collect harder first, so that garbage alone never breaks the cap.
	finished := make(chan *result, 1)
	go func() { finished <- newResult(run(ctx, *o.Job, s.output(o))) }()

	tick := time.NewTicker(20 * time.Millisecond)
	defer tick.Stop()
	var res *result
	for res == nil {
		select {
		case res = <-finished:
		case <-tick.C:
			if memoryInUse() > limit {
				res = newResult(doc.Summary{}, doc.OutOfMemory(limit))
				res.Spent = true
			}
		}
	}
	_ = s.add(batchBytes, func(r *report) { r.Result = res }) // If the parent is gone, Serve is returning.
}

func newResult(summary doc.Summary, err error) *result {
	res := &result{Summary: summary}
	if err != nil && !errors.As(err, &res.Fault) {
		res.Error = err.Error()
	}
	return res
}

func (s *server) output(o order) doc.Output {
	out := doc.Output{Progress: func(done, total int) {
		_ = s.add(batchBytes, func(r *report) { r.Done, r.Total = done, total }) // The next block fails too.
	}}
	if o.WantsBlocks {
		out.Block = func(b doc.Block) error {
			return s.add(len(b.Text), func(r *report) { r.Blocks = append(r.Blocks, b) })
		}
	}
	if o.WantsCells {
		out.Cells = func(table int, cells []string) error {
			size := len(cells)
			for _, cell := range cells {
				size += len(cell)
			}
			return s.add(size, func(r *report) { r.Rows = append(r.Rows, row{table, slices.Clone(cells)}) })
		}
	}
	if o.WithVision {
		out.Vision = s.transcribe
	}
	return out
}

// add changes the pending report, and sends it once it has grown to a batch.
func (s *server) add(size int, change func(*report)) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.pending)
	if s.size += size; s.size < batchBytes {
		return nil
	}
	err := s.encoder.Encode(&s.pending)
	s.pending, s.size = report{}, 0
	return err
}

func (s *server) transcribe(ctx context.Context, image []byte, mediaType string) (string, error) {
	s.asking.Lock()
	defer s.asking.Unlock()
	if err := s.add(batchBytes, func(r *report) { r.Picture = &picture{image, mediaType} }); err != nil {
		return "", err
	}
	// An answer always comes, or else the parent ends this process. Leaving
	// early would hand it to the next picture.
	return <-s.transcripts, ctx.Err()
}

// memoryInUse includes the PDF engine's memory.
func memoryInUse() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64()-samples[1].Value.Uint64()) + offheap.InUse()
}
