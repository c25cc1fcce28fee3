// Package atomicfile writes a file so that a reader, or a crash, sees either
// the old content or the new, and never a part.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the content of the file at path with data. It follows a
// symbolic link and keeps the permissions of an existing file. A device or a
// pipe cannot be replaced, so it is written in place.
func Write(path string, data []byte) error {
	target, old, err := resolve(path)
	switch {
	case err != nil:
	case old != nil && !old.Mode().IsRegular():
		err = os.WriteFile(path, data, 0o666)
	default:
		err = replace(target, old, data)
	}
	return describe(path, err)
}

// Check reports what would make [Write] fail, and leaves the file as it is.
func Check(path string) error {
	target, old, err := resolve(path)
	if err != nil || old != nil && !old.Mode().IsRegular() {
		return describe(path, err)
	}
	f, err := createBeside(target)
	if err != nil {
		return describe(path, err)
	}
	return describe(path, errors.Join(f.Close(), os.Remove(f.Name())))
}

// resolve returns the file that path leads to, with its details if it exists.
func resolve(path string) (string, fs.FileInfo, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return path, nil, nil
	case err != nil:
		return "", nil, err
	case info.IsDir():
		return "", nil, errors.New("it is a folder")
	case !info.Mode().IsRegular():
		return path, info, nil
	}
	target, err := filepath.EvalSymlinks(path)
	return target, info, err
}

func replace(path string, old fs.FileInfo, data []byte) error {
	f, err := createBeside(path)
	if err != nil {
		return err
	}
	if old != nil {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	_, err = f.Write(data)
	if err = errors.Join(err, f.Sync(), f.Close()); err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		_ = os.Remove(f.Name())
	}
	return err
}

// createBeside creates a hidden file in the folder of path. Unlike
// os.CreateTemp, it leaves the permissions to the umask.
func createBeside(path string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(path), ".ipplan-"+rand.Text()+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// describe names the user's path in an error, in place of the temporary one.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if p, ok := errors.AsType[*fs.PathError](err); ok {
		err = p.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
