package api

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/apikey"
	"github.com/satchel/satchel/rag"
)

// Error is a refusal that is fit to show to the caller.
type Error struct {
	Status  int
	Message string
	cause   error
}

func (e *Error) Error() string { return e.Message }

func (e *Error) Unwrap() error { return e.cause }

// Refuse returns a refusal with an HTTP status.
func Refuse(status int, format string, args ...any) *Error {
	return &Error{Status: status, Message: fmt.Sprintf(format, args...)}
}

// Invalid refuses the value of a field or parameter.
func Invalid(field, format string, args ...any) error {
	return Refuse(http.StatusBadRequest, "%s: %s", field, fmt.Sprintf(format, args...))
}

// Missing refuses a request that lacks a field or parameter.
func Missing(field string) error { return Invalid(field, "it is required") }

// Blame names the field behind a refusal by the store or the engine, if that refusal is one of the kinds given.
func Blame(field string, err error, kinds ...error) error {
	for _, kind := range kinds {
		if errors.Is(err, kind) {
			return fmt.Errorf("%s: %w", field, err)
		}
	}
	return err
}

// CheckName refuses a field's value if no file or folder can have that name.
func CheckName(field, name string) error {
	if name == "" {
		return Missing(field)
	}
	return Blame(field, filestore.CheckName(name), filestore.ErrInvalid)
}

var statuses = map[error]int{
	filestore.ErrInvalid:   http.StatusBadRequest,
	filestore.ErrTooMany:   http.StatusBadRequest,
	apikey.ErrRefused:      http.StatusUnauthorized,
	filestore.ErrForbidden: http.StatusForbidden,
	filestore.ErrQuota:     http.StatusForbidden,
	filestore.ErrNotFound:  http.StatusNotFound,
	filestore.ErrExists:    http.StatusConflict,
	rag.ErrNotIndexed:      http.StatusConflict,
	filestore.ErrExpired:   http.StatusGone,
	filestore.ErrTooLarge:  http.StatusRequestEntityTooLarge,
	filestore.ErrDiskFull:  http.StatusInsufficientStorage,
}

// Explain returns what the caller may be told of an error.
func Explain(err error) *Error {
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal
	}
	for known, status := range statuses {
		if errors.Is(err, known) {
			// The status says that the input is invalid, so the message can start with the field.
			message := strings.Replace(err.Error(), filestore.ErrInvalid.Error()+": ", "", 1)
			return &Error{Status: status, Message: message, cause: err}
		}
	}
	return Refuse(http.StatusInternalServerError, "the server failed: try again, and give an admin the X-Request-Id header if that does not help")
}
