// Package cut makes passages of a stream of blocks. It cuts at headings and
// pages always, at paragraphs and rows where it can, and at sentences where it must.
package cut

import (
	"slices"
	"strings"

	"github.com/satchel/satchel/rag/extract"
	"github.com/satchel/satchel/rag/internal/analysis"
)

// Sizes, as analysis.Width counts.
const (
	passageSize = 700
	// A passage takes in the next paragraph only while it is shorter than this.
	shortPassage = 300
	// Likewise for a stretch: the passages that are each other's context in a search.
	shortStretch = 500
)

// A Passage is a part of a file that is searched for and cited as one.
type Passage struct {
	// Block has the kind and place of the passage's start. In a sheet, each line is the next row.
	extract.Block
	// Gap is the white space between the passage before and this one.
	Gap string
	// Continues reports that both belong to one stretch.
	Continues bool
}

// A Cutter holds at most one passage at a time.
type Cutter struct {
	emit func(Passage) error

	open           Passage
	last           extract.Block
	width, stretch int
}

// New returns a cutter that passes each finished passage to emit.
func New(emit func(Passage) error) *Cutter { return &Cutter{emit: emit} }

// Add takes the next block.
func (c *Cutter) Add(block extract.Block) error {
	related := c.related(block)
	gap := "\n\n"
	if block.Kind == extract.Row && c.last.Kind == extract.Row {
		gap = "\n"
	}
	done := 0
	for i, span := range pieces(block) {
		text := span.Of(block.Text)
		width := analysis.Width(text)
		if i > 0 {
			gap = block.Text[done:span.Start]
		}
		if i == 0 && related && c.takes(block, width) {
			if c.open.Kind == extract.Heading {
				c.open.Kind, c.open.Location = block.Kind, block.Location
			}
			c.open.Text += gap + text
		} else {
			if err := c.Flush(); err != nil {
				return err
			}
			c.open = Passage{Block: block, Gap: gap, Continues: i > 0 || related && c.stretch < shortStretch}
			c.open.Text = text
			if !c.open.Continues {
				c.stretch = 0
			}
		}
		c.width += width
		c.stretch += width
		c.last, done = block, span.End
	}
	return nil
}

// Flush emits the passage that is being made. Call it after the last block.
func (c *Cutter) Flush() error {
	open := c.open
	c.open, c.width = Passage{}, 0
	if open.Text == "" {
		return nil
	}
	return c.emit(open)
}

// related reports whether one citation could cover both the last block and this one.
func (c *Cutter) related(block extract.Block) bool {
	a, b := c.last.Location, block.Location
	return c.open.Text != "" && a.Part == b.Part && a.Page == b.Page && a.Slide == b.Slide && a.Sheet == b.Sheet &&
		(a.Row == 0 && b.Row == 0 || a.Row != 0 && b.Row == a.Row+1) &&
		(c.open.Kind == extract.Heading || block.Kind != extract.Heading && slices.Equal(a.Headings, b.Headings))
}

func (c *Cutter) takes(block extract.Block, width int) bool {
	switch {
	case c.open.Kind == extract.Heading: // alone, it would answer nothing
		return c.width < shortPassage
	case c.open.Kind == extract.Row && block.Kind == extract.Row:
		return c.width+width <= passageSize
	}
	return c.width < shortPassage && c.width+width <= passageSize+shortPassage
}

// pieces divides a block into parts of about equal size.
func pieces(block extract.Block) []analysis.Span {
	sentences := analysis.Sentences(block.Text)
	size := passageSize
	if block.Kind == extract.Row {
		size *= 3 // half a row has lost its key
	}
	left := analysis.Width(block.Text)
	var spans []analysis.Span
	for parts := (left + size - 1) / size; len(sentences) > 0; parts-- {
		goal, width, n := left/max(parts, 1), 0, 0
		for ; n < len(sentences); n++ {
			next := analysis.Width(sentences[n].Of(block.Text)) + 1
			if n > 0 && parts > 1 && width+next/2 > goal {
				break
			}
			width += next
		}
		spans = append(spans, analysis.Span{Start: sentences[0].Start, End: sentences[n-1].End})
		sentences, left = sentences[n:], left-width
	}
	return spans
}

// Context returns the words that a passage is about without saying them.
func Context(at extract.Location) string {
	return strings.TrimSpace(at.Part + "\n" + at.Sheet + "\n" + strings.Join(at.Headings, "\n"))
}
