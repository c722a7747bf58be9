//go:build !linux

package offheap

import "github.com/samyfodil/wazy/api"

// Allocator returns nil, which leaves WebAssembly memories on the heap.
func Allocator() api.MemoryAllocator { return nil }
