// Package kernels serves Jupyter's kernels, sessions and kernelspecs APIs, and each kernel's websocket.
package kernels

import (
	"context"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/kernel/server/internal/child"
	"github.com/walkbook/walkbook/kernel/server/internal/rest"
)

// Options configure a Manager.
type Options struct {
	Root        *os.Root // the served folder, opened by its absolute path
	Base        string   // the base URL's path
	Env         []string
	MaxKernels  int
	MemoryLimit int64
	Log         *slog.Logger
}

// A Manager owns a server's kernels, and the sessions that tie them to notebooks.
type Manager struct {
	opts    Options
	started time.Time
	open    context.Context // ends with Close
	close   func()

	mu       sync.Mutex // taken before any kernel's
	kernels  []*kernel
	sessions []*session
}

// New returns a manager, having added its routes to mux.
func New(mux *http.ServeMux, opts Options) *Manager {
	m := &Manager{opts: opts, started: time.Now()}
	m.open, m.close = context.WithCancel(context.Background())
	for pattern, handler := range map[string]rest.Handler{
		"GET /api/status":                  m.status,
		"GET /api/events/subscribe":        m.subscribe,
		"GET /api/kernelspecs":             m.listSpecs,
		"GET /api/kernelspecs/{name}":      m.getSpec,
		"GET /api/kernels":                 m.listKernels,
		"POST /api/kernels":                m.createKernel,
		"GET /api/kernels/{id}":            m.withKernel(getKernel),
		"DELETE /api/kernels/{id}":         m.withKernel(deleteKernel),
		"POST /api/kernels/{id}/interrupt": m.withKernel(interruptKernel),
		"POST /api/kernels/{id}/restart":   m.withKernel(restartKernel),
		"GET /api/kernels/{id}/channels":   m.withKernel(openChannels),
		"GET /api/sessions":                m.listSessions,
		"POST /api/sessions":               m.createSession,
		"GET /api/sessions/{id}":           m.getSession,
		"PATCH /api/sessions/{id}":         m.changeSession,
		"DELETE /api/sessions/{id}":        m.deleteSession,
		"GET /" + logoPath:                 serveLogo,
	} {
		mux.Handle(pattern, handler)
	}
	return m
}

// Close shuts down every kernel, and waits until their processes are gone.
func (m *Manager) Close() {
	m.close()
	var group sync.WaitGroup
	for _, k := range m.all() {
		group.Go(k.shutdown)
	}
	group.Wait()
}

func (m *Manager) all() []*kernel {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.kernels)
}

// start starts a kernel in dir. The caller holds m.mu.
func (m *Manager) start(name, dir string, env []string) (*kernel, error) {
	switch {
	case name != "" && name != nbformat.KernelName:
		return nil, errNoSpec(name)
	case m.open.Err() != nil:
		return nil, rest.Errorf(http.StatusServiceUnavailable, "the server is shutting down")
	case len(m.kernels) >= m.opts.MaxKernels:
		const text = "%d kernels are running, which is the limit: shut one down, or raise --max-kernels"
		return nil, rest.Errorf(http.StatusTooManyRequests, text, len(m.kernels))
	}
	k := &kernel{
		id: uuid.NewString(), root: m.opts.Root, folder: openFolder(dir),
		closed: make(chan struct{}), requests: map[string]*request{}, log: newJournal(),
	}
	k.opts = child.Options{
		Env: slices.Concat(m.opts.Env, env), MemoryLimit: m.opts.MemoryLimit, Log: m.opts.Log.With("kernel", k.id),
	}
	k.onClose = func() {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.kernels = slices.DeleteFunc(m.kernels, func(other *kernel) bool { return other == k })
		m.sessions = slices.DeleteFunc(m.sessions, func(s *session) bool { return s.kernel == k })
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if err := k.launch(); err != nil {
		k.folder.close()
		return nil, err
	}
	m.kernels = append(m.kernels, k)
	return k, nil
}

// find returns the kernel with an ID. The caller holds m.mu.
func (m *Manager) find(id string) (*kernel, error) {
	if i := slices.IndexFunc(m.kernels, func(k *kernel) bool { return k.id == id }); i >= 0 {
		return m.kernels[i], nil
	}
	return nil, errNoKernel(id)
}

// folder returns the nearest folder at or above a path in the served one. VS Code names paths that do not exist.
func (m *Manager) folder(name string) string {
	for name = path.Clean("/" + name); name != "/"; name = path.Dir(name) {
		if info, err := m.opts.Root.Stat(name[1:]); err == nil && info.IsDir() {
			break
		}
	}
	return filepath.Join(m.opts.Root.Name(), filepath.FromSlash(name))
}

func (m *Manager) createKernel(w http.ResponseWriter, r *http.Request) error {
	var in struct {
		Name, Path string
		Env        map[string]any // from a gateway client
	}
	if err := rest.Read(r, rest.SmallBody, &in); err != nil {
		return err
	}
	var env []string
	for name, value := range in.Env {
		if text, ok := value.(string); ok && strings.HasPrefix(name, "KERNEL_") {
			env = append(env, name+"="+text)
		}
	}
	dir := m.folder(in.Path)
	if wanted, _ := in.Env["KERNEL_WORKING_DIR"].(string); wanted != "" {
		if info, err := os.Stat(wanted); err == nil && info.IsDir() && filepath.IsAbs(wanted) {
			dir = wanted
		} else {
			dir = m.folder(wanted)
		}
	}
	m.mu.Lock()
	k, err := m.start(in.Name, dir, env)
	m.mu.Unlock()
	if err != nil {
		return err
	}
	return rest.Created(w, m.opts.Base, "api/kernels/"+k.id, k.model())
}

func (m *Manager) listKernels(w http.ResponseWriter, _ *http.Request) error {
	models := []jupyter.Object{}
	for _, k := range m.all() {
		models = append(models, k.model())
	}
	return rest.Write(w, http.StatusOK, models)
}

func (m *Manager) withKernel(handle func(*kernel, http.ResponseWriter, *http.Request) error) rest.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		m.mu.Lock()
		k, err := m.find(r.PathValue("id"))
		m.mu.Unlock()
		if err != nil {
			return err
		}
		return handle(k, w, r)
	}
}

