package rag

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag/extract"
	"github.com/satchel/satchel/rag/internal/analysis"
	"github.com/satchel/satchel/rag/internal/best"
	"github.com/satchel/satchel/rag/internal/outline"
)

const (
	summaryQuotes  = 8
	summaryTables  = 5
	summaryReaders = 4 // requests to the model at once
)

// Summarize sums up a whole file. A chat model reads all of it, part by part.
// Without one, or if it fails, the summary quotes the most typical sentence of each
// eighth of the file. A spreadsheet is summed up by what its columns hold.
func (e *Engine) Summarize(ctx context.Context, scope filestore.Scope, fileID string, progress Progress) (Answer, error) {
	file, g, err := e.indexed(ctx, scope, fileID)
	if err != nil {
		return Answer{}, err
	}
	if isSpreadsheet(g.summary) {
		return profiles(file, g), nil
	}
	var sources []source
	err = e.eachPassage(ctx, g, func(p Passage) error {
		sources = append(sources, source{file.ID, file.Name, p})
		return nil
	})
	if err != nil {
		return Answer{}, err
	}
	if len(sources) == 0 {
		return Answer{}, fmt.Errorf("%w: it has no passages", ErrNotIndexed)
	}
	quote := func(answer Answer) (Answer, error) {
		answer.add("", "Key sentences, from start to end:")
		answer.quote(typical(sources))
		answer.Found = true
		return answer, nil
	}
	if e.chat == nil {
		return quote(Answer{})
	}
	written, err := e.writeSummary(ctx, sources, progress)
	return e.orElse(ctx, written, err, quote)
}

func profiles(file filestore.File, g generation) (answer Answer) {
	tables := g.summary.Tables
	for _, table := range tables[:min(len(tables), summaryTables)] {
		answer.profile(source{fileID: file.ID, file: file.Name}, table)
	}
	if len(tables) > summaryTables {
		var others []string
		for _, table := range tables[summaryTables:] {
			others = append(others, table.Name+" ("+outline.Rows(table.Rows)+")")
		}
		answer.say(analysis.Shorten("It also has: "+strings.Join(others, ", "), 1000))
	}
	return answer
}

// typical returns the most typical sentence of each of a few equal parts.
func typical(sources []source) (quotes []Citation) {
	var themes outline.Themes
	size := 0
	for _, s := range sources {
		themes.Count(s.passage.Text)
		size += len(s.passage.Text)
	}
	const leastPart = 300 // bytes, or a short file would be quoted whole
	picks := make([]best.Scored[Citation], min(summaryQuotes, size/leastPart+1))
	offset := 0
	for _, s := range sources {
		for _, span := range analysis.Sentences(s.passage.Text) {
			pick, sentence := &picks[(offset+span.Start)*len(picks)/size], span.Of(s.passage.Text)
			score := float32(themes.Score(sentence))
			if s.passage.Kind == extract.Row {
				score /= 3
			}
			if (score > pick.Score || pick.Item.Quote == "") &&
				!slices.ContainsFunc(picks, func(p best.Scored[Citation]) bool { return p.Item.Quote == sentence }) {
				*pick = best.Scored[Citation]{Item: s.cite(span), Score: score}
			}
		}
		offset += len(s.passage.Text)
	}
	for _, pick := range picks {
		if pick.Item.Quote != "" {
			quotes = append(quotes, pick.Item)
		}
	}
	return quotes
}

// writeSummary has the model take notes on each part, and notes on the notes, until one request holds them all.
// The notes carry the passages' numbers along, so the summary is checked against the file itself.
func (e *Engine) writeSummary(ctx context.Context, sources []source, progress Progress) (Answer, error) {
	room := e.tokenBudget - tokens(summaryPrompt+mergePrompt)
	items := make([]string, len(sources))
	for i, s := range sources {
		items[i] = s.fenced(i + 1)
	}
	instruction, parts := summaryPrompt, pack(items, room)
	for len(parts) > 1 {
		notes, err := e.takeNotes(ctx, instruction, parts, progress)
		if err != nil {
			return Answer{}, err
		}
		for i, note := range notes {
			notes[i] = fence("notes", "", clip(note, room/3)) // at least two to a part, so that this ends
		}
		instruction, parts = mergePrompt, pack(notes, room)
	}
	answer, requested, err := e.stream(ctx, []Message{{RoleSystem, instruction}, {RoleUser, parts[0]}}, progress, sources)
	if requested != "" {
		err = &ModelError{Reason: "it wrote no summary"}
	}
	return answer, err
}

// pack joins items, in order, into parts that fit a budget. An item that is too long for one is spread over several.
func pack(items []string, budget int) (parts []string) {
	var part strings.Builder
	for _, item := range items {
		for item != "" {
			piece := clip(item, budget)
			if part.Len() > 0 && tokens(part.String())+tokens(piece) > budget {
				parts = append(parts, part.String())
				part.Reset()
			}
			part.WriteString(piece)
			item = item[len(piece):]
		}
	}
	return append(parts, part.String())
}

func (e *Engine) takeNotes(ctx context.Context, instruction string, parts []string, progress Progress) ([]string, error) {
	notes := make([]string, len(parts))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(summaryReaders)
	var mu sync.Mutex
	done := 0
	for i, part := range parts {
		group.Go(func() (err error) {
			if notes[i], err = e.complete(ctx, instruction, part); err == nil {
				mu.Lock()
				defer mu.Unlock()
				done++
				progress.status(fmt.Sprintf("Read %d of %d parts…", done, len(parts)))
			}
			return err
		})
	}
	return notes, group.Wait()
}
