package doctor

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"os"
	"os/exec"
	"strings"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"github.com/satchel/satchel/rag/extract"
)

// sample has a number, which OCR in any language can read.
const (
	number = "4815162342"
	sample = "The order number is " + number + " as of today."
)

// samplePDF has no table of offsets, which a reader rebuilds.
const samplePDF = `%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R
/Resources<</Font<</F1<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>> endobj
4 0 obj <</Length 75>> stream
BT /F1 11 Tf 72 500 Td (` + sample + `) Tj ET
endstream endobj
trailer <</Root 1 0 R>>
%%EOF
`

// Reading has a child process read a PDF.
func Reading(ctx context.Context, pool *extract.Pool) (string, error) {
	if err := read(ctx, pool, []byte(samplePDF)); err != nil {
		return "", fmt.Errorf("check that Satchel may start itself and has the memory of SATCHEL_EXTRACT_MEMORY: %w", err)
	}
	return "a child process read a PDF", nil
}

// OCR has a picture read by the engine, which is "tesseract" or "vision".
func OCR(ctx context.Context, pool *extract.Pool, engine string) (string, error) {
	fix := "check that SATCHEL_CHAT_MODEL reads images"
	if engine == "tesseract" {
		if _, err := exec.LookPath(engine); err != nil {
			return "", OffError("scans and pictures are not read: install tesseract, or set SATCHEL_OCR=vision")
		}
		fix = "check that tesseract --list-langs names each of SATCHEL_OCR_LANGUAGES"
	}
	picture, err := samplePicture()
	if err != nil {
		return "", err
	}
	if err := read(ctx, pool, picture); err != nil {
		return "", fmt.Errorf("%s: %w", fix, err)
	}
	return engine + " read a picture", nil
}

func read(ctx context.Context, pool *extract.Pool, content []byte) error {
	file, err := os.CreateTemp("", "satchel-doctor")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if _, err := file.Write(content); errors.Join(err, file.Close()) != nil {
		return fmt.Errorf("write to the temporary folder %s: %w", os.TempDir(), err)
	}
	var text strings.Builder
	_, err = pool.Extract(ctx, extract.Request{Path: file.Name()}, func(block extract.Block) error {
		_, err := text.WriteString(block.Text)
		return err
	})
	if err == nil && !strings.Contains(text.String(), number) {
		return fmt.Errorf("%q was read as %q", sample, text.String())
	}
	return err
}

func samplePicture() ([]byte, error) {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return nil, err
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: 12, DPI: 200})
	if err != nil {
		return nil, err
	}
	page := image.NewGray(image.Rect(0, 0, 900, 200))
	draw.Draw(page, page.Rect, image.White, image.Point{}, draw.Src)
	(&font.Drawer{Dst: page, Src: image.Black, Face: face, Dot: fixed.P(60, 110)}).DrawString(sample)
	var encoded bytes.Buffer
	err = png.Encode(&encoded, page)
	return encoded.Bytes(), err
}