func getKernel(k *kernel, w http.ResponseWriter, _ *http.Request) error {
	return rest.Write(w, http.StatusOK, k.model())
}

func deleteKernel(k *kernel, w http.ResponseWriter, _ *http.Request) error {
	k.shutdown()
	return rest.Done(w, nil)
}

func interruptKernel(k *kernel, w http.ResponseWriter, _ *http.Request) error {
	return rest.Done(w, k.interrupt())
}

func restartKernel(k *kernel, w http.ResponseWriter, r *http.Request) error {
	if err := k.restart(r.Context()); err != nil {
		return err
	}
	return getKernel(k, w, r)
}

func openChannels(k *kernel, w http.ResponseWriter, r *http.Request) error {
	k.connect(w, r)
	return nil
}

func (m *Manager) status(w http.ResponseWriter, _ *http.Request) error {
	kernels, connections, latest := m.all(), 0, jupyter.Timestamp(m.started)
	for _, k := range kernels {
		model := k.model()
		connections += model["connections"].(int)
		latest = max(latest, model["last_activity"].(string))
	}
	return rest.Write(w, http.StatusOK, jupyter.Object{
		"started": jupyter.Timestamp(m.started), "last_activity": latest, "kernels": len(kernels), "connections": connections,
	})
}

const logoPath = "kernelspecs/" + nbformat.KernelName + "/" + jupyter.LogoFile

func (m *Manager) spec() jupyter.Object {
	return jupyter.Object{
		"name": nbformat.KernelName, "spec": jupyter.Kernelspec("walkbook"),
		"resources": jupyter.Object{"logo-svg": m.opts.Base + logoPath},
	}
}

func (m *Manager) listSpecs(w http.ResponseWriter, _ *http.Request) error {
	return rest.Write(w, http.StatusOK, jupyter.Object{
		"default": nbformat.KernelName, "kernelspecs": jupyter.Object{nbformat.KernelName: m.spec()},
	})
}

func (m *Manager) getSpec(w http.ResponseWriter, r *http.Request) error {
	if name := r.PathValue("name"); name != nbformat.KernelName {
		return errNoSpec(name)
	}
	return rest.Write(w, http.StatusOK, m.spec())
}

func serveLogo(w http.ResponseWriter, _ *http.Request) error {
	w.Header().Set("Content-Type", "image/svg+xml")
	_, _ = io.WriteString(w, jupyter.Logo)
	return nil
}

func errNoSpec(name string) error {
	return rest.Errorf(http.StatusNotFound, "this server has no kernel named %q, only %q", name, nbformat.KernelName)
}
