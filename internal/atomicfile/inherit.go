package atomicfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// succeed puts temp, which is whole and synced, in the place of name, as the same file to everyone who uses it.
func succeed(root *os.Root, temp, name string) error {
	old, err := root.OpenFile(name, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return rename(root, temp, name)
	} else if err != nil {
		return err
	}
	next, err := root.Open(temp)
	if err != nil {
		return errors.Join(err, old.Close())
	}
	if inherit(next, old) {
		_, _ = next.Close(), old.Close() // neither was written, and Windows renames no open file
		return rename(root, temp, name)
	}
	damaged, err := overwrite(old, next)
	err = cmp.Or(err, old.Close(), next.Close())
	if damaged {
		rescued := filepath.Join(filepath.Dir(name), filepath.Base(temp)[len(TempPrefix):]+"-"+filepath.Base(name))
		if root.Rename(temp, rescued) == nil {
			// Not wrapped: callers take a full disk to mean that the file is unchanged.
			return fmt.Errorf("%s was left half written (%s), and its new content is in %s", name, err.Error(), rescued)
		}
	}
	_ = root.Remove(temp)
	return err
}

// overwrite copies next over old. It writes the part beyond the old end first, so that a full disk
// shows while the old content is still whole. It reports whether a failure came later than that.
func overwrite(old, next *os.File) (damaged bool, err error) {
	oldInfo, oldErr := old.Stat()
	nextInfo, nextErr := next.Stat()
	if err := cmp.Or(oldErr, nextErr); err != nil {
		return false, err
	}
	copyPart := func(from, to int64) error {
		_, err := io.Copy(io.NewOffsetWriter(old, from), io.NewSectionReader(next, from, to-from))
		return cmp.Or(err, old.Sync())
	}
	shared := min(oldInfo.Size(), nextInfo.Size())
	if err := copyPart(shared, nextInfo.Size()); err != nil {
		return old.Truncate(oldInfo.Size()) != nil, err
	}
	err = cmp.Or(copyPart(0, shared), old.Truncate(nextInfo.Size()), old.Sync())
	return err != nil, err
}
