package doc

import (
	"fmt"

	"github.com/dustin/go-humanize"
)

// Cause classifies a fault.
type Cause string

// The reasons why a file cannot be read.
const (
	Unsupported Cause = "unsupported"
	Password    Cause = "password"
	NoText      Cause = "no_text"
	Damaged     Cause = "damaged"
	OverLimit   Cause = "over_limit"
)

// Fault is a permanent defect of a file, worded for its sender. A parser's
// other errors are taken to mean that the file is damaged; trouble that lies
// elsewhere goes to [Writer.Fail].
type Fault struct { //nolint:errname // The word sets it apart from errors that are worth a retry.
	Cause   Cause
	Message string
}

func (f *Fault) Error() string { return f.Message }

// Faultf returns a [*Fault] with a formatted message.
func Faultf(cause Cause, format string, args ...any) error {
	return &Fault{Cause: cause, Message: fmt.Sprintf(format, args...)}
}

// ErrLocked is the fault of an encrypted file of any format.
var ErrLocked = Faultf(Password, "It is password-protected. Save a copy without the password and send that.")

// Unreadable is the fault of a known format that has no parser. what is a noun
// with its article.
func Unreadable(what, convertTo string) error {
	return Faultf(Unsupported, "It is %s, which is not searchable. Convert it to %s.", what, convertTo)
}

// OutOfMemory is the fault of a file that needs more than limit bytes.
func OutOfMemory(limit int64) error {
	return Faultf(OverLimit, "Reading it takes more memory than the limit of %s. Split it into smaller files.", size(limit))
}

func size(bytes int64) string { return humanize.IBytes(uint64(bytes)) }
