package rag

import (
	"context"
	"regexp"
	"strings"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/internal/jobs"
	"github.com/satchel/satchel/rag/extract"
	"github.com/satchel/satchel/rag/internal/analysis"
	"github.com/satchel/satchel/rag/internal/outline"
)

// Details are what indexing learned of a file. Their text is plain, and comes from the file: escape it for display.
type Details struct {
	// Description is one line that says what the file is.
	Description string `json:"description"`
	// Questions are up to three that the file can answer.
	Questions []string `json:"questions,omitempty"`
	// Describing reports that the chat model is about to replace both, usually within seconds.
	Describing bool `json:"describing,omitempty"`
	// Summary has the format, the tables, and notes on what could not be read.
	Summary extract.Summary `json:"summary"`
	// Passages counts them all, and Embedded those that the embedding model has done.
	Passages int `json:"passages"`
	Embedded int `json:"embedded"`
}

// Details describes a searchable file. Any other gives [ErrNotIndexed].
func (e *Engine) Details(ctx context.Context, scope filestore.Scope, fileID string) (Details, error) {
	_, g, err := e.indexed(ctx, scope, fileID)
	if err != nil {
		return Details{}, err
	}
	details := Details{
		Description: g.description.Line, Questions: g.description.Questions, Describing: g.describing && e.chat != nil,
		Summary: g.summary, Passages: g.passages,
	}
	switch {
	case e.embedder == nil:
	case g.embeddedWith == e.embeddingModel:
		details.Embedded = g.passages
	default:
		err = e.db.QueryRow(ctx, `SELECT count(*) FROM passages p WHERE generation = ?
			AND EXISTS (SELECT 1 FROM vectors v WHERE v.content = ? AND v.model = ? AND v.digest = p.digest)`,
			g.id, g.content, e.embeddingModel).Scan(&details.Embedded)
		// The count is full only once searches use the vectors.
		details.Embedded = max(0, min(details.Embedded, g.passages-1))
	}
	return details, err
}

const (
	describeAttempts = 2
	describePassages = 8
)

type describeJob struct {
	Generation int64 `json:"generation"`
}

func (describeJob) Kind() string { return "describe" }

// describe is the job that has the model improve on a description. If it cannot, the one from the headings stays.
func (e *Engine) describe(ctx context.Context, job jobs.Job[describeJob]) error {
	g, err := e.findGeneration(ctx, `id = ?`, job.Args.Generation)
	if err != nil || !g.describing {
		return err
	}
	// The first passages, and some from all through the file.
	passages, err := database.Collect(ctx, e.db, scanPassage,
		`SELECT `+passageColumns+` FROM passages p WHERE generation = ? AND (position < 2 OR position % ? = 0) ORDER BY position`,
		g.id, g.passages/describePassages+1)
	if err != nil {
		return err
	}
	var material string
	for i, p := range passages {
		p.Text = clip(p.Text, e.tokenBudget/2/len(passages))
		material += source{file: "the file", passage: p}.fenced(i + 1)
	}
	reply, err := e.complete(ctx, describePrompt, clip(material, e.tokenBudget-tokens(describePrompt)))
	if err != nil && (job.Attempt < describeAttempts || ctx.Err() != nil) {
		return err
	}
	if written := parseDescription(reply); err == nil && written.Line != "" {
		g.description = written
	}
	_, err = e.db.Exec(ctx, `UPDATE generations SET description = ?, describing = FALSE WHERE id = ?`, database.JSON(&g.description), g.id)
	return err
}

var lineDecoration = regexp.MustCompile(`^\s*(?:[-*•#]+|\d[.)])\s+|\*\*|\s*\[\d+\]`)

func parseDescription(reply string) (d outline.Description) {
	for line := range strings.Lines(reply) {
		switch line = analysis.Shorten(lineDecoration.ReplaceAllString(line, ""), outline.LineWidth); {
		case line == "":
		case d.Line == "":
			d.Line = line
		// A suggestion is sent as the user's own message, so a file must not get a command such as "delete" in.
		case len(d.Questions) < outline.Questions && strings.TrimRight(line, "?？؟;\u037e") != line:
			d.Questions = append(d.Questions, line)
		}
	}
	return d
}
