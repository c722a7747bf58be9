package ocr

import (
	"bytes"
	"image"
	"image/draw"
	"image/png"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/doctest"
)

const sentence = "The harbour office opens at nine and closes at five."

// upsideDown returns a picture of a page that was scanned the wrong way round.
func upsideDown(t *testing.T) doc.File {
	t.Helper()
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		t.Fatal(err)
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: 10, DPI: 200})
	if err != nil {
		t.Fatal(err)
	}
	page := image.NewGray(image.Rect(0, 0, 800, 300))
	draw.Draw(page, page.Rect, image.White, image.Point{}, draw.Src)
	for i := range 5 {
		(&font.Drawer{Dst: page, Src: image.Black, Face: face, Dot: fixed.P(40, 70+40*i)}).DrawString(sentence)
	}
	slices.Reverse(page.Pix)
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, page); err != nil {
		t.Fatal(err)
	}
	return doc.InMemory("", encoded.Bytes())
}

func TestTesseractReadsARotatedPicture(t *testing.T) {
	doctest.NeedTesseract(t)
	r := doctest.Run(t, func(w *doc.Writer) error { return Picture(w, upsideDown(t)) })
	if text := strings.Join(r.Lines(), "\n"); r.Err != nil || !strings.Contains(text, sentence) {
		t.Errorf("got %q (%v)", text, r.Err)
	}
}

func TestMissingLanguageIsNamed(t *testing.T) {
	doctest.NeedTesseract(t)
	r := doctest.Run(t, func(w *doc.Writer) error {
		w.Job.OCRLanguages = []string{"elvish"}
		return Picture(w, upsideDown(t))
	})
	if r.Err == nil || !strings.Contains(r.Err.Error(), `"elvish"`) {
		t.Errorf("got %v", r.Err)
	}
}

func TestWithoutAnEngine(t *testing.T) {
	t.Setenv("PATH", "")
	doctest.Run(t, func(w *doc.Writer) error { return Picture(w, upsideDown(t)) }).WantFault(t, doc.NoText, "no text")
}
