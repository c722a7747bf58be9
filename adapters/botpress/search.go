package botpress

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/satchel/satchel/adapters/internal/api"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag"
)

const maxContextDepth = 10

type hit struct {
	Content string        `json:"content"`
	Score   float64       `json:"score"`
	Meta    passageMeta   `json:"meta"`
	File    fileBrief     `json:"file"`
	Context []contextPart `json:"context,omitempty"`
}

type contextPart struct {
	ID     string `json:"id,omitempty"`
	Text   string `json:"text"`
	Offset *int   `json:"offset,omitempty"`
	Type   string `json:"type"`
}

// searchOptions say how the engine's hits are shown.
type searchOptions struct {
	limit, depth                         int
	consolidate, breadcrumb, withContext bool
}

func search(c *api.Call) error {
	q, limits := c.Query(), c.Engine.Limits()
	options := searchOptions{
		limit:       q.Int("limit", min(defaultPageSize, limits.Hits), 1, limits.Hits),
		depth:       q.Int("contextDepth", 0, 0, maxContextDepth),
		consolidate: q.Bool("consolidate"), breadcrumb: q.Bool("includeBreadcrumb"), withContext: q.Bool("withContext"),
	}
	query := rag.Query{Text: q.Get("query"), Limit: options.limit, Filter: filestore.Filter{Tags: q.Tags()}}
	switch {
	case q.Err() != nil:
		return q.Err()
	case strings.TrimSpace(query.Text) == "":
		return api.Missing("query")
	case int64(len(query.Text)) > limits.QueryBytes:
		return api.Invalid("query", "it has %d bytes: shorten it to %d", len(query.Text), limits.QueryBytes)
	case options.consolidate:
		query.Limit = limits.Hits // The limit then counts files.
	}
	found, err := c.Engine.Search(c.Ctx, c.Library, query)
	if err != nil {
		return err
	}
	hits := []hit{}
	for _, group := range options.group(found) {
		shown, err := options.show(c, group)
		if errors.Is(err, filestore.ErrNotFound) || errors.Is(err, rag.ErrNotIndexed) {
			continue // deleted or replaced since the search
		} else if err != nil {
			return err
		}
		hits = append(hits, shown)
	}
	return c.OK(struct {
		Passages []hit `json:"passages"`
	}{hits})
}

// group returns the matches behind each hit, best first: one, or when consolidating all those of a file.
func (o searchOptions) group(found []rag.Hit) (groups [][]rag.Hit) {
	for _, match := range found {
		if i := slices.IndexFunc(groups, func(g []rag.Hit) bool { return g[0].FileID == match.FileID }); o.consolidate && i >= 0 {
			groups[i] = append(groups[i], match)
		} else if len(groups) < o.limit {
			groups = append(groups, []rag.Hit{match})
		}
	}
	return groups
}

func (o searchOptions) show(c *api.Call, matches []rag.Hit) (hit, error) {
	best := matches[0]
	f, err := c.Store.Get(c.Ctx, c.Library, best.FileID)
	if err != nil {
		return hit{}, err
	}
	passages, err := o.surround(c, matches)
	if err != nil {
		return hit{}, err
	}
	shown := hit{Score: best.Score, Meta: metaOf(best.Passage), File: briefOf(f)}
	var parts []contextPart
	if o.consolidate {
		shown.Meta = passageMeta{Type: "consolidated", PageNumber: metaOf(passages[0]).PageNumber, Position: passages[0].Position}
	} else if headings := best.Passage.Headings; o.breadcrumb && len(headings) > 0 {
		parts = append(parts, contextPart{Text: strings.Join(headings, " > "), Type: "breadcrumb"})
	}
	for _, p := range passages {
		offset := p.Position - best.Passage.Position
		parts = append(parts, contextPart{ID: p.ID, Text: p.Text, Offset: &offset, Type: sides[cmp.Compare(offset, 0)]})
	}
	texts := make([]string, len(parts))
	for i, part := range parts {
		texts[i] = part.Text
	}
	shown.Content = strings.Join(texts, "\n\n")
	if o.withContext && !o.consolidate {
		shown.Context = parts
	}
	return shown, nil
}

var sides = map[int]string{-1: "preceding", 0: "current", 1: "subsequent"}

// surround returns the matches of one file and their neighbours, each once, in the file's order.
func (o searchOptions) surround(c *api.Call, matches []rag.Hit) ([]rag.Passage, error) {
	var passages []rag.Passage
	for _, match := range matches {
		passages = append(passages, match.Passage)
		if o.depth == 0 {
			continue
		}
		at := match.Passage.Position
		from := max(0, at-o.depth)
		near, err := c.Engine.Passages(c.Ctx, c.Library, match.FileID, from, at+o.depth+1-from)
		if err != nil {
			return nil, err
		}
		passages = append(passages, near...)
	}
	slices.SortStableFunc(passages, func(a, b rag.Passage) int { return cmp.Compare(a.Position, b.Position) })
	return slices.CompactFunc(passages, func(a, b rag.Passage) bool { return a.Position == b.Position }), nil
}
