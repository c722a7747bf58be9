//go:build !purego

package vector

import "golang.org/x/sys/cpu"

const lanes = 64 // dimensions in one turn of dotAVX2's loop

func dot(query []int16, signed []byte) int32 {
	n := len(query) / lanes * lanes
	if n == 0 || !cpu.X86.HasAVX2 {
		return dotPortable(query, signed)
	}
	return dotAVX2(&query[0], &signed[:n][0], n) + dotPortable(query[n:], signed[n:])
}

//go:noescape
func dotAVX2(query *int16, signed *byte, n int) int32
