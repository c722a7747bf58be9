package manifest

import (
	"bytes"
	"encoding/hex"
	"image"
	"image/color"
	"image/draw"
	"image/png"

	"golang.org/x/image/vector"
)

const (
	colorSide   = 192
	outlineSide = 32
)

// box is a rectangle with rounded upper and lower corners, on a grid of 32×32.
type box struct{ left, top, right, bottom, upperRadius, lowerRadius float32 }

func (b box) inset(by float32) box {
	return box{b.left + by, b.top + by, b.right - by, b.bottom - by, max(b.upperRadius-by, 0), max(b.lowerRadius-by, 0)}
}

// The parts of a satchel.
var (
	handle  = box{10, 3, 22, 13, 4, 0}
	bag     = box{1, 8, 31, 29, 4, 4}
	flap    = box{1, 8, 31, 20, 4, 5}
	straps  = []box{{8, 8, 11, 25, 0, 1.5}, {21, 8, 24, 25, 0, 1.5}}
	buckles = []box{{7, 17, 12, 22, 1.2, 1.2}, {20, 17, 25, 22, 1.2, 1.2}}
)

// colorIcon keeps the satchel within the central 120 pixels, which Teams never crops.
func colorIcon(accent string) []byte {
	rgb, _ := hex.DecodeString(accent[1:]) // validated
	background := color.RGBA{rgb[0], rgb[1], rgb[2], 0xff}
	leather, light := color.RGBA{0xd9, 0x8e, 0x48, 0xff}, color.RGBA{0xf2, 0xb6, 0x72, 0xff}
	dark, brass := color.RGBA{0x8a, 0x4b, 0x22, 0xff}, color.RGBA{0xff, 0xf1, 0xc9, 0xff}

	c := canvas{image.NewRGBA(image.Rect(0, 0, colorSide, colorSide)), 32, 4}
	draw.Draw(c.image, c.image.Bounds(), image.NewUniform(background), image.Point{}, draw.Src)
	c.fill(leather, handle)
	c.fill(background, handle.inset(2))
	c.fill(leather, bag)
	c.fill(light, flap)
	for i, buckle := range buckles {
		c.fill(dark, straps[i])
		c.fill(brass, buckle)
		c.fill(dark, buckle.inset(1.1))
	}
	return encodePNG(c.image)
}

// outlineIcon is drawn in white on black, which then becomes the transparency.
func outlineIcon() []byte {
	const line = 2
	c := canvas{image.NewRGBA(image.Rect(0, 0, outlineSide, outlineSide)), 0, 1}
	for _, b := range []box{handle, bag, flap} {
		c.fill(color.White, b)
		c.fill(color.Black, b.inset(line))
	}
	c.fill(color.White, box{8, 15, 11, 23, 1, 1})
	c.fill(color.White, box{21, 15, 24, 23, 1, 1})

	icon := image.NewNRGBA(c.image.Bounds())
	for y := range outlineSide {
		for x := range outlineSide {
			icon.SetNRGBA(x, y, color.NRGBA{0xff, 0xff, 0xff, c.image.RGBAAt(x, y).R})
		}
	}
	return encodePNG(icon)
}

// canvas maps the grid onto an image.
type canvas struct {
	image         *image.RGBA
	margin, scale float32
}

func (c canvas) fill(paint color.Color, b box) {
	at := func(grid float32) float32 { return c.margin + grid*c.scale }
	left, top, right, bottom := at(b.left), at(b.top), at(b.right), at(b.bottom)
	upper, lower := b.upperRadius*c.scale, b.lowerRadius*c.scale

	path := vector.NewRasterizer(c.image.Bounds().Dx(), c.image.Bounds().Dy())
	path.MoveTo(left, top+upper)
	path.QuadTo(left, top, left+upper, top)
	path.LineTo(right-upper, top)
	path.QuadTo(right, top, right, top+upper)
	path.LineTo(right, bottom-lower)
	path.QuadTo(right, bottom, right-lower, bottom)
	path.LineTo(left+lower, bottom)
	path.QuadTo(left, bottom, left, bottom-lower)
	path.ClosePath()
	path.Draw(c.image, c.image.Bounds(), image.NewUniform(paint), image.Point{})
}

func encodePNG(icon image.Image) []byte {
	var encoded bytes.Buffer
	_ = png.Encode(&encoded, icon) // cannot fail: the size is valid and the writer is memory
	return encoded.Bytes()
}
