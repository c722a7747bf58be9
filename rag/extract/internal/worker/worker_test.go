package worker

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/doctest"
)

const childFlag = "-be-a-child"

func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == childFlag {
		if Serve(os.Stdin, os.Stdout, misbehave) != nil {
			os.Exit(1)
		}
		return
	}
	m.Run()
}

// misbehave does what the job's name says, or else gives its process id.
func misbehave(_ context.Context, job doc.Job, out doc.Output) (doc.Summary, error) {
	switch job.Name {
	case "hang":
		out.Progress(0, 1)
		time.Sleep(time.Hour)
	case "die":
		os.Exit(3)
	case "hoard":
		hoard := make([]byte, 2*job.Limits.MemoryBytes)
		time.Sleep(time.Hour)
		return doc.Summary{Pages: int(hoard[job.Limits.Pages])}, nil
	case "locked":
		return doc.Summary{Format: "pdf"}, doc.ErrLocked
	}
	return doc.Summary{Format: strconv.Itoa(os.Getpid())}, nil
}

func newChildren(t *testing.T) *Children {
	cs := NewChildren([]string{os.Args[0], childFlag})
	t.Cleanup(func() { cs.Close() })
	return cs
}

func job(name string) doc.Job {
	j := doctest.Job()
	j.Name, j.Limits.MemoryBytes = name, 64<<20
	return j
}

func processID(t *testing.T, cs *Children) string {
	t.Helper()
	summary, err := cs.Run(t.Context(), job("id"), doc.Output{})
	if err != nil {
		t.Fatal(err)
	}
	return summary.Format
}

func TestChildIsReusedEvenAfterAFault(t *testing.T) {
	cs := newChildren(t)
	first := processID(t, cs)
	summary, err := cs.Run(t.Context(), job("locked"), doc.Output{})
	doctest.Result{Err: err}.WantFault(t, doc.Password, "password")
	if second := processID(t, cs); second != first || summary.Format != "pdf" {
		t.Errorf("got the processes %s and %s, and %+v", first, second, summary)
	}
}

func TestNextJobSurvivesABadOne(t *testing.T) {
	cs := newChildren(t)
	_, err := cs.Run(t.Context(), job("hoard"), doc.Output{})
	doctest.Result{Err: err}.WantFault(t, doc.OverLimit, "64 MiB")

	_, err = cs.Run(t.Context(), job("die"), doc.Output{})
	if _, isFault := errors.AsType[*doc.Fault](err); isFault || err == nil || !strings.Contains(err.Error(), "exit status 3") {
		t.Errorf("a child that died gave %#v, want an error worth a retry", err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err = cs.Run(ctx, job("hang"), doc.Output{Progress: func(int, int) { cancel() }}); err == nil {
		t.Error("a cancelled job succeeded")
	}
	processID(t, cs)
}

func TestIdleChildExits(t *testing.T) {
	cs := newChildren(t)
	cs.idleTime = time.Millisecond
	first := processID(t, cs)
	<-cs.idle[0].exited
	if processID(t, cs) == first {
		t.Error("the child is still there")
	}
}

func TestCloseEndsABusyChild(t *testing.T) {
	cs := newChildren(t)
	if _, err := cs.Run(t.Context(), job("hang"), doc.Output{Progress: func(int, int) { cs.Close() }}); !errors.Is(err, errClosed) {
		t.Errorf("got %v", err)
	}
}

// However a parent ends, the system closes its end of the pipe.
func TestBusyChildExitsWhenItsInputEnds(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), os.Args[0], childFlag)
	var input bytes.Buffer
	if err := gob.NewEncoder(&input).Encode(order{Job: new(job("hang"))}); err != nil {
		t.Fatal(err)
	}
	cmd.Stdin = &input
	if err := cmd.Run(); err != nil {
		t.Error(err)
	}
}
