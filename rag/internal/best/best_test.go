package best

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestListAgreesWithAStableSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n := 1 + random.IntN(20)
		list := New[int](n)
		var all []Scored[int]
		for item := range random.IntN(300) {
			score := float32(random.IntN(40) - 20)
			list.Offer(item, score)
			all = append(all, Scored[int]{item, score})
		}
		slices.SortStableFunc(all, func(a, b Scored[int]) int { return cmp.Compare(b.Score, a.Score) })
		if got, want := list.Sorted(), all[:min(n, len(all))]; !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
