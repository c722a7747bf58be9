package doctest

import (
	"bytes"
	"fmt"
	"strings"
)

// PDFPage is a page of 612 by 792 points.
type PDFPage struct {
	Content string // drawing operators; the fonts are /Plain and /Bold
	Entries string // further entries of the page's dictionary
}

// Draw returns the operators for a line of 10-point text, y points from the top.
func Draw(x, y int, text string) string { return DrawIn("Plain", 10, x, y, text) }

// DrawIn is [Draw] in another font or size.
func DrawIn(font string, size, x, y int, text string) string {
	return fmt.Sprintf("BT /%s %d Tf %d %d Td (%s) Tj ET\n", font, size, x, 792-y, text)
}

// PDF builds a file of the pages.
func PDF(pages ...PDFPage) []byte {
	const fonts = "/Font << /Plain << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> " +
		"/Bold << /Type /Font /Subtype /Type1 /BaseFont /Helvetica-Bold >> >>"
	objects := []string{"<< /Type /Catalog /Pages 2 0 R >>", ""}
	var kids strings.Builder
	for _, page := range pages {
		fmt.Fprintf(&kids, "%d 0 R ", len(objects)+1)
		objects = append(objects,
			fmt.Sprintf("<< /Type /Page /Parent 2 0 R /Contents %d 0 R %s >>", len(objects)+2, page.Entries),
			fmt.Sprintf("<< /Length %d >>\nstream\n%s\nendstream", len(page.Content), page.Content))
	}
	objects[1] = fmt.Sprintf("<< /Type /Pages /Count %d /Kids [%s] /MediaBox [0 0 612 792] /Resources << %s >> >>",
		len(pages), kids.String(), fonts)

	file, index := bytes.NewBufferString("%PDF-1.4\n"), new(strings.Builder)
	for i, object := range objects {
		fmt.Fprintf(index, "%010d 00000 n \n", file.Len())
		fmt.Fprintf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	fmt.Fprintf(file, "xref\n0 %d\n0000000000 65535 f \n%strailer\n<< /Size %[1]d /Root 1 0 R >>\nstartxref\n%[3]d\n%%%%EOF\n",
		len(objects)+1, index, file.Len())
	return file.Bytes()
}
