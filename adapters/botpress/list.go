package botpress

import (
	"math"
	"strconv"

	"github.com/satchel/satchel/adapters/internal/api"
	"github.com/satchel/satchel/filestore"
)

const (
	defaultPageSize = 20
	maxPageSize     = 1000
	maxIDs          = 50
)

// meta ends every paged result. The last page has no token.
type meta struct {
	NextToken string `json:"nextToken,omitempty"`
}

// cutPage takes a page from items that were fetched with one to spare, which shows whether another page follows.
func cutPage[T any](items []T, size int, tokenAfter func(last T) string) ([]T, meta) {
	if len(items) <= size {
		return append([]T{}, items...), meta{}
	}
	return items[:size], meta{tokenAfter(items[size-1])}
}

func pageSize(q *api.Query) int { return q.Int("pageSize", defaultPageSize, 1, maxPageSize) }

// numericToken reads the token of a listing that is paged by a number.
func numericToken(q *api.Query) int { return q.Int("nextToken", 0, 0, math.MaxInt32) }

var orders = map[string]filestore.Order{
	"createdAt": filestore.ByCreation, "updatedAt": filestore.ByUpdate,
	"key": filestore.ByName, "size": filestore.BySize, "status": filestore.ByStatus,
}

func listFiles(c *api.Call) error {
	q := c.Query()
	size := pageSize(q)
	listing := filestore.Listing{
		Filter:     filestore.Filter{Tags: q.Tags()},
		Order:      orders[q.Choice("sortField", "createdAt", "updatedAt", "key", "size", "status")],
		Descending: q.Choice("sortDirection", "desc", "asc") == "desc",
		After:      filestore.Cursor(q.Get("nextToken")),
		Limit:      size + 1,
	}
	if q.Get("indexed") != "" {
		listing.Index = new(q.Bool("indexed"))
	}
	for _, id := range q.Values["ids"] {
		listing.IDs = append(listing.IDs, api.StoreID(id))
	}
	if err := q.Err(); err != nil {
		return err
	}
	if len(listing.IDs) > maxIDs {
		return api.Invalid("ids", "there are %d: ask for at most %d at a time", len(listing.IDs), maxIDs)
	}
	found, err := c.Store.List(c.Ctx, c.Library, listing)
	if err != nil {
		return api.Blame("nextToken", err, filestore.ErrInvalid)
	}
	found, next := cutPage(found, size, func(last filestore.File) string { return string(listing.Order.Cursor(last)) })
	files := make([]file, len(found))
	for i, f := range found {
		files[i] = fileOf(c, f)
	}
	return c.OK(struct {
		Files []file `json:"files"`
		Meta  meta   `json:"meta"`
	}{files, next})
}

func listTags(c *api.Call) error {
	names, next, err := pageOfWords(c, func(offset, limit int) ([]string, error) {
		return c.Store.TagNames(c.Ctx, c.Library, offset, limit)
	})
	if err != nil {
		return err
	}
	return c.OK(struct {
		Tags []string `json:"tags"`
		Meta meta     `json:"meta"`
	}{names, next})
}

func listTagValues(c *api.Call) error {
	values, next, err := pageOfWords(c, func(offset, limit int) ([]string, error) {
		return c.Store.TagValues(c.Ctx, c.Library, c.Param("tag"), offset, limit)
	})
	if err != nil {
		return err
	}
	return c.OK(struct {
		Values []string `json:"values"`
		Meta   meta     `json:"meta"`
	}{values, next})
}

func pageOfWords(c *api.Call, fetch func(offset, limit int) ([]string, error)) ([]string, meta, error) {
	q := c.Query()
	offset, size := numericToken(q), pageSize(q)
	if err := q.Err(); err != nil {
		return nil, meta{}, err
	}
	words, err := fetch(offset, size+1)
	words, next := cutPage(words, size, func(string) string { return strconv.Itoa(offset + size) })
	return words, next, err
}
