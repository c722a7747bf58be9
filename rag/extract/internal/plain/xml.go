package plain

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/satchel/satchel/rag/extract/internal/doc"
)

func newXMLDecoder(r io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(r)
	decoder.Strict, decoder.Entity = false, xml.HTMLEntity
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	return decoder
}

// IsXML reports whether r can be parsed to its end, and has all its text inside elements.
func IsXML(r io.Reader) bool {
	decoder := newXMLDecoder(r)
	for depth, hasElement := 0, false; ; {
		token, err := decoder.Token()
		if err != nil {
			return errors.Is(err, io.EOF) && hasElement
		}
		switch t := token.(type) {
		case xml.StartElement:
			depth, hasElement = depth+1, true
		case xml.EndElement:
			depth--
		case xml.CharData:
			if depth == 0 && doc.OneLine(string(t)) != "" {
				return false
			}
		}
	}
}

// element is an open XML element.
type element struct {
	name        string
	hasChildren bool
	// inProse is set once text has come before a child, as in "a <b>bold</b> word".
	inProse bool
}

// XML reads any XML. An element that has only attributes and simple children
// becomes a row of "name: value" fields; prose with inline markup stays whole.
func XML(w *doc.Writer, r io.Reader) error {
	decoder, row := newXMLDecoder(r), record{w: w}
	open := []element{{}}
	var text strings.Builder
	var attrs []xml.Attr // of the innermost element, until its kind is known
	addAttrs := func(owner string) {
		for _, a := range attrs {
			if a.Name.Space != "xmlns" && a.Name.Local != "xmlns" && a.Name.Local != "schemaLocation" {
				row.add(owner+" "+a.Name.Local, a.Value)
			}
		}
		attrs = nil
	}
	defer row.end()
	for !w.Done() {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return fmt.Errorf("parsing XML: %w", err)
		}
		switch top := &open[len(open)-1]; t := token.(type) {
		case xml.CharData:
			text.Write(t)
		case xml.StartElement:
			if !top.inProse && !top.hasChildren {
				row.end()
				addAttrs(top.name)
			}
			top.hasChildren = true
			top.inProse = top.inProse || len(open) > 1 && strings.TrimSpace(text.String()) != ""
			if !top.inProse {
				text.Reset()
				attrs = t.Attr
			} else if len(t.Name.Local) > 3 { // Short names (b, i, sub) may mark part of a word.
				text.WriteByte(' ')
			}
			open = append(open, element{name: t.Name.Local, inProse: top.inProse})
		case xml.EndElement:
			if open = open[:len(open)-1]; open[len(open)-1].inProse {
				continue
			}
			onlyAttrs := len(attrs) > 0 && text.Len() == 0
			addAttrs(top.name)
			row.add(top.name, text.String())
			text.Reset()
			if top.hasChildren || onlyAttrs {
				row.end()
			}
		}
	}
	return nil
}
