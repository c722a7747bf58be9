package api

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/satchel/satchel/filestore"
)

// A filter becomes one SQL statement, and a database takes only so many conditions and parameters.
const maxMatches, maxValues = 100, 1000

// TagFilter picks files by their tags. As JSON it is {"a": "1", "b": ["2", "3"], "c": {"not": "4"}}.
type TagFilter []filestore.TagMatch

// UnmarshalJSON implements json.Unmarshaler.
func (f *TagFilter) UnmarshalJSON(text []byte) error {
	var conditions map[string]json.RawMessage
	if json.Unmarshal(text, &conditions) != nil {
		return Invalid("tags", `it must be a JSON object such as {"team": "sales"}`)
	}
	for _, name := range slices.Sorted(maps.Keys(conditions)) {
		condition := conditions[name]
		var negation struct{ Not json.RawMessage }
		negated := json.Unmarshal(condition, &negation) == nil && negation.Not != nil
		if negated {
			condition = negation.Not
		}
		values, ok := oneOrMany(condition)
		if !ok {
			return Invalid("tags."+name, `it must be a string, an array of strings, or either under "not"`)
		}
		*f = append(*f, filestore.TagMatch{Name: name, Values: values, Not: negated})
	}
	return f.checkSize()
}

func oneOrMany(text json.RawMessage) (many []string, ok bool) {
	var one string
	if json.Unmarshal(text, &one) == nil {
		return []string{one}, true
	}
	err := json.Unmarshal(text, &many)
	return many, err == nil
}

func (f TagFilter) checkSize() error {
	values := 0
	for _, match := range f {
		values += len(match.Values)
	}
	if len(f) > maxMatches || values > maxValues {
		return Invalid("tags", "a filter can have %d names and %d values in all", maxMatches, maxValues)
	}
	return nil
}

// Tags reads a filter from tags=JSON and from dotted names, as in tags.a=1&tags.b=2&tags.b=3&tags.c.not=4.
func (q *Query) Tags() (filter TagFilter) {
	for _, text := range q.Values["tags"] {
		if text != "" {
			q.fail(filter.UnmarshalJSON([]byte(text)))
		}
	}
	for _, parameter := range slices.Sorted(maps.Keys(q.Values)) {
		if name, ok := strings.CutPrefix(parameter, "tags."); ok {
			name, negated := strings.CutSuffix(name, ".not")
			filter = append(filter, filestore.TagMatch{Name: name, Values: q.Values[parameter], Not: negated})
		} else if strings.HasPrefix(parameter, "tags[") {
			q.fail(Invalid(parameter, "write it as tags.NAME=VALUE, or put JSON in tags"))
		}
	}
	q.fail(filter.checkSize())
	return filter
}

// Picks reports whether the filter holds for some tags.
func (f TagFilter) Picks(tags map[string]string) bool {
	return !slices.ContainsFunc(f, func(match filestore.TagMatch) bool {
		value, has := tags[match.Name]
		return (has && slices.Contains(match.Values, value)) == match.Not
	})
}
