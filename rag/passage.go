package rag

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/rag/extract"
	"github.com/satchel/satchel/rag/internal/cut"
)

// ErrNotIndexed means that a file exists but is not searchable, or not yet. Its status says why.
var ErrNotIndexed = errors.New("the file is not searchable")

// A Passage is a part of a file that is searched for and cited as one.
type Passage struct {
	// ID changes when the file is indexed again.
	ID string `json:"id"`
	// Position counts the file's passages from 0.
	Position int          `json:"position"`
	Text     string       `json:"text"`
	Kind     extract.Kind `json:"kind"`
	// Location is where the passage starts.
	extract.Location

	gap string
}

func (p Passage) uncut() cut.Passage {
	return cut.Passage{Block: extract.Block{Kind: p.Kind, Text: p.Text, Location: p.Location}, Gap: "\n\n"}
}

const passageColumns = `p.generation, p.position, p.kind, p.location, p.gap, p.text`

func scanPassage(row database.Row) (p Passage, err error) {
	var generation int64
	err = row.Scan(&generation, &p.Position, &p.Kind, database.JSON(&p.Location), &p.gap, &p.Text)
	p.ID = passageID(generation, p.Position)
	return p, err
}

func passageID(generation int64, position int) string {
	return fmt.Sprintf("%d-%d", generation, position)
}

// indexed returns a file that scope can see, and the generation that serves it.
func (e *Engine) indexed(ctx context.Context, scope filestore.Scope, fileID string) (filestore.File, generation, error) {
	file, err := e.store.Get(ctx, scope, fileID)
	if err != nil {
		return file, generation{}, err
	}
	g, err := e.findGeneration(ctx, `id = (SELECT generation FROM contents WHERE id = ? AND status = ?)`, file.Content, filestore.Ready)
	if err == nil && (g.id == 0 || !file.Index) {
		err = ErrNotIndexed
	}
	return file, g, err
}

// Passages returns up to limit of a file's passages in order, from a position on.
func (e *Engine) Passages(ctx context.Context, scope filestore.Scope, fileID string, from, limit int) ([]Passage, error) {
	_, g, err := e.indexed(ctx, scope, fileID)
	if err != nil {
		return nil, err
	}
	return e.readPassages(ctx, g.id, from, limit)
}

func (e *Engine) readPassages(ctx context.Context, generation int64, from, limit int) ([]Passage, error) {
	return database.Collect(ctx, e.db, scanPassage,
		`SELECT `+passageColumns+` FROM passages p WHERE generation = ? AND position >= ? ORDER BY position LIMIT ?`, generation, from, max(limit, 0))
}

// eachPassage reads page by page, so that neither memory nor a connection is held for a big file.
func (e *Engine) eachPassage(ctx context.Context, g generation, use func(Passage) error) error {
	for from := 0; from < g.passages; {
		passages, err := e.readPassages(ctx, g.id, from, 500)
		if err != nil {
			return err
		}
		if len(passages) == 0 {
			return fmt.Errorf("%w: it was replaced or deleted while being read, so try again", ErrNotIndexed)
		}
		for _, p := range passages {
			if err := use(p); err != nil {
				return err
			}
		}
		from += len(passages)
	}
	return nil
}

// WriteText writes all the text that is indexed for a file.
func (e *Engine) WriteText(ctx context.Context, scope filestore.Scope, fileID string, w io.Writer) error {
	_, g, err := e.indexed(ctx, scope, fileID)
	if err != nil {
		return err
	}
	return e.eachPassage(ctx, g, func(p Passage) error {
		if p.Position > 0 {
			p.Text = p.gap + p.Text
		}
		_, err := io.WriteString(w, p.Text)
		return err
	})
}

// SetPassages replaces a file's passages until it gets new bytes. Their IDs and
// positions are ignored, and any Kind is kept. The file's status is Indexing until they are searchable.
func (e *Engine) SetPassages(ctx context.Context, scope filestore.Scope, fileID string, passages []Passage) error {
	if i := slices.IndexFunc(passages, func(p Passage) bool { return strings.TrimSpace(p.Text) == "" }); i >= 0 {
		return fmt.Errorf("%w: passage %d has no text: give it some or leave it out", filestore.ErrInvalid, i)
	}
	d := &draft{generation: generation{manual: true}}
	for _, p := range passages {
		d.add(p.uncut())
	}
	d.seal()
	return e.store.Detach(ctx, scope, fileID, func(tx *database.Tx, content filestore.ContentID) error {
		d.content = content
		if err := d.complete(ctx, tx); err != nil {
			return err
		}
		return e.store.Jobs().Insert(ctx, tx, filestore.SmallFileQueue, filestore.IndexJob{Content: content})
	})
}
