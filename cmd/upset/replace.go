package main

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// replace gives a file new contents, all at once or not at all. A device or a pipe
// is written directly.
func replace(path string, contents []byte) error {
	path, temporary, err := beside(path)
	if err != nil {
		return err
	}
	if temporary == nil {
		return os.WriteFile(path, contents, 0o666)
	}
	_, err = temporary.Write(contents)
	if err = errors.Join(err, temporary.Sync(), temporary.Close()); err == nil {
		err = os.Rename(temporary.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(temporary.Name()))
	}
	return nil
}

// canReplace reports what would keep replace from starting.
func canReplace(path string) error {
	_, temporary, err := beside(path)
	if temporary == nil {
		return err
	}
	return errors.Join(temporary.Close(), os.Remove(temporary.Name()))
}

// beside follows links to the file that path names, and creates a temporary file
// next to it with the same permissions. It creates none for a device or a pipe.
func beside(path string) (target string, temporary *os.File, err error) {
	mode := fs.FileMode(0o666)
	if info, err := os.Stat(path); err == nil {
		if info.IsDir() {
			return path, nil, errors.New("it is a folder")
		}
		if mode = info.Mode(); !mode.IsRegular() {
			return path, nil, nil
		}
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return path, nil, err
		}
	}
	name := filepath.Join(filepath.Dir(path), ".upset-"+rand.Text())
	temporary, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode.Perm())
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // the temporary name would only puzzle
	}
	return path, temporary, err
}
