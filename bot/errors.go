package bot

import (
	"errors"
	"fmt"
)

// Errors of [Turn.Open], [Turn.Upload], [Turn.UserToken] and sending. Test for them with [errors.Is].
var (
	// ErrLinkExpired means that a download or upload link no longer works: ask the user again.
	ErrLinkExpired = errors.New("the link has expired")
	// ErrUntrustedOrigin means that a link, or a redirect from it, leads to a host that is not trusted.
	ErrUntrustedOrigin = errors.New("the link leads to an untrusted origin")
	// ErrWrongContent means that a download is not what its name claims, such as a sign-in page.
	ErrWrongContent = errors.New("the content is not of the claimed type")
	// ErrEmptyFile means that the platform cannot take a file of zero bytes.
	ErrEmptyFile = errors.New("an empty file cannot be sent")
	// ErrTransient means that the platform or the network failed, and a later try may work.
	ErrTransient = errors.New("temporary failure")
	// ErrSignInNeeded means that the user has not signed in, or has to again: see [Turn.AskSignIn].
	ErrSignInNeeded = errors.New("the user is not signed in")
	// ErrUnreachable means that the bot was blocked or removed: stop writing to the conversation.
	ErrUnreachable = errors.New("the bot can no longer write to the conversation")
)

var (
	// ErrStopped is the [context.Cause] when the user stops a streamed answer. It is no failure.
	ErrStopped = errors.New("the user stopped the answer")
	// ErrShutdown is the [context.Cause] when a turn outlasts [Config.DrainTimeout], and the error
	// of a [Dispatch] once the bot is stopping.
	ErrShutdown = errors.New("the bot is shutting down")
	// ErrBusy is the error of a [Dispatch] while too many turns are waiting.
	ErrBusy = errors.New("too many turns are waiting")
)

const failureLine = "Sorry, something went wrong. Please try again."

// UserError is an error with its own line for the user, who otherwise gets a general apology.
type UserError struct {
	// Line is Markdown.
	Line string
	// Err is the cause, for the log. If it is nil, nothing went wrong on the bot's side.
	Err error
}

// Error leaves out the line, which may quote a user's text.
func (e *UserError) Error() string {
	if e.Err == nil {
		return "the request was refused"
	}
	return e.Err.Error()
}

func (e *UserError) Unwrap() error { return e.Err }

func unsupported(adapter Adapter, what string) error {
	return fmt.Errorf("bot: adapter %q cannot %s: %w", adapter.Name(), what, errors.ErrUnsupported)
}
