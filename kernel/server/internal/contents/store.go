// Package contents serves Jupyter's contents API and /files, for one folder.
package contents

import (
	"errors"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"syscall"

	"github.com/walkbook/walkbook/kernel/server/internal/rest"
)

// maxFile is the size in bytes of the largest file that travels whole as JSON.
// Larger ones go up in chunks, and come down from /files.
const maxFile = 128 << 20

// A store is the served folder. Every access goes through root, which no path or link can leave.
type store struct {
	root *os.Root
	base string

	mu        sync.Mutex        // held for every change, so that a version check and its save are one step
	blindSave map[string]string // for each file, the ETag that the last save without If-Match gave it
	chunks    map[string]int    // for each upload under way, the number of its latest chunk
}

// Mount adds the routes for a folder, which root has opened by its absolute path, free of links.
func Mount(mux *http.ServeMux, root *os.Root, base string) {
	s := &store{root: root, base: base, blindSave: map[string]string{}, chunks: map[string]int{}}
	mux.Handle("/api/contents", rest.Handler(s.route))
	mux.Handle("/api/contents/{path...}", rest.Handler(s.route))
	mux.Handle("GET /files/{path...}", rest.Handler(s.serveFile))
}

// methods holds a route's handlers, by HTTP method.
type methods map[string]func(http.ResponseWriter, *http.Request, file) error

func (s *store) route(w http.ResponseWriter, r *http.Request) error {
	name := r.PathValue("path")
	handlers := methods{
		"GET": s.get, "HEAD": s.get, "PUT": s.save, "POST": s.create, "PATCH": s.rename, "DELETE": s.remove,
	}
	if owner, id, ok := s.checkpointPath(name); ok {
		r.SetPathValue("checkpoint", id)
		name, handlers = owner, s.checkpointHandlers(id != "")
	}
	handle := handlers[r.Method]
	if handle == nil {
		return rest.Errorf(http.StatusMethodNotAllowed, "%s is not allowed here", r.Method)
	}
	f, err := s.resolve(name)
	if err == nil {
		err = handle(w, r, f)
	}
	return explain(err, name)
}

// A file is a path that clients may use. It need not exist.
type file struct {
	name string // as clients know it: slashes, and "" for the top
	real string // within the root, after following links
}

func (f file) parent() string { return strings.TrimPrefix(path.Dir("/"+f.name), "/") }

// resolve refuses a path that is hidden or outside the folder, or that links to one that is.
func (s *store) resolve(name string) (file, error) {
	name = strings.Trim(name, "/")
	if name == "" {
		return file{real: "."}, nil
	}
	local, err := filepath.Localize(name)
	if err != nil || isHidden(name) {
		return file{}, errHidden(name)
	}
	full := filepath.Join(s.root.Name(), local)
	target, err := filepath.EvalSymlinks(full)
	if errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Lstat(full); err == nil {
			return file{}, errHidden(name) // a link to nothing
		}
		target, err = filepath.EvalSymlinks(filepath.Dir(full))
		target = filepath.Join(target, filepath.Base(full))
	}
	if err != nil {
		return file{}, rest.Errorf(http.StatusNotFound, "there is no folder that holds %q", name)
	}
	resolved, err := filepath.Rel(s.root.Name(), target)
	if err != nil || resolved != "." && isHidden(filepath.ToSlash(resolved)) {
		return file{}, errHidden(name)
	}
	return file{name: name, real: resolved}, nil
}

// isHidden reports whether any element of a path starts with a dot, as ".." does too.
func isHidden(name string) bool { return strings.Contains("/"+name, "/.") }

func errHidden(name string) error {
	return rest.Errorf(http.StatusNotFound, "%q is not served: it is hidden, or outside the served folder", name)
}

// stat describes a regular file or a folder. Opening anything else, such as a pipe, might never return.
func (s *store) stat(f file) (fs.FileInfo, error) {
	info, err := s.root.Stat(f.real)
	if err == nil && !info.IsDir() && !info.Mode().IsRegular() {
		return nil, rest.Errorf(http.StatusBadRequest, "%q is neither a file nor a folder", f.name)
	}
	return info, err
}

// exists reports whether anything has the name, even a broken link.
func (s *store) exists(name string) bool {
	_, err := s.root.Lstat(name)
	return err == nil
}

// explain gives a file system's error its HTTP status, and leaves out the server's own paths.
func explain(err error, name string) error {
	pathErr, isPathErr := errors.AsType[*fs.PathError](err)
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENOTDIR):
		return rest.Errorf(http.StatusNotFound, "there is no file or folder %q", name)
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		return rest.Errorf(http.StatusForbidden, "permission denied for %q: it, or its folder, is read-only or someone else's", name)
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), errors.Is(err, syscall.EFBIG):
		return rest.Errorf(http.StatusInsufficientStorage, "there is no room to write %q. The file on disk is unchanged: free some space and try again", name)
	case errors.Is(err, syscall.ENAMETOOLONG), errors.Is(err, syscall.EINVAL):
		return rest.Errorf(http.StatusBadRequest, "the file system cannot do that with the name %q", name)
	case isPathErr:
		return rest.Errorf(http.StatusInternalServerError, "%q: %v", name, pathErr.Err)
	}
	return err
}
