//go:build !linux

package mdd

func allocate[T any](n int) []T { return make([]T, n) }
