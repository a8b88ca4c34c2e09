package guard

import (
	"crypto/rand"
	"html/template"
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/walkbook/walkbook/kernel/server/internal/rest"
)

const xsrfCookie = "_xsrf"

func (g *Guard) cookie(r *http.Request, name, value string) *http.Cookie {
	return &http.Cookie{
		Name: name, Value: value, Path: g.Base.EscapedPath(), MaxAge: 30 * 24 * 60 * 60,
		SameSite: http.SameSiteLaxMode, HttpOnly: name != xsrfCookie,
		Secure: isHTTPS(r) || g.Base.Scheme == "https" && strings.EqualFold(r.Host, g.Base.Host),
	}
}

func (g *Guard) setCookies(w http.ResponseWriter, r *http.Request) {
	name, value := g.loginCookie(r)
	http.SetCookie(w, g.cookie(r, name, value))
	g.ensureXSRF(w, r)
}

func (g *Guard) ensureXSRF(w http.ResponseWriter, r *http.Request) {
	if c, err := r.Cookie(xsrfCookie); err != nil || c.Value == "" {
		http.SetCookie(w, g.cookie(r, xsrfCookie, rand.Text()))
	}
}

// login serves the form and takes its answer. VS Code posts the token here too, as "password".
func (g *Guard) login(w http.ResponseWriter, r *http.Request) error {
	r.Body = http.MaxBytesReader(w, r.Body, rest.SmallBody)
	next := r.FormValue("next")
	switch {
	case r.Method == http.MethodPost && !equal(strings.TrimSpace(r.PostFormValue("password")), g.Token):
		return g.form(w, http.StatusForbidden, next, true)
	case r.Method != http.MethodPost && !equal(r.FormValue("token"), g.Token):
		g.ensureXSRF(w, r)
		return g.form(w, http.StatusOK, next, false)
	}
	g.setCookies(w, r)
	g.redirect(w, next)
	return nil
}

// withoutToken returns the request's own path and query, less the token.
func (g *Guard) withoutToken(r *http.Request) string {
	query := r.URL.Query()
	query.Del("token")
	return (&url.URL{Path: g.Base.Path + strings.TrimLeft(r.URL.Path, "/"), RawQuery: query.Encode()}).String()
}

// redirect goes to target if that is one of our own paths, and to the front page if not.
func (g *Guard) redirect(w http.ResponseWriter, target string) {
	to := &url.URL{Path: g.Base.Path}
	u, err := url.Parse(target)
	if err == nil && u.Scheme == "" && u.Host == "" && !strings.Contains(u.Path, `\`) {
		if clean := path.Clean(u.Path); strings.HasPrefix(clean+"/", g.Base.Path) {
			to.RawQuery = u.Query().Encode()
			if clean+"/" != g.Base.Path {
				to.Path = clean
			}
		}
	}
	w.Header().Set("Location", to.String())
	w.WriteHeader(http.StatusFound)
}

func (g *Guard) form(w http.ResponseWriter, status int, next string, wrong bool) error {
	h := w.Header()
	h.Set("Content-Type", "text/html; charset=utf-8")
	h.Set("Cache-Control", "no-store")
	h.Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'")
	w.WriteHeader(status)
	_ = loginForm.Execute(w, map[string]any{"Action": g.Base.EscapedPath() + "login", "Next": next, "Wrong": wrong})
	return nil
}

var loginForm = template.Must(template.New("login").Parse(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Log in to Walkbook</title>
<style>
  body { font: 16px/1.5 system-ui, sans-serif; max-width: 28rem; margin: 15vh auto; padding: 0 1rem }
  input, button { font: inherit; padding: .4rem .7rem }
  form p { display: flex; gap: .5rem; align-items: center }
  input { flex: 1; min-width: 0 }
</style>
<main>
<h1>Walkbook</h1>
{{if .Wrong}}<p role="alert"><strong>That token is not this server's.</strong> It changes each time Walkbook starts, unless you set one.{{end}}
<p>Open the link that Walkbook printed in its terminal, or paste the part after <code>token=</code> here.
<form method="post" action="{{.Action}}">
<input type="hidden" name="next" value="{{.Next}}">
<p><label for="token">Token</label> <input id="token" name="password" type="password" required autofocus> <button>Log in</button>
</form>
</main>
`))
