// Package docx writes plain Word documents.
package docx

import (
	"archive/zip"
	"encoding/xml"
	"io"
	"strings"

	"golang.org/x/text/unicode/bidi"
)

// A Style is how a paragraph looks.
type Style string

// The styles of a paragraph.
const (
	Title   Style = "Title"
	Heading Style = "Heading1"
	Normal  Style = "Normal"
	Quote   Style = "Quote"
)

// A Paragraph is one line of text.
type Paragraph struct {
	Style Style
	Text  string
}

const (
	schemas   = "http://schemas.openxmlformats.org/"
	wordSpace = `xmlns:w="` + schemas + `wordprocessingml/2006/main"`
	wordType  = "application/vnd.openxmlformats-officedocument.wordprocessingml."

	contentTypes = `<Types xmlns="` + schemas + `package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Override PartName="/word/document.xml" ContentType="` + wordType + `document.main+xml"/>
<Override PartName="/word/styles.xml" ContentType="` + wordType + `styles+xml"/>
</Types>`

	styles = `<w:styles ` + wordSpace + `>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/>
<w:pPr><w:spacing w:after="120"/></w:pPr><w:rPr><w:rFonts w:ascii="Calibri" w:hAnsi="Calibri"/><w:sz w:val="22"/></w:rPr></w:style>
<w:style w:type="paragraph" w:styleId="Title"><w:name w:val="Title"/><w:basedOn w:val="Normal"/>
<w:pPr><w:spacing w:after="240"/></w:pPr><w:rPr><w:b/><w:sz w:val="32"/></w:rPr></w:style>
<w:style w:type="paragraph" w:styleId="Heading1"><w:name w:val="heading 1"/><w:basedOn w:val="Normal"/>
<w:pPr><w:keepNext/><w:spacing w:before="360"/><w:outlineLvl w:val="0"/></w:pPr><w:rPr><w:b/><w:sz w:val="26"/></w:rPr></w:style>
<w:style w:type="paragraph" w:styleId="Quote"><w:name w:val="Quote"/><w:basedOn w:val="Normal"/>
<w:pPr><w:ind w:left="567" w:right="567"/></w:pPr><w:rPr><w:i/></w:rPr></w:style>
</w:styles>`
)

func relationship(kind, target string) string {
	return `<Relationships xmlns="` + schemas + `package/2006/relationships"><Relationship Id="rId1" Type="` +
		schemas + `officeDocument/2006/relationships/` + kind + `" Target="` + target + `"/></Relationships>`
}

// Write writes a document of the paragraphs.
func Write(w io.Writer, paragraphs []Paragraph) error {
	archive := zip.NewWriter(w)
	for _, part := range [][2]string{
		{"[Content_Types].xml", contentTypes},
		{"_rels/.rels", relationship("officeDocument", "word/document.xml")},
		{"word/_rels/document.xml.rels", relationship("styles", "styles.xml")},
		{"word/document.xml", document(paragraphs)},
		{"word/styles.xml", styles},
	} {
		file, err := archive.Create(part[0])
		if err != nil {
			return err
		}
		if _, err := io.WriteString(file, xml.Header+part[1]); err != nil {
			return err
		}
	}
	return archive.Close()
}

func document(paragraphs []Paragraph) string {
	var out strings.Builder
	out.WriteString(`<w:document ` + wordSpace + `><w:body>`)
	for _, p := range paragraphs {
		out.WriteString(`<w:p><w:pPr><w:pStyle w:val="` + string(p.Style) + `"/>`)
		if rightToLeft(p.Text) {
			out.WriteString(`<w:bidi/>`)
		}
		out.WriteString(`</w:pPr><w:r><w:t xml:space="preserve">`)
		_ = xml.EscapeText(&out, []byte(p.Text)) // a Builder cannot fail
		out.WriteString(`</w:t></w:r></w:p>`)
	}
	return out.String() + `</w:body></w:document>`
}

// rightToLeft goes by the first letter, as Unicode does.
func rightToLeft(text string) bool {
	for _, r := range text {
		switch properties, _ := bidi.LookupRune(r); properties.Class() {
		case bidi.L:
			return false
		case bidi.R, bidi.AL:
			return true
		}
	}
	return false
}
