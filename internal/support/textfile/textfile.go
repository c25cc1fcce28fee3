// Package textfile is the one place where text that people wrote enters the
// program. It reads files up to a size limit and turns whatever an editor saved
// into plain UTF-8 with line feeds, so that no parser has to know of encodings.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// MaxSize is the size, in bytes, of the largest text that is accepted.
const MaxSize = 128 << 20

// ErrTooLarge is the error for a text of more than [MaxSize] bytes.
var ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB", MaxSize>>20)

// Read returns the bytes of a file or pipe, ready for [Decode]. Its errors give
// the cause alone: the caller knows the path and how best to show it.
func Read(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, cause(err)
	}
	defer func() { _ = f.Close() }()

	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, cause(err)
	case info.IsDir():
		return nil, errors.New("this is a directory, not a file")
	case info.Size() > MaxSize:
		return nil, ErrTooLarge
	}
	// A pipe has no size, so the limit applies to the reading too.
	buf := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := buf.ReadFrom(io.LimitReader(f, MaxSize+1)); err != nil {
		return nil, cause(err)
	}
	if buf.Len() > MaxSize {
		return nil, ErrTooLarge
	}
	return buf.Bytes(), nil
}

// cause strips the operation and the path from an error of package os.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
