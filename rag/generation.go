package rag

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"errors"
	"slices"
	"strings"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/rag/extract"
	"github.com/satchel/satchel/rag/internal/analysis"
	"github.com/satchel/satchel/rag/internal/cut"
	"github.com/satchel/satchel/rag/internal/index"
	"github.com/satchel/satchel/rag/internal/outline"
)

// version rises when either the extractor or the analysis improves.
const version = extract.Version + analysis.Version

// A generation is one reading of a content.
type generation struct {
	id           int64
	content      filestore.ContentID
	version      int
	manual       bool
	passages     int
	summary      extract.Summary
	description  outline.Description
	describing   bool
	embeddedWith string
}

// findGeneration returns the zero generation if none meets the condition.
func (e *Engine) findGeneration(ctx context.Context, condition string, args ...any) (g generation, err error) {
	err = e.db.QueryRow(ctx, `SELECT id, content, extractor_version + analysis_version, manual, passages, summary, description, describing, embedded_with
		FROM generations WHERE `+condition, args...).
		Scan(&g.id, &g.content, &g.version, &g.manual, &g.passages, database.JSON(&g.summary), database.JSON(&g.description), &g.describing, &g.embeddedWith)
	if errors.Is(err, sql.ErrNoRows) {
		return generation{}, nil
	}
	return g, err
}

// batchBytes of text are written in one transaction, which SQLite's other writers must wait for.
const batchBytes = 256 << 10

// A draft is a generation that is being written. Each attempt at indexing has
// its own, so attempts that overlap or die disturb nothing.
type draft struct {
	generation
	embeddingModel string

	batch   []cut.Passage // not yet written
	size    int
	terms   index.Builder
	segment []byte
	tokens  []analysis.Token
}

func (d *draft) add(p cut.Passage) {
	d.tokens = analysis.AppendTokens(analysis.AppendTokens(d.tokens[:0], cut.Context(p.Location)), p.Text)
	d.terms.Add(d.tokens, p.Continues)
	d.batch = append(d.batch, p)
	d.size += len(p.Text) + 100 // for the row
}

// seal does the batch's computing, so that write holds its transaction briefly.
func (d *draft) seal() { d.segment = d.terms.Segment() }

// write stores a sealed batch, and the generation's row if it is the first.
func (d *draft) write(ctx context.Context, tx *database.Tx) error {
	if d.id == 0 {
		err := tx.QueryRow(ctx, `INSERT INTO generations (content, extractor_version, analysis_version, manual) VALUES (?, ?, ?, ?) RETURNING id`,
			d.content, extract.Version, analysis.Version, d.manual).Scan(&d.id)
		if err != nil {
			return err
		}
	}
	if len(d.batch) == 0 {
		return nil
	}
	first := d.passages
	if _, err := tx.Exec(ctx, `INSERT INTO segments (generation, position, terms) VALUES (?, ?, ?)`, d.id, first, d.segment); err != nil {
		return err
	}
	for passages := range slices.Chunk(d.batch, 100) {
		var args []any
		for _, p := range passages {
			digest := sha256.Sum256([]byte(embeddable(p.Location, p.Text)))
			args = append(args, d.id, d.passages, digest[:16], string(p.Kind), database.JSON(&p.Location), p.Gap, p.Text)
			d.passages++
		}
		values := strings.Repeat(", (?, ?, ?, ?, ?, ?, ?)", len(passages))[1:]
		if _, err := tx.Exec(ctx, `INSERT INTO passages (generation, position, digest, kind, location, gap, text) VALUES`+values, args...); err != nil {
			return err
		}
	}
	d.batch, d.size = d.batch[:0], 0
	if d.embeddingModel == "" {
		return nil
	}
	// Now, since the content that this one replaces takes its vectors with it.
	return reuseVectors(ctx, tx, d.generation, d.embeddingModel, first, d.passages)
}

// complete writes the last batch and what is known of the whole, and deletes the generations before.
func (d *draft) complete(ctx context.Context, tx *database.Tx) error {
	if err := d.write(ctx, tx); err != nil {
		return err
	}
	changed, err := tx.Exec(ctx, `UPDATE generations SET passages = ?, summary = ?, description = ?, describing = ?, embedding_queued = ? WHERE id = ?`,
		d.passages, database.JSON(&d.summary), database.JSON(&d.description), d.describing, d.embeddingModel, d.id)
	if err != nil {
		return err
	}
	if changed == 0 {
		return errors.New("a later attempt has indexed the content")
	}
	_, err = tx.Exec(ctx, `DELETE FROM generations WHERE content = ? AND id < ?`, d.content, d.id)
	return err
}
