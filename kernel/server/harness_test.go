package server_test

import (
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/walkbook/walkbook/internal/jupyterclient"
	"github.com/walkbook/walkbook/internal/testenv"
	"github.com/walkbook/walkbook/kernel/server"
)

type object = jupyterclient.Object

// A site is a server under test. Its kernels are this test program, started again.
type site struct {
	jupyterclient.Server
	t   *testing.T
	dir string
}

func newSite(t *testing.T, opts server.Options) *site {
	t.Helper()
	t.Parallel()
	opts.Dir = filepath.Join(check(filepath.EvalSymlinks(t.TempDir())), "served")
	if err := os.Mkdir(opts.Dir, 0o777); err != nil {
		t.Fatal(err)
	}
	s := check(server.New(opts))
	web := httptest.NewServer(s)
	t.Cleanup(func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
		web.Close()
	})
	return &site{jupyterclient.Server{URL: web.URL + "/", Token: s.Token()}, t, opts.Dir}
}

// check passes on a value, where an error would mean that the test itself cannot go on.
func check[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func contains(t *testing.T, what string, got any, want string) {
	t.Helper()
	if text, _ := got.(string); !strings.Contains(text, want) {
		t.Errorf("%s = %.500q, want it to hold %q", what, got, want)
	}
}

// want makes a request, and fails the test unless it has a status.
func (s *site) want(status int, method, path string, body any, headers ...string) jupyterclient.Response {
	s.t.Helper()
	r := check(s.Do(method, path, body, headers...))
	if r.Status != status {
		s.t.Errorf("%s %s %q: status %d, want %d: %.300s", method, path, headers, r.Status, status, r.Body)
	}
	return r
}

// stranger returns the same site, as someone without the token sees it.
func (s *site) stranger() *site { return &site{jupyterclient.Server{URL: s.URL}, s.t, s.dir} }

func (s *site) write(name, text string) {
	s.t.Helper()
	path := filepath.Join(s.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		s.t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		s.t.Fatal(err)
	}
}

func (s *site) read(name string) string {
	data, _ := os.ReadFile(filepath.Join(s.dir, name))
	return string(data)
}

// A tab is one websocket to a kernel.
type tab struct {
	*jupyterclient.Conn
	t      *testing.T
	kernel string
}

func (s *site) newKernel() *tab { return s.open(check(s.StartKernel()), uuid.NewString(), "") }

func (s *site) open(kernel, session, query string) *tab {
	s.t.Helper()
	conn, err := s.Connect(kernel, session, query)
	if err != nil {
		s.t.Fatal(err)
	}
	s.t.Cleanup(func() { _ = conn.Close() })
	return &tab{conn, s.t, kernel}
}

func (c *tab) await(id string) jupyterclient.Answer {
	c.t.Helper()
	answer, err := c.Await(id)
	if err != nil {
		c.t.Fatalf("after %.200q: %v", answer.Kinds(), err)
	}
	return answer
}

func (c *tab) run(code string, fields ...object) jupyterclient.Answer {
	c.t.Helper()
	return c.await(check(c.Submit(code, fields...)))
}

func (c *tab) ask(channel, msgType string, content object) object {
	c.t.Helper()
	return c.await(check(c.Send(channel, msgType, content))).Reply()
}

// prints runs a cell that must succeed, and returns its standard output without the last newline.
func (c *tab) prints(code string) string {
	c.t.Helper()
	answer := c.run(code)
	if reply := answer.Reply(); reply["status"] != "ok" {
		c.t.Fatalf("%s: %v", code, reply)
	}
	return strings.TrimSuffix(answer.Printed("stdout"), "\n")
}

// until reads up to a message of some kind, and returns it.
func (c *tab) until(kind string) jupyterclient.Message {
	c.t.Helper()
	for {
		m, err := c.Next()
		if err != nil {
			c.t.Fatalf("waiting for %s: %v", kind, err)
		}
		if m.Kind() == kind {
			return m
		}
	}
}

// serveCommand returns the real "walkbook serve", in an empty folder, on a free port.
func serveCommand(t *testing.T, flags ...string) *exec.Cmd {
	cmd := exec.Command(testenv.Binary(t), append([]string{"serve", "--no-browser", "--port", "0"}, flags...)...)
	cmd.Dir = t.TempDir()
	return cmd
}

func launch(t *testing.T, cmd *exec.Cmd) *site {
	t.Helper()
	s, err := jupyterclient.Launch(cmd)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	return &site{s, t, cmd.Dir}
}
