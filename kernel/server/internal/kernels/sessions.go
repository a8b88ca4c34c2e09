package kernels

import (
	"cmp"
	"net/http"
	"path"
	"slices"

	"github.com/google/uuid"

	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
	"github.com/walkbook/walkbook/kernel/server/internal/rest"
)

// A session ties a kernel to the path of a notebook, so that a page finds it again.
type session struct {
	id, path, name, kind string
	kernel               *kernel
}

func (s *session) model() jupyter.Object {
	return jupyter.Object{
		"id": s.id, "path": s.path, "name": s.name, "type": s.kind, "kernel": s.kernel.model(),
		"notebook": jupyter.Object{"path": s.path, "name": s.name},
	}
}

type sessionRequest struct {
	Path, Name, Type string
	Notebook         struct{ Path string } // the older form of Path
	Kernel           struct{ ID, Name string }
}

func readSession(r *http.Request) (in sessionRequest, err error) {
	err = rest.Read(r, rest.SmallBody, &in)
	in.Path = cmp.Or(in.Path, in.Notebook.Path)
	return in, err
}

// kernelFor finds or starts the kernel that a request names. The caller holds m.mu.
func (m *Manager) kernelFor(in sessionRequest, notebook string) (*kernel, error) {
	if in.Kernel.ID != "" {
		return m.find(in.Kernel.ID)
	}
	return m.start(in.Kernel.Name, m.folder(path.Dir(notebook)), []string{sessionName + notebook})
}

// locked returns what f does while it holds m.mu, so that no response is written under the lock.
func locked[T any](m *Manager, f func() (T, error)) (T, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return f()
}

// findSession returns the session that a request names. The caller holds m.mu.
func (m *Manager) findSession(r *http.Request) (*session, error) {
	id := r.PathValue("id")
	if i := slices.IndexFunc(m.sessions, func(s *session) bool { return s.id == id }); i >= 0 {
		return m.sessions[i], nil
	}
	return nil, rest.Errorf(http.StatusNotFound, "there is no session %q", id)
}

func (m *Manager) listSessions(w http.ResponseWriter, _ *http.Request) error {
	models := []jupyter.Object{}
	m.mu.Lock()
	for _, s := range m.sessions {
		models = append(models, s.model())
	}
	m.mu.Unlock()
	return rest.Write(w, http.StatusOK, models)
}

// createSession answers with the path's session, if it has one already.
func (m *Manager) createSession(w http.ResponseWriter, r *http.Request) error {
	in, err := readSession(r)
	if err != nil {
		return err
	}
	if in.Path == "" {
		return rest.Errorf(http.StatusBadRequest, `a session needs a "path"`)
	}
	model, err := locked(m, func() (jupyter.Object, error) {
		if i := slices.IndexFunc(m.sessions, func(s *session) bool { return s.path == in.Path }); i >= 0 {
			return m.sessions[i].model(), nil
		}
		k, err := m.kernelFor(in, in.Path)
		if err != nil {
			return nil, err
		}
		s := &session{id: uuid.NewString(), path: in.Path, name: in.Name, kind: cmp.Or(in.Type, "notebook"), kernel: k}
		m.sessions = append(m.sessions, s)
		return s.model(), nil
	})
	if err != nil {
		return err
	}
	return rest.Created(w, m.opts.Base, "api/sessions/"+model["id"].(string), model)
}

func (m *Manager) getSession(w http.ResponseWriter, r *http.Request) error {
	return m.updateSession(w, r, sessionRequest{})
}

func (m *Manager) changeSession(w http.ResponseWriter, r *http.Request) error {
	in, err := readSession(r)
	if err != nil {
		return err
	}
	return m.updateSession(w, r, in)
}

// updateSession applies the fields that are set. A kernel that is replaced and left unused is shut down.
func (m *Manager) updateSession(w http.ResponseWriter, r *http.Request, in sessionRequest) error {
	var unused *kernel
	model, err := locked(m, func() (jupyter.Object, error) {
		s, err := m.findSession(r)
		if err != nil {
			return nil, err
		}
		if in.Kernel.ID != "" || in.Kernel.Name != "" {
			k, err := m.kernelFor(in, cmp.Or(in.Path, s.path))
			if err != nil {
				return nil, err
			}
			old := s.kernel
			if s.kernel = k; !m.inUse(old) {
				unused = old
			}
		}
		if in.Path != "" && in.Path != s.path {
			s.kernel.followNotebook(in.Path, m.folder(path.Dir(in.Path)))
		}
		s.path, s.name, s.kind = cmp.Or(in.Path, s.path), cmp.Or(in.Name, s.name), cmp.Or(in.Type, s.kind)
		return s.model(), nil
	})
	if err != nil {
		return err
	}
	if unused != nil {
		unused.shutdown()
	}
	return rest.Write(w, http.StatusOK, model)
}

// deleteSession also shuts down the kernel, unless another session shares it.
func (m *Manager) deleteSession(w http.ResponseWriter, r *http.Request) error {
	unused, err := locked(m, func() (*kernel, error) {
		s, err := m.findSession(r)
		if err != nil {
			return nil, err
		}
		m.sessions = slices.DeleteFunc(m.sessions, func(other *session) bool { return other == s })
		if m.inUse(s.kernel) {
			return nil, nil
		}
		return s.kernel, nil
	})
	if unused != nil {
		unused.shutdown()
	}
	return rest.Done(w, err)
}

func (m *Manager) inUse(k *kernel) bool {
	return slices.ContainsFunc(m.sessions, func(s *session) bool { return s.kernel == k })
}
