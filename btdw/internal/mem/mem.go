// Package mem allocates the long arrays that sparse kernels read at random.
package mem

import "unsafe"

// Number is an element type that holds no pointers.
type Number interface {
	~uint8 | ~uint16 | ~int32 | ~uint32 | ~int | ~int64 | ~uint64 | ~float32 | ~float64
}

// hugePage is the size of a large page on amd64, and on arm64 with 4 KiB pages.
const hugePage = 2 << 20

// Make is make([]T, n), backed by large pages where the system offers them.
// They take fewer faults to fill and fewer address translations to read.
func Make[T Number](n int) []T {
	s := make([]T, n)
	if size := n * int(unsafe.Sizeof(*new(T))); size >= hugePage {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}
