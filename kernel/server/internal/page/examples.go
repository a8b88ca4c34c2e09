package page

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/notebooks"
)

// about names the served folder and lists the examples. The folder's id keeps a browser's drafts apart
// when one port serves different folders in turn.
func (p page) about(w http.ResponseWriter, _ *http.Request) {
	folder, err := filepath.Abs(p.root.Name())
	if err != nil {
		fail(w, err)
		return
	}
	var examples []map[string]string
	for _, e := range notebooks.Examples() {
		examples = append(examples, map[string]string{"file": e.File, "title": e.Title, "summary": e.Summary})
	}
	reply(w, http.StatusOK, map[string]any{"folder": filepath.Base(folder), "id": digest([]byte(folder)), "examples": examples})
}

// folderPath cleans the path of a folder in the served one. Hidden folders are not served.
func folderPath(dir string) (string, error) {
	if strings.Contains("/"+dir, "/.") || strings.Contains(dir, `\`) {
		return "", fmt.Errorf("folder %q: %w", dir, fs.ErrNotExist)
	}
	return path.Join(".", dir), nil
}

// copyExample copies an example and its data into a folder, and returns the copy's path. It overwrites nothing:
// the notebook takes a free name, and moves to a new folder if other files hold the names of its data.
func (p page) copyExample(in struct{ File, Dir string }) (string, error) {
	examples := notebooks.Examples()
	i := slices.IndexFunc(examples, func(e notebooks.Example) bool { return e.File == in.File })
	if i < 0 {
		return "", fmt.Errorf("example %q: %w", in.File, fs.ErrNotExist)
	}
	dir, err := folderPath(in.Dir)
	if err != nil {
		return "", err
	}
	data, stem := examples[i].Data, strings.TrimSuffix(in.File, ".ipynb")
	if slices.ContainsFunc(data, func(name string) bool { return p.differs(dir, name) }) {
		dir, err = firstFree(path.Join(dir, stem), "", func(name string) error { return p.root.Mkdir(name, 0o777) })
		if err != nil {
			return "", err
		}
	}
	for _, name := range data {
		if err := p.create(path.Join(dir, name), name); err != nil && !errors.Is(err, fs.ErrExist) {
			return "", err
		}
	}
	return firstFree(path.Join(dir, stem), ".ipynb", func(name string) error { return p.create(name, in.File) })
}

// differs reports whether dir has something else under the name of an example's data file.
func (p page) differs(dir, name string) bool {
	theirs := path.Join(dir, name)
	if _, err := p.root.Lstat(theirs); err != nil {
		return false
	}
	want, _ := notebooks.FS.ReadFile(name)
	if info, err := p.root.Stat(theirs); err != nil || info.Size() != int64(len(want)) {
		return true
	}
	got, err := p.root.ReadFile(theirs)
	return err != nil || !bytes.Equal(got, want)
}

// firstFree tries stem, stem-2, stem-3 and so on, until create does not find the name taken.
func firstFree(stem, ext string, create func(name string) error) (string, error) {
	name := stem + ext
	for n := 2; ; n++ {
		if err := create(name); !errors.Is(err, fs.ErrExist) {
			return name, err
		}
		name = fmt.Sprintf("%s-%d%s", stem, n, ext)
	}
}

// create writes an embedded file under a name that must be free, and leaves nothing if it fails.
func (p page) create(name, embedded string) error {
	content, err := notebooks.FS.ReadFile(embedded)
	if err != nil {
		return err
	}
	file, err := p.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, p.root.Remove(name))
	}
	return nil
}
