package settings

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

var (
	assignment = regexp.MustCompile(`^(?i:(?:export|set)\s+|\$env:)?([A-Za-z_][\w.-]*)[\s\x{A0}]*=(.*)$`)
	comment    = regexp.MustCompile(`\s#.*`)
	lineEnds   = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	closers    = map[rune]rune{'"': '"', '\'': '\'', '“': '”', '‘': '’'}
)

// parseDotenv reads NAME=value lines, with names in upper case.
//
// Values are literal. The usual libraries expand $ and \, which silently damages secrets and Windows paths.
func parseDotenv(file []byte) (map[string]string, error) {
	text, err := decode(file)
	if err != nil {
		return nil, err
	}
	values := map[string]string{}
	for i, line := range strings.Split(lineEnds.Replace(text), "\n") {
		if line = trim(line); line == "" || line[0] == '#' {
			continue
		}
		// Errors never quote the line, which may hold a secret.
		parts := assignment.FindStringSubmatch(line)
		if parts == nil {
			return nil, fmt.Errorf("line %d is not of the form NAME=value: correct it, or put # before it", i+1)
		}
		name := strings.ToUpper(parts[1])
		value, ok := unquote(parts[2])
		if !ok {
			return nil, fmt.Errorf("line %d: the quotes around the value of %s do not pair up: end it with the quote that it begins with", i+1, name)
		}
		if !utf8.ValidString(value) {
			return nil, fmt.Errorf("line %d: the value of %s is not UTF-8: save the file as UTF-8", i+1, name)
		}
		if earlier := values[name]; earlier != "" && earlier != value {
			return nil, fmt.Errorf("line %d gives %s a second value: remove one of them", i+1, name)
		}
		values[name] = value
	}
	return values, nil
}

// decode handles byte-order marks, and UTF-16 without one, as Windows tools write.
func decode(file []byte) (string, error) {
	fallback := encoding.Nop
	switch bytes.IndexByte(file, 0) {
	case 0:
		fallback = utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	case 1:
		fallback = utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	}
	text, _, err := transform.Bytes(utf16.BOMOverride(fallback.NewDecoder()), file)
	if err != nil || bytes.IndexByte(text, 0) >= 0 {
		return "", errors.New("its encoding is unknown: save it as UTF-8")
	}
	return string(text), nil
}

func unquote(raw string) (value string, ok bool) {
	opener, size := utf8.DecodeRuneInString(trim(raw))
	closer, quoted := closers[opener]
	if !quoted {
		return trim(comment.ReplaceAllString(raw, "")), true
	}
	value, rest, ok := strings.Cut(trim(raw)[size:], string(closer))
	rest = trim(rest)
	return value, ok && (rest == "" || rest[0] == '#')
}

// trim also drops the invisible characters that come along when text is copied from a page.
func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) || r == 0x1A })
}
