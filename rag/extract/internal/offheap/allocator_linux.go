package offheap

import (
	"github.com/samyfodil/wazy/api"
	"golang.org/x/sys/unix"
)

// Allocator returns the source of WebAssembly memories.
func Allocator() api.MemoryAllocator { return api.MemoryAllocatorFunc(allocate) }

// mapping is address space for a memory's largest size, of which the start is in use.
type mapping struct {
	bytes []byte
	used  int64
}

func allocate(_, largest uint64) api.LinearMemory {
	// If this fails, so does the first Reallocate.
	bytes, _ := unix.Mmap(-1, 0, int(largest), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS|unix.MAP_NORESERVE)
	_ = unix.Madvise(bytes, unix.MADV_HUGEPAGE) // Fewer faults, where the system allows it.
	return &mapping{bytes: bytes}
}

func (m *mapping) Reallocate(size uint64) []byte {
	if size > uint64(len(m.bytes)) {
		return nil
	}
	inUse.Add(int64(size) - m.used)
	m.used = int64(size)
	return m.bytes[:size:size]
}

func (m *mapping) Free() {
	_ = unix.Munmap(m.bytes) // It fails only if there is no mapping.
	inUse.Add(-m.used)
	*m = mapping{}
}
