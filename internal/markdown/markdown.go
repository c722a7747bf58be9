// Package markdown keeps other people's text from being read as Markdown.
package markdown

import (
	"regexp"
	"strings"
)

var (
	// Clients turn a bare address into a link, which a code span prevents.
	address = regexp.MustCompile("(?i)\\b(?:[a-z][a-z0-9+.-]*://|www\\.)[^\\s`<>|]*[^\\s`<>|.,;:!?)\\]]")
	// These mean something only at the start of a line.
	bullet   = regexp.MustCompile(`(?m)^([ \t]*)([-+=#])`)
	numbered = regexp.MustCompile(`(?m)^([ \t]*\d+)([.)])([ \t]|$)`)
	entity   = regexp.MustCompile(`&(#?\w+;)`)

	// Teams passes some HTML through, and does not honour a backslash before it.
	inline = strings.NewReplacer(
		`\`, `\\`, "`", "\\`", `*`, `\*`, `_`, `\_`, `~`, `\~`, `|`, `\|`,
		`[`, `\[`, `]`, `\]`, `<`, `&lt;`, `>`, `&gt;`,
	)
)

// Escape returns Markdown that shows text as it is: no emphasis, list, link, image or HTML.
func Escape(text string) string {
	var out strings.Builder
	done := 0
	for _, span := range address.FindAllStringIndex(text, -1) {
		out.WriteString(escapeInline(text[done:span[0]]))
		out.WriteString("`" + text[span[0]:span[1]] + "`")
		done = span[1]
	}
	out.WriteString(escapeInline(text[done:]))
	return numbered.ReplaceAllString(bullet.ReplaceAllString(out.String(), `$1\$2`), `$1\$2$3`)
}

func escapeInline(text string) string {
	return inline.Replace(entity.ReplaceAllString(text, "&amp;$1"))
}
