// Package guard decides who may reach the server. Whoever gets past it can run code as the user.
package guard

import (
	"crypto/hmac"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/kernel/server/internal/rest"
)

// A Guard checks the Host, Origin and credentials of every request.
type Guard struct {
	Token string
	Base  *url.URL // where the server is; its path ends in "/", and it has a host if a proxy is in front
	Hosts []string // further names that the server goes by
}

// Screen refuses a request that was meant for another host, or was made by another site's page.
func (g *Guard) Screen(w http.ResponseWriter, r *http.Request) error {
	h := w.Header()
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Referrer-Policy", "same-origin")
	h.Set("Cross-Origin-Resource-Policy", "same-origin")
	h.Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'self'")
	if !g.knownHost(r) {
		return rest.Errorf(http.StatusForbidden, "this server does not go by the name %q: if it should, start it with --allow-host", r.Host)
	}
	for _, origin := range r.Header.Values("Origin") {
		if !g.ownOrigin(r, origin) {
			return rest.Errorf(http.StatusForbidden, "a page from %q may not use this server; behind a proxy, give the public URL as --base-url", origin)
		}
	}
	return nil
}

// knownHost stops DNS rebinding, in which another site's name is made to lead to this machine.
func (g *Guard) knownHost(r *http.Request) bool {
	name := (&url.URL{Host: r.Host}).Hostname()
	if ip, err := netip.ParseAddr(name); err == nil {
		local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
		if ip.IsLoopback() || local != nil && local.AddrPort().Addr().Unmap() == ip {
			return true
		}
	}
	is := func(known string) bool { return name != "" && strings.EqualFold(known, name) }
	return is("localhost") || is(g.Base.Hostname()) || slices.ContainsFunc(g.Hosts, is)
}

// ownOrigin compares scheme, host and port: another port of this machine is another site.
func (g *Guard) ownOrigin(r *http.Request, origin string) bool {
	scheme := "http"
	if isHTTPS(r) {
		scheme = "https"
	}
	return strings.EqualFold(origin, originOf(scheme, r.Host)) ||
		g.Base.Host != "" && strings.EqualFold(origin, originOf(g.Base.Scheme, g.Base.Host))
}

func originOf(scheme, host string) string {
	if scheme == "https" {
		return "https://" + strings.TrimSuffix(host, ":443")
	}
	return "http://" + strings.TrimSuffix(host, ":80")
}

// isHTTPS believes a proxy's header, which a page on another site cannot set.
func isHTTPS(r *http.Request) bool {
	return r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https"
}

// Protect passes on the requests that carry the token or the login cookie, and serves the login form.
// Their paths have had the base URL removed.
func (g *Guard) Protect(next http.Handler) http.Handler {
	return rest.Handler(func(w http.ResponseWriter, r *http.Request) error {
		if r.URL.Path == "/login" {
			return g.login(w, r)
		}
		switch token, inQuery := tokenOf(r); {
		case equal(token, g.Token):
			if inQuery && !isAPI(r) && r.Method == http.MethodGet {
				g.setCookies(w, r)
				if r.Header.Get("Sec-Fetch-Mode") == "navigate" { // take the token out of the address bar
					g.redirect(w, g.withoutToken(r))
					return nil
				}
			}
		case g.hasLogin(r):
			if err := g.checkForgery(w, r); err != nil {
				return err
			}
		case r.Method == http.MethodGet && !isAPI(r):
			return g.form(w, http.StatusForbidden, g.withoutToken(r), token != "")
		default:
			return rest.Errorf(http.StatusForbidden, "the token is missing or wrong: use the URL that walkbook printed when it started")
		}
		next.ServeHTTP(w, r)
		return nil
	})
}

func isAPI(r *http.Request) bool {
	return strings.HasPrefix(r.URL.Path, "/api/") || strings.HasPrefix(r.URL.Path, "/walkbook/")
}

func tokenOf(r *http.Request) (token string, inQuery bool) {
	scheme, value, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if value = strings.TrimSpace(value); value != "" && (strings.EqualFold(scheme, "token") || strings.EqualFold(scheme, "bearer")) {
		return value, false
	}
	return r.URL.Query().Get("token"), true
}

// equal compares a secret in a time that tells nothing of it, not even its length.
func equal(given, secret string) bool {
	a, b := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(secret))
	return subtle.ConstantTimeCompare(a[:], b[:]) == 1 && secret != ""
}

// loginCookie returns the cookie's name and value. Browsers share cookies among ports, so the name
// tells servers apart. The value derives from the token, so an open page outlives a restart with the same one.
func (g *Guard) loginCookie(r *http.Request) (name, value string) {
	mac := hmac.New(sha256.New, []byte(g.Token))
	mac.Write([]byte("walkbook login"))
	return "walkbook-" + (&url.URL{Host: r.Host}).Port(), hex.EncodeToString(mac.Sum(nil))
}

func (g *Guard) hasLogin(r *http.Request) bool {
	name, value := g.loginCookie(r)
	return hasCookie(r, name, value)
}

func hasCookie(r *http.Request, name, value string) bool {
	return slices.ContainsFunc(r.CookiesNamed(name), func(c *http.Cookie) bool { return equal(value, c.Value) })
}

// checkForgery makes sure that our own page made a request whose only credential is the cookie.
func (g *Guard) checkForgery(w http.ResponseWriter, r *http.Request) error {
	site := r.Header.Get("Sec-Fetch-Site")
	if (site == "cross-site" || site == "same-site") && r.Header.Get("Sec-Fetch-Dest") != "document" {
		return rest.Errorf(http.StatusForbidden, "a page from another site may not use this server")
	}
	if r.Method == http.MethodGet || r.Method == http.MethodHead {
		g.ensureXSRF(w, r)
		return nil
	}
	if !hasCookie(r, xsrfCookie, r.Header.Get("X-XSRFToken")) && !hasCookie(r, xsrfCookie, r.URL.Query().Get(xsrfCookie)) {
		return rest.Errorf(http.StatusForbidden, "a write needs the _xsrf cookie's value in an X-XSRFToken header: reload the page")
	}
	return nil
}
