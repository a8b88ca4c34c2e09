package contents

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io/fs"
	"mime"
	"net/http"
	"path"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/kernel/server/internal/rest"
)

// The types of thing in a folder.
const (
	typeDirectory = "directory"
	typeNotebook  = "notebook"
	typeFile      = "file"
)

// A model describes a file. Clients insist on every key, so what does not apply is null.
type model struct {
	Name          string `json:"name"`
	Path          string `json:"path"`
	Type          string `json:"type"`
	Created       string `json:"created"`
	LastModified  string `json:"last_modified"`
	Writable      bool   `json:"writable"`
	Size          any    `json:"size"`
	Mimetype      any    `json:"mimetype"`
	Format        any    `json:"format"`
	Content       any    `json:"content"`
	Hash          any    `json:"hash"`
	HashAlgorithm any    `json:"hash_algorithm"`
}

func typeOf(name string) string {
	if strings.HasSuffix(name, ".ipynb") {
		return typeNotebook
	}
	return typeFile
}

// describe returns a model with no content.
func (s *store) describe(f file) (*model, error) {
	info, err := s.stat(f)
	if err != nil {
		return nil, err
	}
	_, name := path.Split(f.name)
	modified := jupyter.Timestamp(info.ModTime())
	m := &model{
		Name: name, Path: f.name, Type: typeDirectory,
		Created: modified, LastModified: modified, Writable: info.Mode().Perm()&0o200 != 0,
	}
	if !info.IsDir() {
		m.Type, m.Size = typeOf(name), info.Size()
	}
	if known, _, _ := strings.Cut(mime.TypeByExtension(path.Ext(name)), ";"); known != "" && m.Type == typeFile {
		m.Mimetype = known
	}
	return m, nil
}

// etag names a version of a file by its bytes, since two saves can share a timestamp.
func etag(data []byte) string { return fmt.Sprintf(`"%x"`, sha256.Sum256(data)) }

// read returns the bytes of a file that is small enough to travel as JSON.
func (s *store) read(f file) ([]byte, error) {
	info, err := s.stat(f)
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, rest.Errorf(http.StatusBadRequest, "%q is a folder", f.name)
	case info.Size() > maxFile:
		return nil, rest.Errorf(http.StatusRequestEntityTooLarge, "%q is over the limit of %d MiB: download it from /files/", f.name, maxFile>>20)
	}
	return s.root.ReadFile(f.real)
}

func (s *store) get(w http.ResponseWriter, r *http.Request, f file) error {
	query := r.URL.Query()
	m, err := s.describe(f)
	if err != nil {
		return err
	}
	switch wanted := query.Get("type"); {
	case wanted == "" || wanted == m.Type:
	case m.Type != typeDirectory && (wanted == typeFile || wanted == typeNotebook):
		m.Type = wanted
	default:
		return rest.Errorf(http.StatusBadRequest, "%q is a %s, not a %s", f.name, m.Type, wanted)
	}
	withContent := query.Get("content") != "0"
	switch {
	case m.Type == typeDirectory && withContent:
		m.Format = "json"
		m.Content, err = s.list(f)
	case m.Type != typeDirectory && (withContent || m.Size.(int64) <= maxFile):
		var data []byte
		if data, err = s.read(f); err != nil {
			return err
		}
		version := etag(data)
		w.Header().Set("ETag", version)
		m.Hash, m.HashAlgorithm = strings.Trim(version, `"`), "sha256"
		if withContent {
			err = m.fill(data, query.Get("format"))
		}
	}
	if err != nil {
		return err
	}
	return rest.Write(w, http.StatusOK, m)
}

func (m *model) fill(data []byte, format string) error {
	fallback := "text/plain"
	switch {
	case m.Type == typeNotebook:
		nb, err := nbformat.Parse(data)
		if err != nil {
			return rest.Errorf(http.StatusBadRequest, "%s: %v", m.Path, err)
		}
		m.Format, m.Content = "json", nb
		return nil
	case format != "" && format != "text" && format != "base64":
		return rest.Errorf(http.StatusBadRequest, "a file's format is text or base64, not %q", format)
	case format != "base64" && utf8.Valid(data):
		m.Format, m.Content = "text", string(data)
	case format == "text":
		return rest.Errorf(http.StatusBadRequest, "%q is not UTF-8 text", m.Path)
	default:
		m.Format, m.Content, fallback = "base64", base64.StdEncoding.EncodeToString(data), "application/octet-stream"
	}
	if m.Mimetype == nil {
		m.Mimetype = fallback
	}
	return nil
}

// list describes what clients may open in a folder.
func (s *store) list(dir file) ([]*model, error) {
	entries, err := fs.ReadDir(s.root.FS(), filepath.ToSlash(dir.real))
	models := []*model{}
	for _, entry := range entries {
		f := file{name: path.Join(dir.name, entry.Name()), real: filepath.Join(dir.real, entry.Name())}
		if entry.Type()&fs.ModeSymlink != 0 {
			f, _ = s.resolve(f.name)
		}
		if f.real == "" || isHidden(f.name) {
			continue
		}
		if m, err := s.describe(f); err == nil {
			models = append(models, m)
		}
	}
	return models, err
}

// serveFile sends a file's bytes. The sandbox gives an HTML or SVG file no scripts and an origin of its own.
func (s *store) serveFile(w http.ResponseWriter, r *http.Request) (err error) {
	name := r.PathValue("path")
	defer func() { err = explain(err, name) }()
	f, err := s.resolve(name)
	if err != nil {
		return err
	}
	info, err := s.stat(f)
	if err != nil {
		return err
	}
	if info.IsDir() {
		return rest.Errorf(http.StatusNotFound, "%q is a folder", name)
	}
	content, err := s.root.Open(f.real)
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	h := w.Header()
	h.Set("Content-Security-Policy", "sandbox; default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline'; font-src data:; frame-ancestors 'self'")
	h.Set("Cache-Control", "private, no-cache")
	h.Set("ETag", fmt.Sprintf(`W/"%x-%x"`, info.ModTime().UnixNano(), info.Size())) // Last-Modified has only seconds
	if r.URL.Query().Has("download") {
		h.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": path.Base(name)}))
	}
	http.ServeContent(w, r, path.Base(name), info.ModTime(), content)
	return nil
}
