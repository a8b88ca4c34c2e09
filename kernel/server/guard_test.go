package server_test

import (
	"bytes"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/internal/jupyterclient"
	"github.com/walkbook/walkbook/kernel/server"
)

func TestEveryRouteNeedsTheToken(t *testing.T) {
	s := newSite(t, server.Options{})
	s.write("private.txt", "findings")
	id := check(s.StartKernel())
	routes := []string{
		"GET ", "GET tree", "GET lab", "GET api/status", "GET api/me", "GET api/kernelspecs", "GET api/events/subscribe",
		"GET kernelspecs/walkbook/logo-svg.svg", "GET files/private.txt", "HEAD files/private.txt",
		"GET api/kernels", "POST api/kernels", "DELETE api/kernels/" + id, "POST api/kernels/" + id + "/restart",
		"POST api/kernels/" + id + "/interrupt", "GET api/sessions", "POST api/sessions", "OPTIONS api/kernels",
		"GET api/contents", "GET api/contents/private.txt", "PUT api/contents/new.txt", "DELETE api/contents/private.txt",
		"POST api/contents/private.txt/checkpoints", "POST walkbook/render", "GET walkbook/examples", "GET /api/kernels",
	}
	for _, token := range []string{"", "wrong", s.Token[1:], s.Token + "x", strings.ToLower(s.Token)} {
		stranger := s.stranger()
		stranger.Token = token
		for _, route := range routes {
			method, path, _ := strings.Cut(route, " ")
			if r := stranger.want(403, method, path+"?token="+token, nil); bytes.Contains(r.Body, []byte("findings")) {
				t.Errorf("%s gave away a file", route)
			}
		}
		if _, err := stranger.Connect(id, "s", ""); err == nil {
			t.Errorf("a websocket opened with the token %q", token)
		}
	}
	equal(t, "kernels", len(s.want(200, "GET", "api/kernels", nil).List()), 1)
	equal(t, "the file", s.read("private.txt"), "findings")
	equal(t, "what /api tells a stranger", len(s.stranger().want(200, "GET", "api", nil).Object()), 1)
}

func TestWaysToGiveTheToken(t *testing.T) {
	s := newSite(t, server.Options{Token: "a b&c"})
	s.stranger().want(200, "GET", "api/kernels", nil, "Authorization", "token a b&c")
	s.stranger().want(200, "GET", "api/kernels", nil, "Authorization", "Bearer a b&c")
	s.stranger().want(200, "GET", "api/kernels?token=a+b%26c", nil)
	s.stranger().want(403, "GET", "api/kernels", nil, "Authorization", "Basic a b&c")
	check(s.stranger().Connect(check(s.StartKernel()), "s", "&token=a+b%26c"))
}

func TestTokensAreRandomAndNeverLogged(t *testing.T) {
	var log bytes.Buffer
	opts := server.Options{Dir: t.TempDir(), Log: slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))}
	a, b := check(server.New(opts)), check(server.New(opts))
	defer func() { _, _ = a.Close(), b.Close() }()
	if a.Token() == b.Token() || len(a.Token()) < 26 {
		t.Errorf("the tokens are %q and %q", a.Token(), b.Token())
	}
	a.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", "http://localhost/api/status?token="+a.Token(), nil))
	contains(t, "the log", log.String(), "/api/status")
	equal(t, "token in the log", strings.Contains(log.String(), a.Token()), false)
}

// logIn follows the printed URL as a browser would, and returns the Cookie header and the _xsrf value.
func (s *site) logIn() (cookies, xsrf string) {
	s.t.Helper()
	r := s.stranger().want(302, "GET", "?open=a.ipynb&token="+s.Token, nil, "Sec-Fetch-Mode", "navigate")
	equal(s.t, "redirect", r.Header.Get("Location"), check(url.Parse(s.URL)).Path+"?open=a.ipynb")
	for _, line := range r.Header.Values("Set-Cookie") {
		c := check(http.ParseSetCookie(line))
		cookies += c.Name + "=" + c.Value + "; "
		if c.Name == "_xsrf" {
			xsrf = c.Value
		}
		if c.HttpOnly == (c.Name == "_xsrf") || c.SameSite != http.SameSiteLaxMode || strings.Contains(line, s.Token) {
			s.t.Errorf("unsafe cookie: %s", line)
		}
	}
	return cookies, xsrf
}

