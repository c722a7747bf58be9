// Package doctor tries the parts of an installation for real, and says how to mend those that fail.
package doctor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/satchel/satchel/internal/terminal"
)

const patience = time.Minute

// A Check tries one part. Try says what it found, or fails with the cause and the fix.
type Check struct {
	Part string
	Try  func(context.Context) (string, error)
}

// OffError is the error of a part that is not set up. Its text says what the part would add, and how.
type OffError string

func (o OffError) Error() string { return string(o) }

// A Finding is the outcome of a Check.
type Finding struct {
	Part    string
	Verdict string // "ok", "off" or "failed"
	Detail  string
}

// Run tries all parts at once, so that one that hangs hides no other.
func Run(ctx context.Context, checks []Check) []Finding {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	findings := make([]Finding, len(checks))
	var running sync.WaitGroup
	for i, check := range checks {
		running.Go(func() {
			detail, err := check.Try(ctx)
			switch off, isOff := errors.AsType[OffError](err); {
			case isOff:
				findings[i] = Finding{check.Part, "off", string(off)}
			case err != nil:
				findings[i] = Finding{check.Part, "failed", err.Error()}
			default:
				findings[i] = Finding{check.Part, "ok", detail}
			}
		})
	}
	running.Wait()
	return findings
}

// Print writes a line for each finding, and returns an error if any part failed.
func Print(out io.Writer, findings []Finding) error {
	var failed []string
	for _, f := range findings {
		detail := strings.ReplaceAll(terminal.Printable(f.Detail), "\n", "\n"+strings.Repeat(" ", 25))
		fmt.Fprintf(out, "%-7s %-16s %s\n", f.Verdict, f.Part, detail)
		if f.Verdict == "failed" {
			failed = append(failed, f.Part)
		}
	}
	if failed != nil {
		return fmt.Errorf("these parts need mending: %s", strings.Join(failed, ", "))
	}
	return nil
}
