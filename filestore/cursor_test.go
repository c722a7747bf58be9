package filestore_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/satchel/satchel/filestore"
)

func TestPagesAddUpToTheListingInEveryOrder(t *testing.T) {
	onEachDatabase(t, filestore.Limits{}, func(f fixture) {
		random := rand.New(rand.NewPCG(1, 2))
		for range 30 {
			name := fmt.Sprintf("%c %d", []rune("aZé %日")[random.IntN(6)], random.IntN(12))
			upload := filestore.Upload{Name: name, Attributes: filestore.Attributes{Index: random.IntN(2) == 0}}
			f.put(admin, upload, strings.Repeat("x", random.IntN(12)))
		}
		ids := func(listing filestore.Listing) (ids []string, last filestore.Cursor) {
			files, err := f.List(f.Context(), admin, listing)
			f.must(err)
			for _, file := range files {
				ids, last = append(ids, file.ID), listing.Order.Cursor(file)
			}
			return ids, last
		}
		for order := filestore.ByCreation; order <= filestore.ByStatus; order++ {
			for _, descending := range []bool{false, true} {
				listing := filestore.Listing{Order: order, Descending: descending}
				want, last := ids(listing)
				if got, _ := ids(filestore.Listing{Order: order, Descending: descending, Before: last}); !slices.Equal(got, want[:len(want)-1]) {
					f.Errorf("order %d: before the last file are %d of %d", order, len(got), len(want))
				}
				var got, page []string
				for first := true; (first || len(page) > 0) && len(got) <= len(want); first = false {
					listing.Limit = 1 + random.IntN(5)
					page, listing.After = ids(listing)
					got = append(got, page...)
				}
				if !slices.Equal(got, want) {
					f.Errorf("order %d, descending %t: the pages hold %v, want %v", order, descending, got, want)
				}
			}
		}
		for _, bad := range []filestore.Cursor{"nonsense", filestore.ByName.Cursor(filestore.File{Name: "7"})} {
			_, err := f.List(f.Context(), admin, filestore.Listing{After: bad})
			f.wantError(err, filestore.ErrInvalid)
		}
	})
}
