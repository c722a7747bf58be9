package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/satchel/satchel/rag/internal/best"
)

func randomDirection(random *rand.Rand, size int) []float32 {
	v := make([]float32, size)
	for i := range v {
		v[i] = float32(random.NormFloat64())
	}
	length := float32(math.Sqrt(float64(floatDot(v, v))))
	for i := range v {
		v[i] /= length
	}
	return v
}

func floatDot(a, b []float32) (sum float32) {
	b = b[:len(a)]
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

func TestDotAgreesWithThePortableCode(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for size := range 300 {
		query, v := NewQuery(randomDirection(random, size)), New(randomDirection(random, size))
		if got, want := dot(query.levels, v.Fine), dotPortable(query.levels, v.Fine); got != want {
			t.Fatalf("%d dimensions: got %d, want %d", size, got, want)
		}
	}
}

func TestCosineIsCloseToExact(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, size := range []int{1, 3, 384, 1536, 4096} {
		a, b := randomDirection(random, size), randomDirection(random, size)
		if got, want := NewQuery(a).Cosine(New(b)), floatDot(a, b); math.Abs(float64(got-want)) > 1e-4 {
			t.Errorf("%d dimensions: cosine %v, want %v", size, got, want)
		}
		// Equal numbers give the largest possible sum.
		flat := slices.Repeat([]float32{-7}, size)
		if got := NewQuery(flat).Cosine(New(flat)); math.Abs(float64(got-1)) > 1e-4 {
			t.Errorf("%d dimensions: a vector's cosine with itself is %v", size, got)
		}
	}
}

func TestUnusableEmbeddingsAreUnrelated(t *testing.T) {
	query := NewQuery([]float32{1, 2})
	for _, embedding := range [][]float32{nil, {0, 0}, {1, 2, 3}, {float32(math.NaN()), 1}, {float32(math.Inf(1)), 1}} {
		var set Set
		set.Add(0, New(embedding))
		set.Scan(query, func(_ int, cosine float32) {
			if cosine != 0 {
				t.Errorf("scanning %v gives %v", embedding, cosine)
			}
		})
		if cosine := query.Cosine(New(embedding)); cosine != 0 {
			t.Errorf("the cosine of %v is %v", embedding, cosine)
		}
	}
}

// A collection holds the same random vectors exactly and quantised.
type collection struct {
	exact   [][]float32
	vectors []Vector
	set     Set
}

func newCollection(random *rand.Rand, count, size int) *collection {
	c := new(collection)
	for i := range count {
		c.exact = append(c.exact, randomDirection(random, size))
		c.vectors = append(c.vectors, New(c.exact[i]))
		c.set.Add(i, c.vectors[i])
	}
	return c
}

func (c *collection) exactTen(query []float32) []best.Scored[int] {
	top := best.New[int](10)
	for i, v := range c.exact {
		top.Offer(i, floatDot(query, v))
	}
	return top.Sorted()
}

func (c *collection) quantisedTen(embedding []float32) []best.Scored[int] {
	query, shortlist, top := NewQuery(embedding), best.New[int](50), best.New[int](10)
	c.set.Scan(query, shortlist.Offer)
	for _, near := range shortlist.Sorted() {
		top.Offer(near.Item, query.Cosine(c.vectors[near.Item]))
	}
	return top.Sorted()
}

func (c *collection) recall(random *rand.Rand, queries int) float64 {
	found := 0
	for range queries {
		query := randomDirection(random, len(c.exact[0]))
		got := c.quantisedTen(query)
		for _, want := range c.exactTen(query) {
			if slices.ContainsFunc(got, func(s best.Scored[int]) bool { return s.Item == want.Item }) {
				found++
			}
		}
	}
	return float64(found) / float64(10*queries)
}

func TestRecall(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	if recall := newCollection(random, 2000, 200).recall(random, 30); recall < 0.99 {
		t.Errorf("recall of the top 10 is %v", recall)
	}
}

func BenchmarkTopTen(b *testing.B) {
	random := rand.New(rand.NewPCG(4, 4))
	c := newCollection(random, 100_000, 1536)
	query := randomDirection(random, 1536)
	b.Run("float32", func(b *testing.B) {
		for b.Loop() {
			c.exactTen(query)
		}
	})
	b.Run("quantised", func(b *testing.B) {
		for b.Loop() {
			c.quantisedTen(query)
		}
		b.ReportMetric(c.recall(random, 50), "recall")
	})
}
