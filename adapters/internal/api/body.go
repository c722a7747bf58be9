package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"reflect"

	"github.com/satchel/satchel/internal/bytesize"
)

// Decode reads a JSON body. An empty body is an empty object, and unknown fields are ignored.
func Decode[T any](c *Call) (body T, err error) {
	var text []byte
	if c.Request().ContentLength <= c.MaxJSONSize {
		text, err = io.ReadAll(io.LimitReader(c.Request().Body, c.MaxJSONSize+1))
	}
	switch {
	case max(c.Request().ContentLength, int64(len(text))) > c.MaxJSONSize:
		return body, Refuse(http.StatusRequestEntityTooLarge, "body: JSON can take %s: send less", bytesize.Format(c.MaxJSONSize))
	case err != nil:
		return body, Invalid("body", "it was cut: send it again")
	case len(bytes.TrimSpace(text)) == 0:
		return body, nil
	}
	err = json.Unmarshal(text, &body)
	return body, explainJSON("body", err)
}

// explainJSON names the field at fault or, if there is none, the whole.
func explainJSON(whole string, err error) error {
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if mismatch.Field != "" {
			whole = mismatch.Field
		}
		return Invalid(whole, "there is a JSON %s where %s belongs", mismatch.Value, jsonKind(mismatch.Type))
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return Invalid(whole, "it is not JSON: %v at byte %d", syntax, syntax.Offset)
	}
	return err
}

func jsonKind(t reflect.Type) string {
	switch t.Kind() {
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	case reflect.Int, reflect.Int64:
		return "a whole number"
	case reflect.Slice:
		return "an array"
	default:
		return "an object"
	}
}

// Optional is a field of a patch, where leaving it out differs from null. Null gives the zero Value.
type Optional[T any] struct {
	Given bool
	Value T
}

// UnmarshalJSON implements json.Unmarshaler.
func (o *Optional[T]) UnmarshalJSON(text []byte) error {
	o.Given = true
	return json.Unmarshal(text, &o.Value)
}

// Apply sets a value to the field's, if that was given.
func (o Optional[T]) Apply(to *T) {
	if o.Given {
		*to = o.Value
	}
}
