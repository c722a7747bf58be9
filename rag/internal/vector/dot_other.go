//go:build !amd64 || purego

package vector

func dot(query []int16, signed []byte) int32 { return dotPortable(query, signed) }
