package filestore

import (
	"cmp"
	"encoding/json"
	"mime"
	"path"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

const (
	maxNameBytes = 1024
	maxTagName   = 200
	maxTagValue  = 1000
	maxMetadata  = 1 << 20
)

// CheckName returns ErrInvalid if no file or folder can have the name.
func CheckName(name string) error {
	switch {
	case strings.TrimSpace(name) == "":
		return invalid("the name is empty")
	case len(name) > maxNameBytes:
		return invalid("the name has %d bytes: shorten it to %d", len(name), maxNameBytes)
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		return invalid("the name has control characters or is not UTF-8: rename the file")
	}
	return nil
}

// checkAttributes refuses what scope may not set. Tags that are already on the file are in before.
func (s *Store) checkAttributes(scope Scope, a Attributes, before map[string]string) error {
	if err := cmp.Or(s.CheckTags(a.Tags), checkMetadata(a.Metadata)); err != nil {
		return err
	}
	if base, _, err := mime.ParseMediaType(a.MediaType); a.MediaType != "" && (err != nil || !strings.Contains(base, "/")) {
		return invalid("contentType: %q is not of the form text/plain", a.MediaType)
	}
	if a.Tags[AudienceTag] == Everyone && before[AudienceTag] != Everyone {
		return scope.checkShare()
	}
	return nil
}

// CheckTags returns ErrInvalid if tags are too many or too long.
func (s *Store) CheckTags(tags map[string]string) error {
	if len(tags) > s.limits.Tags {
		return invalid("tags: there are %d and the limit is %d", len(tags), s.limits.Tags)
	}
	for name, value := range tags {
		switch {
		case name == "" || utf8.RuneCountInString(name) > maxTagName:
			return invalid("tags: a name must have 1 to %d characters", maxTagName)
		case utf8.RuneCountInString(value) > maxTagValue:
			return invalid("tags: the value of %q is over %d characters", name, maxTagValue)
		case !utf8.ValidString(name+value) || strings.ContainsRune(name+value, 0):
			return invalid("tags: %q has a NUL character or is not UTF-8", name)
		}
	}
	return nil
}

func checkMetadata(metadata map[string]json.RawMessage) error {
	size := 0
	for name, value := range metadata {
		if !json.Valid(value) {
			return invalid("metadata: the value of %q is not JSON", name)
		}
		size += len(name) + len(value)
	}
	if size > maxMetadata {
		return invalid("metadata: it would take more than 1 MB: remove some entries")
	}
	return nil
}

// fold makes names that people would call the same compare equal.
func fold(name string) string { return cases.Fold().String(norm.NFKC.String(name)) }

func extension(name string) string { return strings.ToLower(path.Ext(name)) }
