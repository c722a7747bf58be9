// Package card builds Adaptive Cards from plain structs.
//
// Text is shown as it is, so a file name or a quotation cannot become a link or an image. Only
// [Markdown] is interpreted. For what the package lacks, there is [JSON] and [Card.Raw].
package card

import "encoding/json"

// Card is an Adaptive Card. It marshals to the card's JSON.
type Card struct {
	Body []Element
	// Buttons stand at the foot of the card.
	Buttons []Button
	// Raw, if set, is the whole card, and the other fields are ignored.
	Raw json.RawMessage
}

// New returns a card with the given body.
func New(body ...Element) Card { return Card{Body: body} }

// Element is a part of a card's body: [Text], [Markdown], [Columns], [Table], [Input], [Buttons] or [JSON].
type Element interface {
	// wire returns a value that marshals to the element's JSON.
	wire() any
}

// MarshalJSON writes version 1.5, the first with both tables and Action.Execute.
func (c Card) MarshalJSON() ([]byte, error) {
	if c.Raw != nil {
		return c.Raw, nil
	}
	fields := object{"type": "AdaptiveCard", "version": "1.5", "body": wireAll(c.Body), "msteams": object{"width": "Full"}}
	if len(c.Buttons) > 0 {
		fields["actions"] = wireButtons(c.Buttons)
	}
	return json.Marshal(fields)
}

type object map[string]any

// set adds a field unless it has its zero value, which is the schema's default too.
func set[T comparable](o object, name string, value T) {
	var zero T
	if value != zero {
		o[name] = value
	}
}

func wireAll(elements []Element) []any {
	wired := make([]any, 0, len(elements))
	for _, element := range elements {
		if element != nil {
			wired = append(wired, element.wire())
		}
	}
	return wired
}

// JSON is one element in the schema's own form.
type JSON json.RawMessage

func (j JSON) wire() any { return json.RawMessage(j) }
