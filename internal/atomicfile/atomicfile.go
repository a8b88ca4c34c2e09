// Package atomicfile replaces files so that a crash or a full disk leaves the old content whole.
package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// TempPrefix starts the name of a file that is not yet whole. A crash may leave one behind.
const TempPrefix = ".~walkbook-"

// Write replaces the file at path, or the file that it links to.
// A device or a pipe, which cannot be replaced, is written in place.
func Write(path string, data []byte) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o666)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	root, err := os.OpenRoot(filepath.Dir(path))
	if err != nil {
		return err
	}
	return errors.Join(WriteIn(root, filepath.Base(path), data), root.Close())
}

// WriteIn writes data to a hidden file beside name, syncs it, and renames it to name.
// An existing file keeps its permissions, and a read-only one is refused.
func WriteIn(root *os.Root, name string, data []byte) error {
	old, err := root.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return WriteWithMode(root, name, data, 0)
	case err != nil:
		return err
	case old.Mode().Perm()&0o222 == 0 || !mayWrite(root, name):
		return &fs.PathError{Op: "write", Path: name, Err: fs.ErrPermission}
	}
	return WriteWithMode(root, name, data, old.Mode().Perm())
}

// mayWrite asks the system, since a rename would replace even another user's file.
func mayWrite(root *os.Root, name string) bool {
	f, err := root.OpenFile(name, os.O_WRONLY, 0)
	if err == nil {
		_ = f.Close()
	}
	return !errors.Is(err, fs.ErrPermission)
}

// WriteWithMode is WriteIn with the permissions given. Zero means those of any new file.
func WriteWithMode(root *os.Root, name string, data []byte, perm fs.FileMode) error {
	dir := filepath.Dir(name)
	temp := filepath.Join(dir, TempPrefix+rand.Text()[:10])
	err := create(root, temp, data, perm)
	if err == nil {
		err = root.Rename(temp, name)
	}
	if err != nil {
		_ = root.Remove(temp)
		if cause := errors.Unwrap(err); cause != nil {
			err = cause // without the temporary name
		}
		return &fs.PathError{Op: "write", Path: name, Err: err}
	}
	if folder, err := root.Open(dir); err == nil {
		_ = folder.Sync() // not every system can sync a folder, and the file is whole either way
		_ = folder.Close()
	}
	return nil
}

func create(root *os.Root, name string, data []byte, perm fs.FileMode) error {
	f, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, cmp.Or(perm, 0o666))
	if err != nil {
		return err
	}
	if perm != 0 {
		_ = f.Chmod(perm) // undoes the umask, where the file system has permissions
	}
	if _, err = f.Write(data); err == nil {
		err = f.Sync()
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	return err
}
