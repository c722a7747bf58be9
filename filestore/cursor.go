package filestore

import (
	"encoding/base64"
	"fmt"
	"strconv"
	"strings"
)

// Cursor is a place in a listing's order, as text that fits in a URL.
// Unlike an offset it keeps its meaning while files come and go.
type Cursor string

// Cursor returns a file's place in the order.
func (o Order) Cursor(f File) Cursor {
	var value string
	switch o {
	case ByCreation:
		value = strconv.FormatInt(f.seq, 10)
	case ByUpdate:
		value = strconv.FormatInt(f.UpdatedAt.UnixMicro(), 10)
	case ByName:
		value = f.Name
	case BySize:
		value = strconv.FormatInt(f.Size, 10)
	case ByStatus:
		value = string(f.Status)
	}
	return Cursor(base64.RawURLEncoding.EncodeToString(fmt.Appendf(nil, "%d %d %s", o, f.seq, value)))
}

var errCursor = invalid("the cursor is not from a listing in this order: start again without it")

// bound keeps the files on one side of the cursor, "<" or ">".
func (c Cursor) bound(where *condition, order Order, side string) error {
	if c == "" {
		return nil
	}
	text, err := base64.RawURLEncoding.DecodeString(string(c))
	parts := strings.SplitN(string(text), " ", 3)
	if err != nil || len(parts) != 3 || parts[0] != strconv.Itoa(int(order)) {
		return errCursor
	}
	seq, err := strconv.ParseInt(parts[1], 10, 64)
	if err != nil {
		return errCursor
	}
	beyond := `(` + orderColumns[order] + `, f.seq) ` + side + ` (?, ?)`
	if order == ByName || order == ByStatus {
		where.and(beyond, parts[2], seq)
		return nil
	}
	number, err := strconv.ParseInt(parts[2], 10, 64)
	if err != nil {
		return errCursor
	}
	where.and(beyond, number, seq)
	return nil
}
