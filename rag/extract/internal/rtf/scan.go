package rtf

import (
	"bufio"
	"io"
	"strconv"
)

// scan feeds the tokens of r to p until the outermost group ends.
func scan(r *bufio.Reader, p *parser) error {
	for {
		c, err := r.ReadByte()
		if err != nil {
			return err
		}
		switch c {
		case '{':
			err = p.open()
		case '}':
			if p.close(); len(p.stack) == 0 {
				return nil
			}
		case '\\':
			err = scanControl(r, p)
		case '\r', '\n':
		default:
			p.addByte(c)
		}
		if err != nil {
			return err
		}
	}
}

// scanControl reads what follows a backslash.
func scanControl(r *bufio.Reader, p *parser) error {
	word := takeWhile(r, func(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' })
	if word == "" {
		return scanSymbol(r, p)
	}
	number, err := strconv.ParseInt(takeWhile(r, func(c byte) bool { return c == '-' || '0' <= c && c <= '9' }), 10, 32)
	if err != nil {
		number = 1 // A bare word switches its property on.
	}
	if next, _ := r.Peek(1); len(next) == 1 && next[0] == ' ' {
		_, _ = r.Discard(1) // It was just peeked at.
	}
	if word == "bin" {
		_, err := io.CopyN(io.Discard, r, max(number, 0))
		return err
	}
	p.control(word, int(number))
	return p.w.Err()
}

func scanSymbol(r *bufio.Reader, p *parser) error {
	c, err := r.ReadByte()
	switch c {
	case '\'':
		var hex [2]byte
		_, err = io.ReadFull(r, hex[:])
		if code, bad := strconv.ParseUint(string(hex[:]), 16, 8); bad == nil {
			p.addByte(byte(code))
		}
	case '\\', '{', '}':
		p.addByte(c)
	case '\r', '\n':
		p.control("par", 1)
	default:
		p.control(string(rune(c)), 1)
	}
	return err
}

func takeWhile(r *bufio.Reader, accept func(byte) bool) string {
	const longest = 32
	ahead, _ := r.Peek(longest) // At the end of the file it is shorter.
	n := 0
	for n < len(ahead) && accept(ahead[n]) {
		n++
	}
	taken := string(ahead[:n])
	_, _ = r.Discard(n)
	return taken
}
