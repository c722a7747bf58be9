package card

// Size is the size of text. The zero value is the size of body text.
type Size string

// The sizes of text.
const (
	Small  Size = "Small"
	Medium Size = "Medium"
	Large  Size = "Large"
)

// Color is the meaning of a colour, which the client's theme resolves.
type Color string

// The colours of text.
const (
	Accent    Color = "Accent"
	Good      Color = "Good"
	Warning   Color = "Warning"
	Attention Color = "Attention"
)

// Text is a paragraph of plain text.
type Text struct {
	Text      string
	Size      Size
	Color     Color
	Bold      bool
	Subtle    bool
	Monospace bool
	// Tight leaves no gap above the paragraph.
	Tight bool
}

// Heading returns text in the style of a card's title.
func Heading(text string) Text { return Text{Text: text, Size: Medium, Bold: true} }

// A TextRun is the only element whose text clients do not read as Markdown.
func (t Text) wire() any {
	run := object{"type": "TextRun", "text": t.Text}
	set(run, "size", t.Size)
	set(run, "color", t.Color)
	set(run, "isSubtle", t.Subtle)
	if t.Bold {
		run["weight"] = "Bolder"
	}
	if t.Monospace {
		run["fontType"] = "Monospace"
	}
	block := object{"type": "RichTextBlock", "inlines": []object{run}}
	if t.Tight {
		block["spacing"] = "None"
	}
	return block
}

// Markdown is a paragraph with emphasis, lists or links. Use it for the bot's own words only.
type Markdown string

func (m Markdown) wire() any { return object{"type": "TextBlock", "text": string(m), "wrap": true} }
