package cli

import (
	"crypto/rand"
	"crypto/subtle"
	"net/http"
	"os"
	"os/exec"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/walkbook/walkbook/kernel/server"
)

// openBrowser opens the server's address, and returns the handler to serve. Other users of a machine
// can read a command line, so the browser is given a stand-in for the token that works once, for two minutes.
func openBrowser(address string, s *server.Server) http.Handler {
	ticket, expires := rand.Text(), time.Now().Add(2*time.Minute)
	browser := browserCommand(address + "?token=" + ticket)
	if browser.Start() != nil {
		return s // the URL is printed too
	}
	go func() { _ = browser.Wait() }()
	var used atomic.Bool
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		query := r.URL.Query()
		if subtle.ConstantTimeCompare([]byte(query.Get("token")), []byte(ticket)) == 1 {
			query.Del("token") // on a second visit, the login cookie serves
			if time.Now().Before(expires) && !used.Swap(true) {
				query.Set("token", s.Token())
			}
			r = r.Clone(r.Context())
			r.URL.RawQuery = query.Encode()
		}
		s.ServeHTTP(w, r)
	})
}

func browserCommand(url string) *exec.Cmd {
	switch {
	case os.Getenv("BROWSER") != "":
		return exec.Command(os.Getenv("BROWSER"), url)
	case runtime.GOOS == "darwin":
		return exec.Command("open", url)
	case runtime.GOOS == "windows":
		return exec.Command("rundll32", "url.dll,FileProtocolHandler", url)
	}
	return exec.Command("xdg-open", url)
}
