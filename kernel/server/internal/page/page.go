// Package page serves the browser notebook: its document, its assets and the routes under /walkbook/.
package page

import (
	"embed"
	"net/http"
	"os"
)

//go:embed assets
var assets embed.FS

// New returns the page's handler for the served folder root. It checks no credentials:
// the server mounts it behind its guards, with the base URL stripped.
func New(root *os.Root) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) {
		http.ServeFileFS(w, r, assets, "assets/index.html")
	})
	return mux
}
