package filestore

import (
	"errors"
	"fmt"

	"github.com/satchel/satchel/internal/database"
)

// The refusals of a store. Each is wrapped in an error whose text names the cause and the fix, and is fit to show.
var (
	ErrNotFound  = errors.New("not found")
	ErrForbidden = errors.New("not allowed")
	ErrExists    = errors.New("the name is taken")
	ErrInvalid   = errors.New("invalid input")
	ErrTooLarge  = errors.New("the file is too large")
	ErrQuota     = errors.New("the storage quota is used up")
	ErrTooMany   = errors.New("there are too many files")
	ErrExpired   = errors.New("the URL has expired")
	ErrDiskFull  = errors.New("the server's disk is full: an admin must free some space")
)

var errNoContent = invalid("the file has no content yet: upload it first")

func nameFullDisk(err error) error {
	if database.DiskFull(err) {
		return ErrDiskFull
	}
	return err
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}
