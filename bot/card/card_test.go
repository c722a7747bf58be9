package card_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/satchel/satchel/bot/card"
)

func Example() {
	type file struct{ ID int }
	c := card.Card{
		Body:    []card.Element{card.Text{Text: "*draft*.pdf"}},
		Buttons: []card.Button{{Title: "Send", Verb: "send", Data: file{ID: 7}}},
	}
	encoded, _ := json.Marshal(c)
	fmt.Println(string(encoded))
	// Output:
	// {"actions":[{"data":{"ID":7},"title":"Send","type":"Action.Execute","verb":"send"}],"body":[{"inlines":[{"text":"*draft*.pdf","type":"TextRun"}],"type":"RichTextBlock"}],"msteams":{"width":"Full"},"type":"AdaptiveCard","version":"1.5"}
}

func TestElements(t *testing.T) {
	for _, test := range []struct {
		element card.Element
		want    string
	}{
		{nil, `"body":[]`},
		{card.Heading("a"), `{"size":"Medium","text":"a","type":"TextRun","weight":"Bolder"}`},
		{card.Text{Text: "a", Color: card.Good, Subtle: true, Monospace: true, Tight: true},
			`[{"color":"Good","fontType":"Monospace","isSubtle":true,"text":"a","type":"TextRun"}],"spacing":"None"`},
		{card.Markdown("**a**"), `{"text":"**a**","type":"TextBlock","wrap":true}`},
		{card.Columns{Columns: []card.Column{{Fit: true}}}, `"width":"auto"}],"type":"ColumnSet"`},
		{card.Table{Header: []string{"a"}, Rows: [][]string{{"", "[b](c)"}}}, `"columns":[{"width":1},{"width":1}],"firstRowAsHeader":true`},
		{card.Table{Rows: [][]string{{"[b](c)"}}}, `{"text":"[b](c)","type":"TextRun"}`},
		{card.Buttons{{Title: "a", URL: "https://example.com"}}, `{"title":"a","type":"Action.OpenUrl","url":"https://example.com"}`},
		{card.Input{ID: "name", Multiline: true}, `{"id":"name","isMultiline":true,"type":"Input.Text"}`},
		{card.JSON(`{"type":"Image"}`), `"body":[{"type":"Image"}]`},
	} {
		if got, err := json.Marshal(card.New(test.element)); err != nil || !strings.Contains(string(got), test.want) {
			t.Errorf("%+v gave %s (%v), want it to hold %s", test.element, got, err, test.want)
		}
	}
}

func TestRawJSONMustBeValid(t *testing.T) {
	if got, err := json.Marshal(card.Card{Raw: []byte(`{"a": 1}`)}); string(got) != `{"a":1}` {
		t.Errorf("got %s, %v", got, err)
	}
	if _, err := json.Marshal(card.Card{Raw: []byte(`{`)}); err == nil {
		t.Error("broken JSON was accepted")
	}
}
