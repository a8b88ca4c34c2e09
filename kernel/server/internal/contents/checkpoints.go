package contents

import (
	"bytes"
	"errors"
	"io/fs"
	"net/http"
	"path"
	"path/filepath"
	"strings"

	"github.com/walkbook/walkbook/internal/atomicfile"
	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
	"github.com/walkbook/walkbook/kernel/server/internal/rest"
)

// A file has up to two named checkpoints, and a history (see versions.go), kept where Jupyter keeps its one.
const (
	checkpointFolder = ".ipynb_checkpoints"
	asked            = "checkpoint"  // what a client asked to keep
	overwritten      = "overwritten" // someone else's version, which a save without If-Match replaced
)

// checkpointIDs returns the IDs that a file's checkpoints may have. It ends with the one that JupyterLab reverts to.
func (s *store) checkpointIDs(f file) (ids []string) {
	for _, v := range s.versions(f) {
		ids = append(ids, v.id)
	}
	return append(ids, overwritten, asked)
}

// checkpointPath splits FILE/checkpoints and FILE/checkpoints/ID. A folder may have that name too.
func (s *store) checkpointPath(name string) (owner, id string, ok bool) {
	owner, ok = strings.CutSuffix(name, "/checkpoints")
	if !ok {
		id = path.Base(name)
		owner, ok = strings.CutSuffix(path.Dir(name), "/checkpoints")
	}
	if !ok {
		return "", "", false
	}
	f, _ := s.resolve(owner)
	info, err := s.root.Stat(f.real)
	return owner, id, err != nil || !info.IsDir()
}

func (s *store) checkpointHandlers(withID bool) methods {
	if withID {
		return methods{"POST": s.restoreCheckpoint, "DELETE": s.deleteCheckpoint}
	}
	return methods{"GET": s.listCheckpoints, "POST": s.createCheckpoint}
}

func checkpointOf(f file, id string) file {
	dir, name := filepath.Split(f.real)
	ext := filepath.Ext(name)
	return file{name: f.name, real: filepath.Join(dir, checkpointFolder, strings.TrimSuffix(name, ext)+"-"+id+ext)}
}

// describeCheckpoint returns nil if there is no such checkpoint. A link is none: it could lead to a hidden file.
func (s *store) describeCheckpoint(f file, id string) jupyter.Object {
	if id != asked && id != overwritten && !versionID.MatchString(id) {
		return nil
	}
	name := checkpointOf(f, id).real
	folder, folderErr := s.root.Lstat(filepath.Dir(name))
	info, err := s.root.Lstat(name)
	if folderErr != nil || err != nil || !folder.IsDir() || !info.Mode().IsRegular() {
		return nil
	}
	return jupyter.Object{"id": id, "last_modified": jupyter.Timestamp(info.ModTime())}
}

// makeCheckpointFolder makes sure that a file has a real folder for its checkpoints.
func (s *store) makeCheckpointFolder(f file) error {
	dir := filepath.Dir(checkpointOf(f, asked).real)
	err := s.root.Mkdir(dir, 0o777)
	if errors.Is(err, fs.ErrExist) {
		if info, err := s.root.Lstat(dir); err != nil || !info.IsDir() {
			return rest.Errorf(http.StatusConflict, "%q can have no checkpoint, as %s is not a folder: remove it", f.name, checkpointFolder)
		}
		return nil
	}
	return err
}

func (s *store) writeCheckpoint(f file, id string, data []byte) error {
	info, err := s.stat(f)
	if err == nil {
		err = s.makeCheckpointFolder(f)
	}
	if err != nil {
		return err
	}
	return atomicfile.WriteWithMode(s.root, checkpointOf(f, id).real, data, info.Mode().Perm()|0o200)
}

// replaceCheckpoint writes a named checkpoint. What that held goes into the history.
func (s *store) replaceCheckpoint(f file, id string, data []byte) error {
	if previous, ok := s.readCheckpoint(f, id); ok {
		if err := s.keepVersion(f, previous, data); err != nil {
			return err
		}
	}
	return s.writeCheckpoint(f, id, data)
}

func (s *store) readCheckpoint(f file, id string) (data []byte, ok bool) {
	if s.describeCheckpoint(f, id) == nil {
		return nil, false
	}
	data, err := s.read(checkpointOf(f, id))
	return data, err == nil
}

// keepOverwritten keeps the content of a file that a save without If-Match is about to replace with next.
// It never replaces the checkpoint that a client asked for, and a run of autosaves does not
// push out the version that the first of them overwrote.
func (s *store) keepOverwritten(f file, old, next []byte) error {
	kept, _ := s.readCheckpoint(f, asked)
	switch {
	case s.describeCheckpoint(f, asked) == nil:
		return s.writeCheckpoint(f, asked, old)
	case bytes.Equal(kept, old):
		return nil
	case s.blindSave[f.real] == etag(old):
		return s.keepVersion(f, old, next)
	}
	return s.replaceCheckpoint(f, overwritten, old)
}

func (s *store) moveCheckpoints(from, to file) {
	for _, id := range s.checkpointIDs(from) {
		if s.describeCheckpoint(from, id) != nil && s.makeCheckpointFolder(to) == nil {
			_ = s.root.Rename(checkpointOf(from, id).real, checkpointOf(to, id).real) // the file itself has moved
		}
	}
}

func (s *store) removeCheckpoints(f file) {
	for _, id := range s.checkpointIDs(f) {
		if s.describeCheckpoint(f, id) != nil {
			_ = s.root.Remove(checkpointOf(f, id).real) // the file itself is gone
		}
	}
}

func (s *store) listCheckpoints(w http.ResponseWriter, _ *http.Request, f file) error {
	models := []jupyter.Object{}
	for _, id := range s.checkpointIDs(f) {
		if m := s.describeCheckpoint(f, id); m != nil {
			models = append(models, m)
		}
	}
	return rest.Write(w, http.StatusOK, models)
}

func (s *store) createCheckpoint(w http.ResponseWriter, _ *http.Request, f file) error {
	s.mu.Lock()
	data, err := s.read(f)
	if err == nil {
		err = s.replaceCheckpoint(f, asked, data)
	}
	s.mu.Unlock()
	if err != nil {
		return err
	}
	return rest.Created(w, s.base, "api/contents/"+f.name+"/checkpoints/"+asked, s.describeCheckpoint(f, asked))
}

// withCheckpoint makes a change with the checkpoint that a request names.
func (s *store) withCheckpoint(w http.ResponseWriter, r *http.Request, f file, do func(checkpoint file) error) error {
	id := r.PathValue("checkpoint")
	return s.change(w, func() (file, int, error) {
		if s.describeCheckpoint(f, id) == nil {
			return f, 0, rest.Errorf(http.StatusNotFound, "%q has no checkpoint %q", f.name, id)
		}
		return f, http.StatusNoContent, do(checkpointOf(f, id))
	})
}

func (s *store) restoreCheckpoint(w http.ResponseWriter, r *http.Request, f file) error {
	return s.withCheckpoint(w, r, f, func(checkpoint file) error {
		data, err := s.read(checkpoint)
		if err != nil {
			return err
		}
		if current, err := s.read(f); err == nil { // a restore can be undone
			if err := s.keepVersion(f, current, data); err != nil {
				return err
			}
		}
		return atomicfile.WriteIn(s.root, f.real, data)
	})
}

func (s *store) deleteCheckpoint(w http.ResponseWriter, r *http.Request, f file) error {
	return s.withCheckpoint(w, r, f, func(checkpoint file) error { return s.root.Remove(checkpoint.real) })
}
