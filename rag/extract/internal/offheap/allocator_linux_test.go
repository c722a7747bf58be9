package offheap

import "testing"

func TestMemoryGrowsInPlaceAndIsCounted(t *testing.T) {
	const page = 64 << 10
	memory := Allocator().Allocate(page, 4*page)
	small := memory.Reallocate(page)
	small[0] = 7
	if large := memory.Reallocate(3 * page); &large[0] != &small[0] || large[0] != 7 || large[3*page-1] != 0 {
		t.Error("the memory moved, or its new part is not empty")
	}
	if memory.Reallocate(5*page) != nil || InUse() != 3*page {
		t.Errorf("it grew past its limit, or %d bytes are counted", InUse())
	}
	if memory.Free(); InUse() != 0 {
		t.Errorf("%d bytes are counted after it was freed", InUse())
	}
}
