// Package plain reads text, source code, JSON and XML.
package plain

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/satchel/satchel/rag/extract/internal/doc"
)

// Text reads prose, in which empty lines part the paragraphs.
func Text(w *doc.Writer, r io.Reader) error {
	return eachStanza(w, r, func(lines []string) { w.Paragraph(Unwrap(lines)) })
}

// Code reads source code, keeping its lines and indentation.
func Code(w *doc.Writer, r io.Reader) error {
	return eachStanza(w, r, func(lines []string) { w.Code(strings.Join(lines, "\n")) })
}

// eachStanza calls take with each run of lines that are not empty.
func eachStanza(w *doc.Writer, r io.Reader, take func(lines []string)) error {
	scanner := bufio.NewScanner(r)
	scanner.Split(scanLine)
	var lines []string
	size := 0
	for !w.Done() && scanner.Scan() {
		line := strings.TrimRightFunc(scanner.Text(), unicode.IsSpace)
		if line == "" || size+len(line) > doc.MaxBlock {
			take(lines)
			lines, size = lines[:0], 0
		}
		if line != "" {
			lines, size = append(lines, line), size+len(line)+1
		}
	}
	take(lines)
	return scanner.Err()
}

// scanLine is [bufio.ScanLines] for lines of any length: it breaks a long one.
func scanLine(data []byte, atEOF bool) (int, []byte, error) {
	if len(data) <= doc.MaxBlock || bytes.IndexByte(data[:doc.MaxBlock], '\n') >= 0 {
		return bufio.ScanLines(data, atEOF)
	}
	end := bytes.LastIndexByte(data[:doc.MaxBlock], ' ') + 1
	if end == 0 {
		end = len(doc.Truncate(string(data), doc.MaxBlock))
	}
	return end, data[:end], nil
}

// Unwrap joins the lines that end only because the next word did not fit.
// Addresses, lists and logs keep their breaks.
func Unwrap(lines []string) string {
	const narrowestPage = 40
	width := narrowestPage
	for _, line := range lines {
		width = max(width, columns(line))
	}
	var text []byte
	for i, line := range lines {
		line = strings.TrimSpace(line)
		if i > 0 && continues(lines[i-1], line, width) {
			text = doc.AppendWrapped(text, line)
		} else {
			text = append(append(text, '\n'), line...)
		}
	}
	return string(text)
}

func continues(previous, line string, width int) bool {
	first, _ := utf8.DecodeRuneInString(line)
	word, _, _ := strings.Cut(line, " ")
	full := columns(previous)+1+columns(word) > width*4/5
	sameLead := len(word) > 3 && strings.HasPrefix(previous, word[:4])
	if unicode.IsLower(first) && strings.HasSuffix(previous, "-") {
		return true
	}
	return full && !doc.StartsItem(line) && first != '|' && (unicode.IsLower(first) || !sameLead)
}

// columns estimates how wide text is on a terminal.
func columns(text string) (n int) {
	for _, r := range text {
		if n++; r >= 0x2E80 {
			n++
		}
	}
	return n
}
