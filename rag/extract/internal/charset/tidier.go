package charset

import (
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// tidier turns every line end into "\n" and reads bytes that are not UTF-8 as
// Windows-1252, which is what strays in a UTF-8 file nearly always are.
type tidier struct{ transform.NopResetter }

func (tidier) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		rest := src[read:]
		if n := plainPrefix(rest); n > 0 {
			n = copy(dst[written:], rest[:n])
			written, read = written+n, read+n
			continue
		}
		r, width := utf8.DecodeRune(rest)
		switch {
		case !atEOF && (!utf8.FullRune(rest) || r == '\r' && len(rest) == 1):
			return written, read, transform.ErrShortSrc
		case r == '\r':
			if r = '\n'; len(rest) > 1 && rest[1] == '\n' {
				width++
			}
		case r == utf8.RuneError && width == 1:
			r = charmap.Windows1252.DecodeByte(rest[0])
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += width
	}
	return written, read, nil
}

func plainPrefix(text []byte) int {
	for i, c := range text {
		if c == '\r' || c >= utf8.RuneSelf {
			return i
		}
	}
	return len(text)
}
