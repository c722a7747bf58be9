package format

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/satchel/satchel/rag/extract/internal/charset"
	"github.com/satchel/satchel/rag/extract/internal/doc"
)

const (
	maxMembers = 10_000
	// inMemory is the size up to which a nested file is not written to disk.
	inMemory = 8 << 20
)

// attach is the [doc.AttachFunc] of every writer.
func (r *Reader) attach(w *doc.Writer, name string, content io.Reader) {
	if w.Err() != nil {
		return
	}
	if err := r.readNested(w, name, content); err != nil && w.Err() == nil {
		w.Notef("%s was left out. %v", doc.OneLine(name), err)
	}
}

func (r *Reader) readNested(w *doc.Writer, name string, content io.Reader) error {
	inner, err := w.Nested(name)
	if err != nil {
		return err
	}
	f, release, err := spool(name, io.LimitReader(content, w.Job.Limits.UnpackedBytes))
	defer release()
	if _, onDisk := errors.AsType[*fs.PathError](err); onDisk {
		w.Fail(err)
	}
	if err != nil {
		return doc.Faultf(doc.Damaged, "It is damaged or incomplete (%v).", err)
	}
	_, err = r.parse(inner, f)
	return err
}

// spool makes content seekable, as most parsers need it.
func spool(name string, content io.Reader) (f doc.File, release func(), err error) {
	release = func() {}
	head, err := io.ReadAll(io.LimitReader(content, inMemory))
	if err != nil || len(head) < inMemory {
		return doc.InMemory(name, head), release, err
	}
	temp, err := os.CreateTemp("", "satchel-part-")
	if err != nil {
		return f, release, err
	}
	// Where an open file can be removed, not even a kill leaves it behind.
	removed := os.Remove(temp.Name()) == nil
	release = func() {
		if temp.Close(); !removed {
			os.Remove(temp.Name())
		}
	}
	size, err := io.Copy(temp, io.MultiReader(bytes.NewReader(head), content))
	return doc.File{Name: name, Size: size, ReaderAt: temp}, release, err
}

// admit counts what an archive unpacks to before any of it is unpacked. The
// sizes can be trusted, because archive/zip stops a member that exceeds its own.
func admit(w *doc.Writer, archive *zip.Reader) error {
	for _, member := range archive.File {
		if err := w.Unpack(member.UncompressedSize64); err != nil {
			return err
		}
	}
	return nil
}

func isLocked(member *zip.File) bool { return member.Flags&1 != 0 }

// readArchive reads each member of a ZIP file.
func readArchive(w *doc.Writer, archive *zip.Reader) error {
	members := slices.DeleteFunc(slices.Clone(archive.File), isClutter)
	if len(members) > maxMembers {
		return doc.Faultf(doc.OverLimit, "It holds %d files, over the limit of %d. Split it into smaller archives.", len(members), maxMembers)
	}
	if len(members) > 0 && !slices.ContainsFunc(members, func(m *zip.File) bool { return !isLocked(m) }) {
		return doc.ErrLocked
	}
	for i, member := range members {
		name := memberName(member)
		if isLocked(member) {
			w.Notef("%s was left out. %v", name, doc.ErrLocked)
		} else if content, err := member.Open(); err != nil {
			w.Notef("%s was left out. It cannot be unpacked (%v). Pack it again as an ordinary ZIP file.", name, err)
		} else {
			w.Attach(w, name, content)
			content.Close()
		}
		if w.Err() != nil {
			break
		}
		w.Progress(i+1, len(members))
	}
	return nil
}

// isClutter holds for folders and for what operating systems and Git put in them.
func isClutter(member *zip.File) bool {
	name := "/" + member.Name
	return !member.Mode().IsRegular() || member.UncompressedSize64 == 0 ||
		strings.Contains(name, "/__MACOSX/") || strings.Contains(name, "/.git/") ||
		slices.Contains([]string{".DS_Store", "Thumbs.db", "desktop.ini"}, path.Base(name))
}

// memberName returns a clean relative path. Old archives have names in the DOS
// code page of their machine.
func memberName(member *zip.File) string {
	name := member.Name
	if !utf8.ValidString(name) {
		name = charset.Decode([]byte(name), "")
	}
	return path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))[1:]
}
