package kernels

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A folder is where a kernel starts. It is known by its identity as well as its path, since it may be renamed.
type folder struct {
	path string
	open *os.File // so that no new folder can take the identity of this one; nil if it cannot be opened
}

func openFolder(path string) *folder {
	open, _ := os.Open(path)
	return &folder{path: path, open: open}
}

func (f *folder) close() {
	if f.open != nil {
		_ = f.open.Close()
	}
}

// locate returns the folder's path, or if nothing is there any more, where the folder has moved within root.
func (f *folder) locate(root *os.Root) string {
	if info, err := os.Stat(f.path); err == nil && info.IsDir() {
		return f.path
	}
	return cmp.Or(f.search(root), f.path)
}

func (f *folder) search(root *os.Root) (found string) {
	self, err := f.open.Stat()
	if err != nil {
		return ""
	}
	budget := 200_000 // entries: the served folder may be a whole home
	_ = fs.WalkDir(root.FS(), ".", func(name string, entry fs.DirEntry, err error) error {
		budget--
		switch {
		case budget < 0:
			return fs.SkipAll
		case err != nil || !entry.IsDir():
			return nil
		case name != "." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		}
		if info, err := root.Stat(name); err == nil && os.SameFile(info, self) {
			found = filepath.Join(root.Name(), filepath.FromSlash(name))
			return fs.SkipAll
		}
		return nil
	})
	return found
}

// moveTo makes the kernel's next start in another folder. The caller holds k.mu.
func (k *kernel) moveTo(path string) {
	k.folder.close()
	k.folder = openFolder(path)
}

// followNotebook makes the kernel's next start as if for a notebook that has a new name, and perhaps a new folder.
func (k *kernel) followNotebook(name, dir string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.fate != shutDown {
		k.moveTo(dir)
		k.opts.Env = append(k.opts.Env, sessionName+name) // of two values, a process gets the later
	}
}

// sessionName starts the variable that tells a kernel its notebook's path, as Jupyter Server does.
const sessionName = "JPY_SESSION_NAME="
