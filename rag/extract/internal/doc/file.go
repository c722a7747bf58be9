package doc

import (
	"bytes"
	"io"
	"path"
	"strings"
)

// File is the input of a parser.
type File struct {
	Name string
	Size int64
	io.ReaderAt
}

// InMemory returns a file that holds data.
func InMemory(name string, data []byte) File {
	return File{Name: name, Size: int64(len(data)), ReaderAt: bytes.NewReader(data)}
}

// Open returns a new reader of the whole file.
func (f File) Open() *io.SectionReader { return io.NewSectionReader(f, 0, f.Size) }

// Head returns up to n bytes from the start of the file.
func (f File) Head(n int64) []byte {
	head := make([]byte, min(n, f.Size))
	read, _ := f.ReadAt(head, 0) // A failure shows again when the file is parsed.
	return head[:read]
}

// Ext returns the extension of the name in lower case, without its dot.
func (f File) Ext() string {
	return strings.ToLower(strings.TrimPrefix(path.Ext(f.Name), "."))
}
