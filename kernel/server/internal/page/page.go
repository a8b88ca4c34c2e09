// Package page serves the browser notebook: its document, its assets and the routes under /walkbook/.
//
// The page is plain ES modules in assets/. It talks to kernels and files through Jupyter's API,
// and uses the routes here only for what that API lacks. All of its addresses are relative, so it works under any base URL.
package page

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/walkbook/walkbook/kernel/internal/notebook/render"
)

//go:embed assets
var assets embed.FS

// Only our own scripts run, whatever may get past the sanitiser.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; font-src 'self'; " +
	"img-src 'self' data: https:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// maxRequest bounds a request's body, which may be a whole notebook.
const maxRequest = 256 << 20

type page struct{ root *os.Root }

// New returns the page's handler for the served folder root. It checks no credentials:
// the server mounts it behind its guards, with the base URL stripped.
func New(root *os.Root) http.Handler {
	p := page{root}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) { serveAsset(w, r, "index.html") })
	mux.HandleFunc("GET /walkbook/assets/{name...}", func(w http.ResponseWriter, r *http.Request) { serveAsset(w, r, r.PathValue("name")) })
	mux.HandleFunc("GET /walkbook/about", p.about)
	mux.HandleFunc("POST /walkbook/render", call(renderAll))
	mux.HandleFunc("POST /walkbook/highlight", call(highlightAll))
	mux.HandleFunc("POST /walkbook/format", call(format))
	mux.HandleFunc("POST /walkbook/examples", call(p.copyExample))
	mux.HandleFunc("POST /walkbook/others", call(p.otherFiles))
	mux.HandleFunc("POST /walkbook/report", call(p.report))
	for _, jupyter := range []string{"/tree", "/lab", "/lab/tree", "/notebooks", "/edit"} {
		mux.HandleFunc("GET "+jupyter, p.redirect)
		mux.HandleFunc("GET "+jupyter+"/{path...}", p.redirect)
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("Cache-Control", "private, no-cache")
		mux.ServeHTTP(w, r)
	})
}

func serveAsset(w http.ResponseWriter, r *http.Request, name string) {
	var content []byte
	switch name {
	case "content.css":
		content = []byte(render.Style)
	case "math.otf":
		content = render.MathFont()
	default:
		var err error
		if content, err = fs.ReadFile(assets, "assets/"+name); err != nil {
			http.NotFound(w, r)
			return
		}
	}
	// The system's table of types is not to be trusted with these: Windows may call a script text/plain.
	for suffix, mime := range map[string]string{".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8"} {
		if strings.HasSuffix(name, suffix) {
			w.Header().Set("Content-Type", mime)
		}
	}
	w.Header().Set("ETag", `"`+digest(content)+`"`)
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
}

func digest(content []byte) string { return fmt.Sprintf("%.8x", sha256.Sum256(content)) }

// redirect leads from the addresses of Jupyter's own pages to ours.
func (p page) redirect(w http.ResponseWriter, r *http.Request) {
	location := "./" + strings.Repeat("../", strings.Count(r.URL.EscapedPath(), "/")-1)
	if name := strings.Trim(r.PathValue("path"), "/"); name != "" {
		key := "open"
		if info, err := p.root.Stat(name); err == nil && info.IsDir() {
			key = "dir"
		}
		location += "?" + url.Values{key: {name}}.Encode()
	}
	w.Header().Set("Location", location) // http.Redirect would make it absolute, and lose the base URL
	w.WriteHeader(http.StatusFound)
}

// call makes a route of a function from one JSON value to another.
func call[In, Out any](f func(In) (Out, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var in In
		if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxRequest)).Decode(&in); err != nil {
			fail(w, fmt.Errorf("reading the request: %w", err))
			return
		}
		out, err := f(in)
		if err != nil {
			fail(w, err)
			return
		}
		reply(w, http.StatusOK, out)
	}
}

func fail(w http.ResponseWriter, err error) {
	status := http.StatusBadRequest
	switch {
	case errors.Is(err, fs.ErrNotExist):
		status = http.StatusNotFound
	case errors.Is(err, fs.ErrPermission):
		status = http.StatusForbidden
	}
	reply(w, status, map[string]string{"message": err.Error()})
}

func reply(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // it fails only if the browser has gone
}
