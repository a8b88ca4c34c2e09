// Package atomicfile replaces files so that a crash or a full disk leaves the old content whole.
// It writes a hidden file beside the old one, syncs it, and renames it.
// An existing file keeps its permissions, owner, group and hard links, and a read-only one is refused.
//
// Where a new file cannot have all of those, the hidden file is copied over the old one instead.
// A crash in that moment leaves the new content whole in the hidden file.
package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// TempPrefix starts the name of a file that is not yet whole. A crash may leave one behind.
const TempPrefix = ".~walkbook-"

// Write replaces the file at path, or the file that it links to.
// A device or a pipe, which cannot be replaced, is written in place.
func Write(path string, data []byte) error { return WriteFunc(path, writing(data)) }

// WriteFunc is Write with the content that write produces. If write fails, the file is unchanged.
func WriteFunc(path string, write func(io.Writer) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(write(f), f.Close())
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	root, err := os.OpenRoot(filepath.Dir(path))
	if err != nil {
		return err
	}
	return cmp.Or(replace(root, filepath.Base(path), 0, write), root.Close())
}

// WriteIn replaces a file within root.
func WriteIn(root *os.Root, name string, data []byte) error {
	return replace(root, name, 0, writing(data))
}

// WriteWithMode is WriteIn with the permissions given, whatever had the name before.
func WriteWithMode(root *os.Root, name string, data []byte, perm fs.FileMode) error {
	return replace(root, name, perm, writing(data))
}

// Install puts temp, a file that its caller has written and synced, in the place of another within root.
func Install(root *os.Root, temp, name string) error {
	perm, err := modeToKeep(root, name)
	if err != nil {
		return err
	}
	if perm != 0 {
		_ = root.Chmod(temp, perm) // where the file system has permissions
	}
	return succeed(root, temp, name)
}

func writing(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

func replace(root *os.Root, name string, perm fs.FileMode, write func(io.Writer) error) (err error) {
	install := rename
	if perm == 0 {
		install = succeed
		if perm, err = modeToKeep(root, name); err != nil {
			return err
		}
	}
	temp := filepath.Join(filepath.Dir(name), TempPrefix+rand.Text()[:10])
	if err = create(root, temp, perm, write); err == nil {
		err = install(root, temp, name)
	}
	if err != nil {
		_ = root.Remove(temp)
		if cause, ok := errors.AsType[*fs.PathError](err); ok && strings.HasSuffix(cause.Path, temp) {
			return &fs.PathError{Op: "write", Path: name, Err: cause.Err}
		}
	}
	return err
}

func rename(root *os.Root, temp, name string) error {
	if err := root.Rename(temp, name); err != nil {
		return err
	}
	if folder, err := root.Open(filepath.Dir(name)); err == nil {
		_ = folder.Sync() // not every system can sync a folder, and the file is whole either way
		_ = folder.Close()
	}
	return nil
}

// modeToKeep returns a file's permissions, or 0 if there is no file.
// It also asks whether we may write it, since a rename would replace even another user's file.
func modeToKeep(root *os.Root, name string) (fs.FileMode, error) {
	old, err := root.Stat(name)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	f, err := root.OpenFile(name, os.O_WRONLY, 0)
	if err == nil {
		_ = f.Close()
	}
	if old.Mode().Perm()&0o222 == 0 || errors.Is(err, fs.ErrPermission) {
		return 0, &fs.PathError{Op: "write", Path: name, Err: fs.ErrPermission}
	}
	return old.Mode().Perm(), nil
}

func create(root *os.Root, name string, perm fs.FileMode, write func(io.Writer) error) error {
	f, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, cmp.Or(perm, 0o666))
	if err != nil {
		return err
	}
	if perm != 0 {
		_ = f.Chmod(perm) // undoes the umask, where the file system has permissions
	}
	return cmp.Or(write(f), f.Sync(), f.Close())
}
