package worker

import (
	"context"
	"encoding/gob"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/satchel/satchel/rag/extract/internal/doc"
)

// child is the parent's handle on one process.
type child struct {
	orders  *gob.Encoder
	reports *gob.Decoder
	output  *os.File
	kill    context.CancelFunc
	expiry  *time.Timer

	exited chan struct{}
	// These may be read once exited is closed.
	exit   error
	stderr firstBytes
}

func startChild(ctx context.Context, command []string) (*child, error) {
	// With StdoutPipe, Wait could close the pipe before the last report is read.
	output, childsEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer childsEnd.Close()
	ctx, kill := context.WithCancel(ctx)
	c := &child{reports: gob.NewDecoder(output), output: output, kill: kill, exited: make(chan struct{})}
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = childsEnd, &c.stderr, time.Second
	isolate(cmd)
	input, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		kill()
		output.Close()
		return nil, fmt.Errorf("starting the extraction process: %w", err)
	}
	c.orders = gob.NewEncoder(input)
	go func() {
		c.exit = cmd.Wait()
		close(c.exited)
	}()
	return c, nil
}

func (c *child) alive() bool {
	select {
	case <-c.exited:
		return false
	default:
		return true
	}
}

func (c *child) stop() {
	c.kill()
	<-c.exited
	c.output.Close()
}

// run sends a job and relays the reports to out. After an error the child is
// in an unknown state and must be stopped.
func (c *child) run(ctx context.Context, job doc.Job, out doc.Output) (*result, error) {
	o := order{Job: &job, WantsBlocks: out.Block != nil, WantsCells: out.Cells != nil, WithVision: out.Vision != nil}
	if err := c.orders.Encode(o); err != nil {
		return nil, c.lost(err, job)
	}
	for {
		var r report
		if err := c.reports.Decode(&r); err != nil {
			return nil, c.lost(err, job)
		}
		if err := c.relay(ctx, r, out); err != nil {
			return nil, err
		}
		if r.Result != nil {
			return r.Result, nil
		}
	}
}

func (c *child) relay(ctx context.Context, r report, out doc.Output) error {
	for _, b := range r.Blocks {
		if err := out.Block(b); err != nil {
			return err
		}
	}
	for _, row := range r.Rows {
		if err := out.Cells(row.Table, row.Cells); err != nil {
			return err
		}
	}
	if r.Total > 0 && out.Progress != nil {
		out.Progress(r.Done, r.Total)
	}
	if r.Picture == nil {
		return nil
	}
	text, err := out.Vision(ctx, r.Picture.Data, r.Picture.MediaType)
	if err != nil {
		return fmt.Errorf("transcribing a picture: %w", err)
	}
	return c.orders.Encode(order{Transcript: text})
}

// lost explains a broken pipe. A child that ran out of memory or stack would do
// so again; one that was killed from outside deserves another try.
func (c *child) lost(cause error, job doc.Job) error {
	c.stop()
	said := string(c.stderr)
	if strings.Contains(said, "out of memory") || strings.Contains(said, "stack overflow") {
		return doc.OutOfMemory(job.Limits.MemoryBytes)
	}
	if c.exit != nil {
		cause = c.exit
	}
	firstLine, _, _ := strings.Cut(strings.TrimSpace(said), "\n")
	// The cause is not wrapped: it may be this side's own cancellation.
	return fmt.Errorf("the extraction process ended (%s)", strings.TrimSuffix(cause.Error()+": "+firstLine, ": "))
}

// firstBytes keeps the start of what is written to it.
type firstBytes []byte

func (b *firstBytes) Write(p []byte) (int, error) {
	*b = append(*b, p[:min(len(p), 4096-len(*b))]...)
	return len(p), nil
}