func TestCookieNeedsXSRFOnWrites(t *testing.T) {
	s := newSite(t, server.Options{})
	cookies, xsrf := s.logIn()
	browser := s.stranger()
	browser.want(200, "GET", "api/contents", nil, "Cookie", cookies)
	browser.want(403, "POST", "api/contents", nil, "Cookie", cookies)
	browser.want(403, "POST", "api/contents", nil, "Cookie", cookies, "X-XSRFToken", "guess")
	browser.want(403, "POST", "api/contents", nil, "Cookie", strings.ReplaceAll(cookies, xsrf, ""), "X-XSRFToken", "")
	browser.want(403, "POST", "api/contents", nil, "Cookie", "_xsrf="+xsrf, "X-XSRFToken", xsrf)
	browser.want(201, "POST", "api/contents", nil, "Cookie", cookies, "X-XSRFToken", xsrf)
	check(browser.Connect(check(s.StartKernel()), "s", "", "Cookie", cookies))

	// A page on another port is "same-site", and its script tags send the cookie but no Origin.
	browser.want(403, "GET", "files/untitled", nil, "Cookie", cookies, "Sec-Fetch-Site", "same-site", "Sec-Fetch-Dest", "script")
	browser.want(200, "GET", "", nil, "Cookie", cookies, "Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document")
}

func TestOriginMustMatchWhole(t *testing.T) {
	s := newSite(t, server.Options{})
	id, own := check(s.StartKernel()), strings.TrimSuffix(s.URL, "/")
	for _, origin := range []string{
		"null", "", "http://other.example", own + ".other.example", own + "0", own + "@other.example",
		"http://127.0.0.1", "http://127.0.0.1:1", strings.Replace(own, "http", "https", 1),
	} {
		if r := s.want(403, "POST", "api/kernels", nil, "Origin", origin); r.Header.Get("Access-Control-Allow-Origin") != "" {
			t.Errorf("%q is allowed by CORS", origin)
		}
		if _, err := s.Connect(id, "s", "", "Origin", origin); err == nil {
			t.Errorf("a websocket opened from %q", origin)
		}
	}
	check(s.Connect(id, "s", "", "Origin", own))
}

func TestHostIsChecked(t *testing.T) {
	s := newSite(t, server.Options{Hosts: []string{"lab.example"}})
	for host, status := range map[string]int{
		"localhost:1": 200, "LOCALHOST": 200, "127.0.0.1:9": 200, "[::1]:9": 200, "lab.example:8888": 200,
		"other.example": 403, "localhost.other.example": 403, "127.0.0.1.other.example": 403, "x.lab.example": 403, "192.0.2.1": 403,
	} {
		s.want(status, "GET", "api", nil, "Host", host)
		s.want(status, "GET", "api/kernels", nil, "Host", host)
	}
}

func TestLoginRedirectsOnlyToOurOwnPaths(t *testing.T) {
	s := newSite(t, server.Options{})
	post := func(status int, token, next string) jupyterclient.Response {
		form := url.Values{"password": {token}, "next": {next}}.Encode()
		return s.stranger().want(status, "POST", "login", form, "Content-Type", "application/x-www-form-urlencoded")
	}
	for next, want := range map[string]string{
		"/tree/a%20b?x=1": "/tree/a%20b?x=1", "": "/", "https://other.example/": "/", "//other.example": "/",
		`/\other.example`: "/", "///other.example": "/other.example", "/a/..//other.example": "/other.example",
		"javascript:alert(1)": "/", "/\t/other.example": "/", "other.example": "/", "/%2f/other.example": "/other.example",
	} {
		equal(t, "the redirect for "+next, post(302, s.Token, next).Header.Get("Location"), want)
	}
	refused := post(403, "wrong", `"><script>`)
	equal(t, "cookies for a wrong token", len(refused.Header.Values("Set-Cookie")), 0)
	equal(t, "markup from the request", bytes.Contains(refused.Body, []byte("<script>")), false)
}

