// Package office reads the zipped XML formats: DOCX, PPTX, XLSX and ODT.
package office

import (
	"archive/zip"
	"bufio"
	"fmt"
	"io"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/xmltree"
)

// Package is the set of parts in an office file.
type Package struct {
	files map[string]*zip.File
	// damage is the first failure to read a part that the file can do without.
	damage error
}

// Open indexes the parts of an archive.
func Open(archive *zip.Reader) *Package {
	p := &Package{files: map[string]*zip.File{}}
	for _, f := range archive.File {
		p.files[partKey(f.Name)] = f
	}
	return p
}

// partKey allows for writers that are loose about case and slashes.
func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

// Has reports whether the package has a part.
func (p *Package) Has(name string) bool { return p.files[partKey(name)] != nil }

// Main returns the name of the part that holds the document, if there is one.
func (p *Package) Main() string {
	for _, link := range p.links("").ofType("officeDocument") {
		return link.part
	}
	return ""
}

// Text returns the start of a part, or "" if it cannot be read.
func (p *Package) Text(name string) string {
	var text []byte
	_ = p.read(name, func(r io.Reader) (err error) {
		text, err = io.ReadAll(io.LimitReader(r, 1<<20))
		return err
	})
	return string(text)
}

func (p *Package) read(name string, use func(io.Reader) error) error {
	f := p.files[partKey(name)]
	if f == nil {
		return fmt.Errorf("the part %s is missing", name)
	}
	r, err := f.Open()
	if err == nil {
		defer r.Close()
		err = use(bufio.NewReaderSize(r, 32<<10))
	}
	if err != nil {
		return fmt.Errorf("reading the part %s: %w", name, err)
	}
	return nil
}

// each visits the outermost elements of a part that have one of the names.
func (p *Package) each(part string, names []string, yield func(*xmltree.Node) bool) error {
	return p.read(part, func(r io.Reader) error { return xmltree.Each(r, names, yield) })
}

// tree returns the root of a small part, or nil if it is missing or damaged.
func (p *Package) tree(part string) (root *xmltree.Node) {
	if !p.Has(part) {
		return nil
	}
	if err := p.each(part, nil, func(n *xmltree.Node) bool { root = n; return false }); err != nil && p.damage == nil {
		p.damage = err
	}
	return root
}

func (p *Package) noteDamage(w *doc.Writer) {
	if p.damage != nil {
		w.Notef("Part of the file is damaged and was left out (%v).", p.damage)
	}
}

// attach reads a part as a file of its own.
func (p *Package) attach(w *doc.Writer, part string) {
	_ = p.read(part, func(r io.Reader) error { // Attach notes what goes wrong, and a missing part holds nothing.
		w.Attach(w, path.Base(part), r)
		return nil
	})
}

// link is a relationship from one part to another.
type link struct{ id, kind, part string }

type links []link

func (p *Package) links(from string) (all links) {
	dir, base := path.Split(from)
	for n := range p.tree(dir + "_rels/" + base + ".rels").All("Relationship") {
		if n.Attr("TargetMode") == "External" {
			continue
		}
		part := n.Attr("Target")
		if !strings.HasPrefix(part, "/") {
			part = path.Join(dir, part)
		}
		if unescaped, err := url.PathUnescape(part); err == nil && !p.Has(part) {
			part = unescaped
		}
		all = append(all, link{id: n.Attr("Id"), kind: path.Base(n.Attr("Type")), part: part})
	}
	return all
}

func (all links) ofType(kinds ...string) links {
	return slices.DeleteFunc(slices.Clone(all), func(l link) bool { return !slices.Contains(kinds, l.kind) })
}

// first returns the part that the first link of a kind leads to, or "".
func (all links) first(kind string) string {
	return all.find(func(l link) bool { return l.kind == kind })
}

func (all links) byID(id string) string { return all.find(func(l link) bool { return l.id == id }) }

func (all links) find(match func(link) bool) string {
	if i := slices.IndexFunc(all, match); i >= 0 {
		return all[i].part
	}
	return ""
}
