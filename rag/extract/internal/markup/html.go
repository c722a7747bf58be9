// Package markup reads HTML and Markdown.
package markup

import (
	"bytes"
	"cmp"
	"io"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/satchel/satchel/rag/extract/internal/doc"
)

// HTML reads a whole page. An uploaded page is seldom an article, so nothing is
// dropped for looking unimportant, except the menus beside its main content.
func HTML(w *doc.Writer, r io.Reader) error {
	page, err := io.ReadAll(r)
	if err == nil {
		writePage(w, page)
	}
	return err
}

func writePage(w *doc.Writer, page []byte) {
	root, err := html.ParseWithOptions(bytes.NewReader(page), html.ParseOptionEnableScripting(false))
	if err != nil { // Only depth makes the parser give up.
		writeFlat(w, page)
		return
	}
	f := flow{w: w, skipMenus: find(root, atom.Main, atom.Article) != nil}
	if title := find(root, atom.Title); title != nil && title.Namespace == "" {
		if h1 := find(root, atom.H1); h1 == nil || textOf(h1) != textOf(title) {
			w.Paragraph(textOf(title))
		}
	}
	f.children(root)
	f.endBlock()
}

var charsetDeclaration = regexp.MustCompile(`(?i)<(?:meta|\?xml)\s[^>]*(?:charset|encoding)\s*=\s*["']?([\w:.-]+)`)

// DeclaredCharset returns the encoding that the head of an HTML or XML file names.
func DeclaredCharset(head string) string {
	if m := charsetDeclaration.FindStringSubmatch(head); m != nil {
		return m[1]
	}
	return ""
}

// flow gathers inline text into blocks. Without a writer it gathers one string.
type flow struct {
	w         *doc.Writer
	text      strings.Builder
	marker    string // of the list item whose text is yet to come
	verbatim  bool
	skipMenus bool
}

func textOf(n *html.Node) string {
	var f flow
	f.children(n)
	return doc.OneLine(f.text.String())
}

func (f *flow) endBlock() {
	if f.w == nil {
		f.text.WriteByte('\n')
		return
	}
	f.w.Paragraph(f.text.String())
	f.text.Reset()
}

func (f *flow) children(n *html.Node) {
	for child := range n.ChildNodes() {
		switch {
		case child.Type == html.TextNode:
			f.add(child.Data)
		case child.Type == html.ElementNode && !f.skips(child):
			f.element(child)
		}
	}
}

func (f *flow) add(text string) {
	if f.marker != "" && strings.TrimSpace(text) != "" {
		f.text.WriteString(f.marker)
		f.marker = ""
	}
	if !f.verbatim {
		text = strings.ReplaceAll(text, "\n", " ")
	}
	f.text.WriteString(text)
}

func (f *flow) skips(n *html.Node) bool {
	switch n.DataAtom {
	case atom.Head, atom.Title, atom.Script, atom.Style, atom.Template, atom.Iframe, atom.Rt, atom.Rp, atom.Datalist, atom.Annotation:
		return true
	case atom.Nav:
		return f.skipMenus
	case atom.Option:
		return !hasAttr(n, "selected")
	}
	return hasAttr(n, "hidden") && attr(n, "hidden") != "until-found" || strings.Contains(strings.ReplaceAll(attr(n, "style"), " ", ""), "display:none")
}

func (f *flow) element(n *html.Node) {
	switch n.DataAtom {
	case atom.Br:
		f.text.WriteByte('\n')
	case atom.Img:
		f.add(" " + attr(n, "alt") + " ")
	case atom.Input:
		f.add(" " + inputValue(n) + " ")
	case atom.Button, atom.Label, atom.Option, atom.Textarea, atom.Svg:
		f.add(" ")
		f.children(n)
		f.add(" ")
	case atom.Sup, atom.Sub:
		f.script(n)
	case atom.Ol, atom.Ul:
		f.list(n)
	default:
		if isBlock(n.DataAtom) {
			f.block(n)
		} else {
			f.children(n)
		}
	}
}

// script keeps a raised or lowered digit from joining the number before it.
func (f *flow) script(n *html.Node) {
	if before := f.text.String(); before != "" && strings.ContainsAny(before[len(before)-1:], "0123456789") {
		if text := textOf(n); text != "" && strings.ContainsAny(text[:1], "0123456789") {
			f.add(map[atom.Atom]string{atom.Sup: "^", atom.Sub: "_"}[n.DataAtom])
		}
	}
	f.children(n)
}

func (f *flow) block(n *html.Node) {
	f.endBlock()
	switch level := headingLevel(n); {
	case f.w == nil:
		f.children(n)
	case level > 0:
		f.w.Heading(level, strings.TrimRight(textOf(n), " ¶\u200B"))
	case n.DataAtom == atom.Pre:
		code := flow{verbatim: true}
		code.children(n)
		f.w.Code(code.text.String())
	case n.DataAtom == atom.Table && !isLayout(n):
		writeTable(f.w, n)
	default:
		f.children(n)
	}
	f.endBlock()
}

func (f *flow) list(n *html.Node) {
	f.endBlock()
	number, _ := strconv.Atoi(cmp.Or(attr(n, "start"), "1"))
	for item := range n.ChildNodes() {
		switch {
		case item.Type == html.TextNode:
			f.add(item.Data)
		case item.Type != html.ElementNode || f.skips(item):
		case item.DataAtom == atom.Li && n.DataAtom == atom.Ol:
			f.marker = strconv.Itoa(number) + ". "
			number++
			fallthrough
		default:
			f.element(item)
			f.marker = ""
		}
	}
	f.endBlock()
}

func inputValue(n *html.Node) string {
	switch strings.ToLower(attr(n, "type")) {
	case "hidden", "password", "submit", "reset", "button", "image":
		return ""
	case "checkbox", "radio":
		if hasAttr(n, "checked") {
			return "☒"
		}
		return "☐"
	}
	return attr(n, "value")
}
