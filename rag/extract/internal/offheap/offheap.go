// Package offheap gives the PDF engine memory outside Go's heap, where it grows
// without being copied and does not put off the collection of garbage.
package offheap

import "sync/atomic"

var inUse atomic.Int64

// InUse returns how many bytes this process holds outside the heap.
func InUse() int64 { return inUse.Load() }
