package cut

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/satchel/satchel/rag/extract"
)

func cutAll(t *testing.T, blocks ...extract.Block) (passages []Passage) {
	t.Helper()
	cutter := New(func(p Passage) error {
		passages = append(passages, p)
		return nil
	})
	for _, block := range blocks {
		if err := cutter.Add(block); err != nil {
			t.Fatal(err)
		}
	}
	if err := cutter.Flush(); err != nil {
		t.Fatal(err)
	}
	return passages
}

func TestWhereItCuts(t *testing.T) {
	under := func(kind extract.Kind, text string, headings ...string) extract.Block {
		return extract.Block{Kind: kind, Text: text, Location: extract.Location{Headings: headings}}
	}
	row := func(n int) extract.Block {
		return extract.Block{Kind: extract.Row, Text: fmt.Sprint("n: ", n), Location: extract.Location{Row: n}}
	}
	half := strings.TrimSpace(strings.Repeat("This sentence is here. ", 20))
	var got []string
	for _, p := range cutAll(t,
		under(extract.Heading, "A", "A"), under(extract.Heading, "B", "A", "B"),
		under(extract.Paragraph, "One.", "A", "B"), under(extract.Paragraph, "Two.", "A", "B"),
		under(extract.Heading, "C", "C"), under(extract.Paragraph, half+" "+half, "C"),
		row(2), row(3), row(5),
	) {
		got = append(got, fmt.Sprintf("%s %v %d %v %s", p.Kind, p.Headings, p.Row, p.Continues, p.Text))
	}
	want := []string{
		"paragraph [A B] 0 false A\n\nB\n\nOne.\n\nTwo.",
		"paragraph [C] 0 false C\n\n" + half, "paragraph [C] 0 true " + half,
		"row [] 2 false n: 2\nn: 3", "row [] 5 false n: 5",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestNoTextIsLostOrPutOnAnotherPage(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	kinds := []extract.Kind{extract.Paragraph, extract.Heading, extract.Row, extract.Code}
	for range 200 {
		var blocks []extract.Block
		var want, got string
		for page := 1; page < 5; page += random.IntN(2) {
			text := fmt.Sprint("P", page)
			for range random.IntN(1 << random.IntN(11)) {
				text += []string{" ", " ", ". ", ", ", "\n"}[random.IntN(5)] + fmt.Sprint("P", page)
			}
			blocks = append(blocks, extract.Block{Kind: kinds[random.IntN(4)], Text: text, Location: extract.Location{Page: page}})
			want += " " + text
		}
		for _, p := range cutAll(t, blocks...) {
			got += p.Gap + p.Text
			if strings.Count(p.Text, "P") != strings.Count(p.Text, fmt.Sprint("P", p.Page)) || len(p.Text) > 4*passageSize {
				t.Fatalf("a passage of page %d is %q", p.Page, p.Text)
			}
		}
		if !slices.Equal(strings.Fields(got), strings.Fields(want)) {
			t.Fatalf("got %q\nwant %q", got, want)
		}
	}
}
