//go:build !linux && !darwin

package memory

func resident() int64 { return 0 }

func capacity() int64 { return 0 }
