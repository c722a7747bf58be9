package table

import (
	"cmp"
	"hash/maphash"
	"slices"
)

var tallySeed = maphash.MakeSeed()

// tally finds the frequent values of a stream with a fixed number of counters
// (the Misra-Gries summary). The counts are exact while the values fit.
type tally struct{ counters []counter }

type counter struct {
	hash  uint64
	count int64
	value string
}

func (t *tally) add(value string) {
	const size, longest = 32, 100
	if len(value) > longest {
		return
	}
	hash := maphash.String(tallySeed, value)
	for i := range t.counters {
		if t.counters[i].hash == hash {
			t.counters[i].count++
			return
		}
	}
	if len(t.counters) < size {
		t.counters = append(t.counters, counter{hash, 1, value})
		return
	}
	for i := range t.counters {
		t.counters[i].count--
	}
	t.counters = slices.DeleteFunc(t.counters, func(c counter) bool { return c.count == 0 })
}

// top returns a few values that repeat, the commonest first.
func (t *tally) top() []string {
	const few = 8
	slices.SortStableFunc(t.counters, func(a, b counter) int { return cmp.Compare(b.count, a.count) })
	var values []string
	for _, c := range t.counters[:min(few, len(t.counters))] {
		if c.count > 1 {
			values = append(values, c.value)
		}
	}
	return values
}
