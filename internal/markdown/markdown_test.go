package markdown

import (
	"bytes"
	"html"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
)

func TestEscapedTextRendersAsItself(t *testing.T) {
	pieces := []string{
		"*", "**", "_", "`", "~~", "|", "[a](b)", "![a](https://example.com/b.png)", "<b>", "&amp;", "&", `\`, "# ", "- ", "1. ", "> ",
		"https://example.com/a_b", "www.example.com", "word", " ", "\n", "===", "---",
	}
	renderer := goldmark.New(goldmark.WithExtensions(extension.GFM))
	harmless := regexp.MustCompile(`</?(p|code)>|<br>`)
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		text := ""
		for range 1 + random.IntN(6) {
			text += pieces[random.IntN(len(pieces))]
		}
		var page bytes.Buffer
		if err := renderer.Convert([]byte(Escape(text)), &page); err != nil {
			t.Fatal(err)
		}
		shown := harmless.ReplaceAllString(page.String(), "")
		if strings.Contains(shown, "<") || squeeze(html.UnescapeString(shown)) != squeeze(text) {
			t.Fatalf("%q, escaped as %q, renders as %q", text, Escape(text), page.String())
		}
	}
}

func squeeze(text string) string { return strings.Join(strings.Fields(text), "") }
