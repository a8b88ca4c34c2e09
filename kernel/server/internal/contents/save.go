package contents

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"strings"

	"github.com/walkbook/walkbook/internal/atomicfile"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/kernel/server/internal/rest"
)

type saveRequest struct {
	Type, Format string
	Content      json.RawMessage
	Chunk        int // 1, 2, … and -1 for the last, or 0 for a whole file
}

func (in saveRequest) bytes() ([]byte, error) {
	if len(in.Content) == 0 || string(in.Content) == "null" {
		return nil, errors.New(`it has no "content"`)
	}
	switch in.Type {
	case typeNotebook:
		nb, err := nbformat.Parse(in.Content)
		if err != nil {
			return nil, err
		}
		return nb.Marshal()
	case typeFile:
		var text string
		if json.Unmarshal(in.Content, &text) != nil {
			return nil, errors.New("a file's content must be a string")
		}
		switch in.Format {
		case "text":
			return []byte(text), nil
		case "base64":
			return base64.StdEncoding.DecodeString(text)
		}
		return nil, fmt.Errorf("a file's format is text or base64, not %q", in.Format)
	}
	return nil, fmt.Errorf("the type must be notebook, file or directory, not %q", in.Type)
}

func (s *store) save(w http.ResponseWriter, r *http.Request, f file) error {
	var in saveRequest
	if err := rest.Read(r, maxFile, &in); err != nil {
		return err
	}
	var data []byte
	if in.Type != typeDirectory {
		var err error
		if data, err = in.bytes(); err != nil {
			return rest.Errorf(http.StatusBadRequest, "%q is not saved: %v", f.name, err)
		}
	}
	return s.change(w, func() (file, int, error) {
		info, err := s.stat(f)
		status := http.StatusOK
		if errors.Is(err, fs.ErrNotExist) {
			status, err = http.StatusCreated, nil
		}
		switch {
		case err != nil:
		case info != nil && info.IsDir() != (in.Type == typeDirectory):
			err = rest.Errorf(http.StatusBadRequest, "%q exists, and is not a %s", f.name, in.Type)
		case in.Type == typeDirectory:
			err = s.root.MkdirAll(f.real, 0o777)
		case in.Chunk != 0:
			return s.saveChunk(r, f, in.Chunk, data, status)
		default:
			if err = s.saveWhole(r, f, data); err == nil {
				w.Header().Set("ETag", etag(data))
			}
		}
		return f, status, err
	})
}

// change makes one change under the lock, and answers with the model of the file that results.
func (s *store) change(w http.ResponseWriter, do func() (f file, status int, err error)) error {
	s.mu.Lock()
	var m *model
	f, status, err := do()
	if err == nil && status != http.StatusNoContent {
		m, err = s.describe(f)
	}
	s.mu.Unlock()
	if m == nil {
		return rest.Done(w, err)
	}
	rest.Locate(w, s.base, "api/contents/"+f.name)
	return rest.Write(w, status, m)
}

func (s *store) saveWhole(r *http.Request, f file, data []byte) error {
	if err := s.prepare(r, f, data); err != nil {
		return err
	}
	if err := atomicfile.WriteIn(s.root, f.real, data); err != nil {
		return err
	}
	if r.Header.Get("If-Match") == "" {
		s.blindSave[f.real] = etag(data)
	}
	return nil
}

// prepare checks a save's conditions against the file on disk. A save with none, as Jupyter's own
// clients make, may be about to replace work that its client never saw, so that gets a checkpoint.
func (s *store) prepare(r *http.Request, f file, next []byte) error {
	exists, expected := s.exists(f.real), r.Header.Get("If-Match")
	switch {
	case exists && r.Header.Get("If-None-Match") == "*":
		return rest.Errorf(http.StatusPreconditionFailed, "%q exists already", f.name)
	case !exists && expected != "":
		return rest.Errorf(http.StatusPreconditionFailed, "%q was moved or deleted after you opened it", f.name)
	case !exists:
		return nil
	}
	old, err := s.read(f)
	refusal, _ := errors.AsType[*rest.Error](err)
	switch {
	case expected == "" && refusal != nil && refusal.Status == http.StatusRequestEntityTooLarge:
		return nil // too large for a checkpoint
	case err != nil:
		return err
	case expected == "":
		return s.keepOverwritten(f, old, next)
	case expected != "*" && !strings.Contains(expected, etag(old)): // in a list too, or after a proxy's "W/"
		return rest.Errorf(http.StatusPreconditionFailed, "%q has changed on disk since you opened it", f.name)
	}
	return nil
}
