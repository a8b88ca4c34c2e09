// Package mem allocates the long arrays that sparse kernels read at random.
package mem

import "unsafe"

// Plain is an element type of a long array.
type Plain interface {
	~bool | ~uint8 | ~uint16 | ~int32 | ~uint32 | ~int | ~int64 | ~uint64 | ~float32 | ~float64 | ~string
}

// long is the size in bytes from which an array is worth a system call.
const long = 64 << 10

// Make is make([]T, n), backed by large pages where the system offers them.
// They take fewer faults to fill and fewer address translations to read.
func Make[T Plain](n int) []T {
	s := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(*new(T)); size >= long {
		adviseHuge(uintptr(unsafe.Pointer(&s[0])), size)
	}
	return s
}

// Reuse returns n entries of any value: those of s if it has the room, or else new ones with room to spare.
func Reuse[T Plain](s []T, n int) []T {
	if n > cap(s) {
		s = Make[T](n + n/4)
	}
	return s[:n]
}