func TestBehindAProxy(t *testing.T) {
	s := newSite(t, server.Options{BaseURL: "https://team.example/ana/wb"})
	s.want(404, "GET", "api/kernels", nil)
	equal(t, "redirect", s.want(302, "GET", "ana/wb?x=1", nil).Header.Get("Location"), "/ana/wb/?x=1")
	s.URL += "ana/wb/"
	s.logIn()
	r := s.want(201, "POST", "api/kernels", nil, "Host", "team.example", "Origin", "https://team.example")
	id := r.Object()["id"].(string)
	equal(t, "Location", r.Header.Get("Location"), "/ana/wb/api/kernels/"+id)
	check(s.Connect(id, "s", "", "Origin", "https://team.example"))
	s.want(403, "GET", "api/kernels", nil, "Origin", "http://team.example")
	cookie := s.stranger().want(200, "GET", "?token="+s.Token, nil, "Host", "team.example").Header.Get("Set-Cookie")
	contains(t, "the cookie", cookie, "Path=/ana/wb/")
	contains(t, "the cookie", cookie, "Secure")
}

func TestFilesStayInTheFolder(t *testing.T) {
	s := newSite(t, server.Options{})
	s.write("../outside.txt", "secret")
	s.write(".env", "secret")
	s.write(".git/config", "secret")
	s.write("sub/.ipynb_checkpoints/a-checkpoint.txt", "secret")
	s.write("plain.txt", "plain")
	for link, target := range map[string]string{
		"out.txt": "../outside.txt", "up": "..", "env.txt": ".env", "git": ".git",
		"abs.txt": filepath.Join(s.dir, "../outside.txt"), "dangling.txt": "../new.txt",
	} {
		if err := os.Symlink(target, filepath.Join(s.dir, link)); err != nil {
			t.Skip("SKIPPED: this test needs symbolic links")
		}
	}
	text := object{"type": "file", "format": "text", "content": "changed"}
	for _, name := range []string{
		"../outside.txt", "%2e%2e/outside.txt", "..%2foutside.txt", "sub/../../outside.txt", "out.txt", "up/outside.txt", "abs.txt",
		".env", "%2eenv", "env.txt", ".git/config", "git/config", "git/new", "sub/.ipynb_checkpoints/a-checkpoint.txt", "dangling.txt", "a%00b",
	} {
		plain := check(url.PathUnescape(name))
		s.want(404, "GET", "files/"+name, nil)
		s.want(404, "GET", "api/contents/"+name, nil)
		s.want(404, "PUT", "api/contents/"+name, text)
		s.want(404, "DELETE", "api/contents/"+name, nil)
		s.want(404, "POST", "api/contents/"+name+"/checkpoints", nil)
		s.want(404, "PATCH", "api/contents/"+name, object{"path": "taken.txt"})
		s.want(404, "PATCH", "api/contents/plain.txt", object{"path": plain})
		s.want(404, "POST", "api/contents", object{"copy_from": plain})
	}
	s.want(400, "POST", "api/contents", object{"ext": "/../../new.txt"})
	equal(t, "the listing", s.list(""), "plain.txt sub")
	equal(t, "the secrets", s.read("../outside.txt")+s.read(".env")+s.read(".git/config")+s.read("../new.txt"), "secretsecretsecret")
}

func TestCheckpointsFollowNoLink(t *testing.T) {
	s := newSite(t, server.Options{})
	s.write("a.txt", "plain")
	s.write(".env", "secret")
	s.write(".ipynb_checkpoints/other", "")
	if err := os.Symlink("../.env", filepath.Join(s.dir, ".ipynb_checkpoints/a-checkpoint.txt")); err != nil {
		t.Skip("SKIPPED: this test needs symbolic links")
	}
	s.want(404, "POST", "api/contents/a.txt/checkpoints/checkpoint", nil)
	s.want(201, "POST", "api/contents/a.txt/checkpoints", nil)
	equal(t, "the files", s.read("a.txt")+" "+s.read(".env"), "plain secret")
}

func TestFilesAreSandboxed(t *testing.T) {
	s := newSite(t, server.Options{})
	for _, name := range []string{"a.html", "a.svg", "a"} {
		s.write(name, "<script>alert(1)</script>")
		h := s.want(200, "GET", "files/"+name, nil).Header
		contains(t, "the policy", h.Get("Content-Security-Policy"), "sandbox;")
		equal(t, "sniffing", h.Get("X-Content-Type-Options"), "nosniff")
	}
}

func TestBadOptions(t *testing.T) {
	for want, opts := range map[string]server.Options{
		"cannot serve the folder": {Dir: filepath.Join(t.TempDir(), "missing")},
		"base URL":                {BaseURL: "//other.example/"},
		"negative":                {MaxKernels: -1},
	} {
		if _, err := server.New(opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("New(%+v): %v, want %q", opts, err, want)
		}
	}
}
