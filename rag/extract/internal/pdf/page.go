package pdf

import (
	"context"
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/klippa-app/go-pdfium/enums"
	pdfiumerrors "github.com/klippa-app/go-pdfium/errors"
	"github.com/klippa-app/go-pdfium/requests"

	"github.com/satchel/satchel/rag/extract/internal/layout"
	"github.com/satchel/satchel/rag/extract/internal/ocr"
)

// outcome is how the reading of a page went.
type outcome uint8

const (
	complete    outcome = iota // a blank page too
	transcribed                // by OCR
	textless                   // it shows something, but no text came of it
	unloadable
	crashed // PDFium aborts when it runs out of memory
	ocrFailed
)

type page struct {
	layout.Page
	outcome outcome
	err     error // why OCR failed
}

func (d *document) readPage(ctx context.Context, index int, engine *ocr.Engine) page {
	loaded, err := d.FPDF_LoadPage(&requests.FPDF_LoadPage{Document: d.ref, Index: index})
	if errors.Is(err, pdfiumerrors.ErrPage) {
		return page{outcome: unloadable}
	}
	if err == nil && d.previous != "" {
		_, err = d.FPDF_ClosePage(&requests.FPDF_ClosePage{Page: d.previous})
	}
	if err != nil {
		return page{outcome: crashed}
	}
	d.previous = loaded.Page
	ref := requests.Page{ByReference: &loaded.Page}

	text, lines, err := d.lines(ref)
	if err != nil {
		return page{outcome: crashed}
	}
	p := page{Page: layout.NewPage(lines)}
	p.Extra = d.annotations(ref)
	legible, garbled := legibility(text)
	switch {
	case garbled > legible:
		p.Page = layout.Page{Extra: p.Extra}
	case !d.looksScanned(ref, legible):
		return p
	}
	return d.transcribe(ctx, ref, p, engine)
}

// legibility counts letters and digits, and the codes that come of a font that
// does not say which characters its shapes are.
func legibility(text []rune) (legible, garbled int) {
	for _, r := range text {
		switch {
		case r > ' ' && (unicode.IsLetter(r) || unicode.IsDigit(r)):
			legible++
		case r < ' ' && !unicode.IsSpace(r) && !isLineEndHyphen(r), r == unicode.ReplacementChar, 0xE000 <= r && r <= 0xF8FF:
			garbled++
		}
	}
	return legible, garbled
}

// looksScanned reports whether a page shows more than its text says: it is one
// big picture with a stamp at most, or has letters drawn as outlines.
func (d *document) looksScanned(ref requests.Page, letters int) bool {
	const stamp, manyShapes = 60, 40
	if letters > stamp {
		return false
	}
	count, err := d.FPDFPage_CountObjects(&requests.FPDFPage_CountObjects{Page: ref})
	if err != nil || letters == 0 && count.Count > manyShapes {
		return err == nil
	}
	width, height := d.size(ref)
	covered := 0.0
	for i := range count.Count {
		if b, ok := d.objectBounds(ref, i, enums.FPDF_PAGEOBJ_IMAGE, enums.FPDF_PAGEOBJ_FORM); ok { // A group may hold a picture.
			covered += (b.Right - b.Left) * (b.Bottom - b.Top)
		}
	}
	return letters == 0 && covered > 0 || covered > width*height/2
}

// objectBounds returns the place of one of the page's objects, if it is of one of the kinds.
func (d *document) objectBounds(ref requests.Page, index int, kinds ...enums.FPDF_PAGEOBJ) (layout.Box, bool) {
	object, err := d.FPDFPage_GetObject(&requests.FPDFPage_GetObject{Page: ref, Index: index})
	if err != nil {
		return layout.Box{}, false
	}
	kind, err := d.FPDFPageObj_GetType(&requests.FPDFPageObj_GetType{PageObject: object.PageObject})
	if err != nil || !slices.Contains(kinds, kind.Type) {
		return layout.Box{}, false
	}
	b, err := d.FPDFPageObj_GetBounds(&requests.FPDFPageObj_GetBounds{PageObject: object.PageObject})
	if err != nil {
		return layout.Box{}, false
	}
	return layout.Box{Left: float64(b.Left), Top: -float64(b.Top), Right: float64(b.Right), Bottom: -float64(b.Bottom)}, true
}

func (d *document) size(ref requests.Page) (width, height float64) {
	size, err := d.GetPageSize(&requests.GetPageSize{Page: ref})
	if err != nil {
		return 0, 0
	}
	return size.Width, size.Height
}

// transcribe adds what OCR reads on the page.
func (d *document) transcribe(ctx context.Context, ref requests.Page, p page, engine *ocr.Engine) page {
	const fewWords = 200 // bytes
	p.outcome = textless
	if engine == nil {
		return p
	}
	paragraphs, err := d.recognise(ctx, ref, engine)
	if d.glancing && len(strings.Join(paragraphs, "")) > fewWords {
		d.glancing = false
		paragraphs, err = d.recognise(ctx, ref, engine)
	}
	switch {
	case err != nil:
		return page{outcome: ocrFailed, err: err}
	case len(paragraphs) == 0:
		return p
	}
	// Exact text, such as a title over a photograph, stays beside the transcript.
	p.Extra, p.outcome = append(paragraphs, p.Extra...), transcribed
	return p
}

// recognise returns nothing for a page that cannot be rendered.
func (d *document) recognise(ctx context.Context, ref requests.Page, engine *ocr.Engine) ([]string, error) {
	const longestSide = 4200
	dpi := 300.0
	if d.glancing {
		dpi = 200
	}
	width, height := d.size(ref)
	side := int(min(max(width, height)*dpi/72, longestSide))
	rendered, err := d.RenderPageInPixels(&requests.RenderPageInPixels{
		Page: ref, Width: side, Height: side, ImageFormat: requests.RenderImageFormatGrayscale,
	})
	if err != nil {
		return nil, nil
	}
	defer rendered.Cleanup()
	return engine.Page(ctx, rendered.Result.RenderedImage)
}
