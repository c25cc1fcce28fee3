package mdd

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// allocate asks for huge pages, since a table that is read at random otherwise spends much of its time on finding its pages.
func allocate[T any](n int) []T {
	table := make([]T, n)
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&table[0])), n*int(unsafe.Sizeof(table[0])))
	if len(bytes) >= hugePage {
		_ = unix.Madvise(bytes, unix.MADV_HUGEPAGE) // only a hint
	}
	return table
}
