package letta

import (
	"cmp"
	"slices"

	"github.com/satchel/satchel/adapters/internal/api"
)

const maxLimit = 10_000

// paging is a walk through items by age, from one ID towards another. Both are left out, and either may be empty.
type paging struct {
	limit       int
	newestFirst bool
	from, to    string
	// backwards is set when the caller wants what lies just before an item, so the walk starts there and goes against the order.
	backwards bool
}

func readPaging(q *api.Query, prefix string, limit int, orders ...string) (p paging, err error) {
	p.limit, p.newestFirst = q.Int("limit", limit, 1, maxLimit), q.Choice("order", orders...) == "desc"
	q.Choice("order_by", "created_at")
	cursor := func(name string) (string, error) {
		if q.Get(name) == "" {
			return "", nil
		}
		return parseID(name, prefix, q.Get(name))
	}
	after, afterErr := cursor("after")
	before, beforeErr := cursor("before")
	if p.from = after; before != "" {
		p.from, p.to, p.newestFirst, p.backwards = before, after, !p.newestFirst, true
	}
	return p, cmp.Or(q.Err(), afterErr, beforeErr)
}

// inOrder puts what a walk met into the order that the caller asked for.
func inOrder[T any](p paging, met []T) []T {
	if p.backwards {
		slices.Reverse(met)
	}
	return met
}
