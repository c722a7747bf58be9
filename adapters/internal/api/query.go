package api

import (
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// Query reads parameters, and remembers the first that is wrong. An empty parameter counts as absent.
type Query struct {
	url.Values
	err error
}

// Query returns the parameters of the request's URL.
func (c *Call) Query() *Query {
	values, err := url.ParseQuery(c.Request().URL.RawQuery)
	if err != nil {
		// Dropping the parameter instead could drop a filter, and so widen a listing.
		err = Invalid("query string", "%v: percent-encode its values", err)
	}
	return &Query{Values: values, err: err}
}

// Err returns the first fault that was found.
func (q *Query) Err() error { return q.err }

func (q *Query) fail(err error) {
	if q.err == nil {
		q.err = err
	}
}

// Int reads a whole number from least to most.
func (q *Query) Int(name string, absent, least, most int) int {
	if q.Get(name) == "" {
		return absent
	}
	number, err := strconv.Atoi(q.Get(name))
	if err != nil || number < least || number > most {
		q.fail(Invalid(name, "it must be a whole number from %d to %d", least, most))
		return absent
	}
	return number
}

// Bool reads true or false, and is false if absent.
func (q *Query) Bool(name string) bool {
	yes, err := strconv.ParseBool(q.Get(name))
	if err != nil && q.Get(name) != "" {
		q.fail(Invalid(name, "it must be true or false"))
	}
	return yes
}

// Choice reads one of some words, and is the first if absent.
func (q *Query) Choice(name string, words ...string) string {
	if word := q.Get(name); slices.Contains(words, word) {
		return word
	} else if word != "" {
		q.fail(Invalid(name, "it must be one of %s", strings.Join(words, ", ")))
	}
	return words[0]
}
