// Package server serves Walkbook's notebook page and Jupyter's REST and websocket APIs, as an http.Handler.
//
// Whoever has the token can run code with the rights of the host process. The server is no sandbox.
//
// Each kernel runs in a child process, which is the host program started again. Importing this
// package is all that takes: in a child, it serves the kernel and exits while packages are still being
// initialised, so the host's main function never runs there. The init functions of the host's other
// packages may.
package server

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/kernel/server/internal/child"
	"github.com/walkbook/walkbook/kernel/server/internal/contents"
	"github.com/walkbook/walkbook/kernel/server/internal/guard"
	"github.com/walkbook/walkbook/kernel/server/internal/kernels"
	"github.com/walkbook/walkbook/kernel/server/internal/page"
	"github.com/walkbook/walkbook/kernel/server/internal/rest"
	"github.com/walkbook/walkbook/stdlib"
)

// Options configure a server. The zero value serves the current folder to this machine, behind a random token.
type Options struct {
	// Dir is the folder whose notebooks and files are served.
	Dir string

	// Token is the secret that every client must give. If it is empty, Server.Token returns a random one.
	Token string

	// BaseURL is where the server is mounted: a path such as "/notebook/", which requests must still have.
	// Behind a proxy it is the whole public URL, whose host and origin are then accepted.
	BaseURL string

	// Hosts lists the names, without ports, that requests may be addressed to,
	// besides localhost, the address that they arrived at, and the host of BaseURL.
	Hosts []string

	// Packages is what cells can import, as in kernel.Options. It must be a variable that stdlib/link wrote, or nil.
	Packages *stdlib.Catalogue

	// MaxKernels is how many kernels may run at once. Zero means 64.
	MaxKernels int

	// MemoryLimit is the memory in bytes at which a kernel is stopped and restarted. Zero means no limit.
	MemoryLimit int64

	// Log receives the deaths of kernels and, at the debug level, each request's method and path. Nil discards them.
	Log *slog.Logger
}

// A Server is an http.Handler. Close it to end its kernels; they also end if the process dies.
type Server struct {
	root      *os.Root
	guard     *guard.Guard
	kernels   *kernels.Manager
	protected http.Handler
	log       *slog.Logger
}

// New returns a server for a folder. It starts no kernel and listens on no port.
func New(opts Options) (*Server, error) {
	if opts.MaxKernels < 0 || opts.MemoryLimit < 0 {
		return nil, errors.New("the limits on kernels and memory cannot be negative")
	}
	base, err := parseBase(opts.BaseURL)
	if err != nil {
		return nil, err
	}
	root, err := openFolder(opts.Dir)
	if err != nil {
		return nil, fmt.Errorf("cannot serve the folder %q: %w", cmp.Or(opts.Dir, "."), cmp.Or(errors.Unwrap(err), err))
	}
	s := &Server{
		root:  root,
		guard: &guard.Guard{Token: cmp.Or(opts.Token, rand.Text()), Base: base, Hosts: slices.Clone(opts.Hosts)},
		log:   cmp.Or(opts.Log, slog.New(slog.DiscardHandler)),
	}
	api := http.NewServeMux()
	s.kernels = kernels.New(api, kernels.Options{
		Root: root, Base: base.Path, Env: append(environmentWithout(s.Token()), child.Offering(opts.Packages)),
		MaxKernels: cmp.Or(opts.MaxKernels, 64), MemoryLimit: opts.MemoryLimit, Log: s.log,
	})
	contents.Mount(api, root, base.Path)
	api.Handle("GET /api/me", rest.Handler(serveIdentity))
	api.Handle("/api/", rest.Handler(func(_ http.ResponseWriter, r *http.Request) error {
		return rest.Errorf(http.StatusNotFound, "this server has no %s %s", r.Method, r.URL.Path)
	}))
	api.Handle("/", page.New(root))
	s.protected = s.guard.Protect(api)
	return s, nil
}

func parseBase(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	if err != nil || u.RawQuery != "" || u.Fragment != "" || u.User != nil || strings.Contains(u.Path, `\`) ||
		u.Scheme != "" && (u.Host == "" || u.Scheme != "http" && u.Scheme != "https") || u.Scheme == "" && u.Host != "" {
		return nil, fmt.Errorf("the base URL must be like /notebook/ or https://example.org/notebook/, not %q", text)
	}
	return &url.URL{Scheme: u.Scheme, Host: u.Host, Path: strings.TrimSuffix(path.Clean("/"+u.Path), "/") + "/"}, nil
}

func openFolder(dir string) (*os.Root, error) {
	dir, err := filepath.Abs(dir)
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	if err != nil {
		return nil, err
	}
	return os.OpenRoot(dir)
}

// environmentWithout returns the environment for kernels, less any variable that holds the token.
// A short token could be part of any value by chance, so it must be the whole.
func environmentWithout(token string) []string {
	return slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, value, _ := strings.Cut(variable, "=")
		return name == "WALKBOOK_TOKEN" || value == token || len(token) >= 12 && strings.Contains(value, token)
	})
}

// Token returns the secret that clients must give. A browser logs in by opening the base URL with "?token=" and it.
func (s *Server) Token() string { return s.guard.Token }

// Close ends every kernel and its websockets, and waits until the kernels' processes are gone.
func (s *Server) Close() error {
	s.kernels.Close()
	return s.root.Close()
}

// ServeHTTP checks a request's host, origin and credentials, and answers it.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.log.Debug("request", "method", r.Method, "path", r.URL.Path) // the query may hold the token
	rest.Handler(s.serve).ServeHTTP(w, r)
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) error {
	if err := s.guard.Screen(w, r); err != nil {
		return err
	}
	base := s.guard.Base
	if r.URL.Path+"/" == base.Path && r.URL.Path != "" { // the page's links are relative, and need the slash
		http.Redirect(w, r, (&url.URL{Path: base.Path, RawQuery: r.URL.RawQuery}).String(), http.StatusFound)
		return nil
	}
	below, ok := strings.CutPrefix(r.URL.Path, base.Path)
	if !ok || slices.Contains(strings.Split(below, "/"), "..") {
		return rest.Errorf(http.StatusNotFound, "nothing is served there; this server is at %s", base.Path)
	}
	// With a clean path, the router has no cause for a redirect, which would lose the base URL.
	inner := r.Clone(r.Context())
	inner.URL.Path, inner.URL.RawPath = path.Clean("/"+below), ""
	switch {
	case inner.URL.Path == "/api": // clients ask before they log in
		return rest.Write(w, http.StatusOK, map[string]string{"version": apiVersion})
	case inner.URL.Path == "/files":
		inner.URL.Path = "/files/"
	case strings.HasSuffix(below, "/") && !strings.HasPrefix(inner.URL.Path, "/api/") && inner.URL.Path != "/":
		inner.URL.Path += "/" // the page's relative redirects count slashes
	}
	s.protected.ServeHTTP(w, inner)
	return nil
}

// apiVersion is the release of Jupyter Server whose API this follows. Clients choose features by it.
const apiVersion = "2.0.0"

// serveIdentity describes the one user that a server has.
func serveIdentity(w http.ResponseWriter, _ *http.Request) error {
	name := cmp.Or(os.Getenv("USER"), os.Getenv("USERNAME"), "walkbook")
	return rest.Write(w, http.StatusOK, map[string]any{
		"identity": map[string]string{
			"username": name, "name": name, "display_name": name,
			"initials": strings.ToUpper(string([]rune(name)[:1])), "color": "#007d9c",
		},
		"permissions": map[string]any{},
	})
}
