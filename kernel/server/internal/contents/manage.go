package contents

import (
	"cmp"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/walkbook/walkbook/internal/atomicfile"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/kernel/server/internal/rest"
)

type createRequest struct {
	Type, Ext string
	CopyFrom  string `json:"copy_from"`
}

// create makes an untitled notebook, file or folder in dir, or a copy of a file.
func (s *store) create(w http.ResponseWriter, r *http.Request, dir file) error {
	var in createRequest
	if err := rest.Read(r, rest.SmallBody, &in); err != nil {
		return err
	}
	if info, err := s.stat(dir); err != nil {
		return err
	} else if !info.IsDir() {
		return rest.Errorf(http.StatusBadRequest, "%q is not a folder: save a file with PUT", dir.name)
	}
	if strings.ContainsAny(in.Ext, `/\`) {
		return rest.Errorf(http.StatusBadRequest, "%q is not an extension", in.Ext)
	}
	if in.Ext != "" {
		in.Ext = "." + strings.TrimPrefix(in.Ext, ".")
	}
	return s.change(w, func() (file, int, error) {
		f, err := s.createIn(dir, in)
		return f, http.StatusCreated, err
	})
}

var copySuffix = regexp.MustCompile(`-Copy\d*$`)

func (s *store) createIn(dir file, in createRequest) (file, error) {
	var f file
	var data []byte
	var err error
	switch kind := cmp.Or(in.Type, typeOf(in.Ext)); {
	case in.CopyFrom != "":
		if f, err = s.resolve(in.CopyFrom); err == nil {
			data, err = s.read(f)
		}
		name, ext := path.Base(f.name), path.Ext(f.name)
		f = s.unused(dir, copySuffix.ReplaceAllString(strings.TrimSuffix(name, ext), ""), "-Copy", ext)
		err = explain(err, in.CopyFrom)
	case kind == typeDirectory:
		f = s.unused(dir, "Untitled Folder", " ", "")
		return f, s.root.Mkdir(f.real, 0o777)
	case kind == typeNotebook:
		f = s.unused(dir, "Untitled", "", ".ipynb")
		data, err = nbformat.New().Marshal()
	case kind == typeFile:
		f = s.unused(dir, "untitled", "", in.Ext)
	default:
		err = rest.Errorf(http.StatusBadRequest, "the type must be notebook, file or directory, not %q", kind)
	}
	if err != nil {
		return f, err
	}
	return f, atomicfile.WriteIn(s.root, f.real, data)
}

// unused returns the first free name of stem+ext, stem+joint+"1"+ext, and so on.
func (s *store) unused(dir file, stem, joint, ext string) file {
	name := stem + ext
	for n := 1; s.exists(filepath.Join(dir.real, name)); n++ {
		name = fmt.Sprintf("%s%s%d%s", stem, joint, n, ext)
	}
	return file{name: path.Join(dir.name, name), real: filepath.Join(dir.real, name)}
}

// entry returns a file's own entry in its folder: for a link, the link and not what it leads to.
func (s *store) entry(f file) (file, fs.FileInfo, error) {
	if f.name == "" {
		return f, nil, rest.Errorf(http.StatusBadRequest, "the served folder itself cannot be moved or deleted")
	}
	dir, err := s.resolve(f.parent())
	if err != nil {
		return f, nil, err
	}
	f.real = filepath.Join(dir.real, path.Base(f.name))
	info, err := s.root.Lstat(f.real)
	return f, info, err
}

func (s *store) rename(w http.ResponseWriter, r *http.Request, f file) error {
	var in struct{ Path string }
	if err := rest.Read(r, rest.SmallBody, &in); err != nil {
		return err
	}
	if strings.Trim(in.Path, "/") == "" {
		return rest.Errorf(http.StatusBadRequest, `a rename needs the new "path"`)
	}
	return s.change(w, func() (file, int, error) {
		from, info, err := s.entry(f)
		if err != nil {
			return f, 0, err
		}
		to, err := s.resolve(in.Path)
		if err != nil || to.name == from.name {
			return to, http.StatusOK, err
		}
		// Where names ignore case, a change of case finds the file itself.
		if other, err := s.root.Lstat(to.real); err == nil {
			if !strings.EqualFold(from.name, to.name) || !os.SameFile(info, other) {
				return f, 0, rest.Errorf(http.StatusConflict, "%q exists already", to.name)
			}
			to.real = filepath.Join(filepath.Dir(to.real), path.Base(to.name))
		}
		if err = s.root.Rename(from.real, to.real); err == nil {
			s.moveCheckpoints(from, to)
		}
		return to, http.StatusOK, err
	})
}

// remove deletes a file and its checkpoints, or an empty folder. There is no bin to recover a full one from.
func (s *store) remove(w http.ResponseWriter, _ *http.Request, f file) error {
	return s.change(w, func() (file, int, error) {
		f, info, err := s.entry(f)
		if err == nil && info.IsDir() {
			err = s.clearFolder(f)
		}
		if err == nil {
			err = s.root.Remove(f.real)
		}
		if err == nil {
			s.removeCheckpoints(f)
		}
		return f, http.StatusNoContent, err
	})
}

// clearFolder removes the checkpoints and unfinished saves from a folder that holds nothing else.
func (s *store) clearFolder(dir file) error {
	entries, err := fs.ReadDir(s.root.FS(), filepath.ToSlash(dir.real))
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if entry.Name() != checkpointFolder && !strings.HasPrefix(entry.Name(), atomicfile.TempPrefix) {
			return rest.Errorf(http.StatusBadRequest, "the folder %q is not empty: delete what is in it first, hidden files too", dir.name)
		}
	}
	for _, entry := range entries {
		if err := s.root.RemoveAll(filepath.Join(dir.real, entry.Name())); err != nil {
			return err
		}
	}
	return nil
}
