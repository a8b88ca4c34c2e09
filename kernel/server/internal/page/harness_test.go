package page

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/walkbook/walkbook/internal/testenv"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

// patience is how long a test waits for anything. Only a failure takes that long.
var patience = 90 * time.Second

// A site is the walkbook command serving a scratch folder, behind a relay that a test can cut.
type site struct {
	t   testing.TB
	dir string
	url string

	mu    sync.Mutex
	down  bool
	conns []net.Conn
}

// serve starts a site, and lets its test run beside the others.
func serve(t *testing.T) *site {
	t.Helper()
	t.Parallel()
	return start(t)
}

func start(t testing.TB) *site {
	t.Helper()
	testenv.Program(t, browsers...)
	s := &site{t: t, dir: t.TempDir()}
	cmd := exec.Command(testenv.Binary(t), "serve", s.dir, "--port", "0", "--token", "secret", "--no-browser")
	stdout, err := cmd.StdoutPipe()
	s.check(err)
	s.check(cmd.Start())
	t.Cleanup(func() {
		if cmd.Process.Signal(os.Interrupt) != nil {
			_ = cmd.Process.Kill()
		}
		_ = cmd.Wait()
	})
	var address string
	for lines := bufio.NewScanner(stdout); address == "" && lines.Scan(); {
		address = regexp.MustCompile(`http://\S+`).FindString(lines.Text())
	}
	server, err := url.Parse(address)
	if err != nil || address == "" {
		t.Fatalf("the server printed the address %q", address)
	}
	relay, err := net.Listen("tcp", "127.0.0.1:0")
	s.check(err)
	t.Cleanup(func() { _ = relay.Close(); s.cut(true) })
	go s.relay(relay, server.Host)
	s.url = "http://" + relay.Addr().String() + "/"
	return s
}

func (s *site) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *site) relay(listener net.Listener, server string) {
	for {
		near, err := listener.Accept()
		if err != nil {
			return
		}
		far, err := net.Dial("tcp", server)
		if err != nil {
			_ = near.Close()
			continue
		}
		s.mu.Lock()
		s.conns = append(s.conns, near, far)
		down := s.down
		s.mu.Unlock()
		if down {
			s.cut(true)
		}
		for _, pair := range [][2]net.Conn{{near, far}, {far, near}} {
			go func() {
				_, _ = io.Copy(pair[0], pair[1])
				_ = pair[0].Close()
			}()
		}
	}
}

// cut breaks every connection, and refuses new ones while down is set.
func (s *site) cut(down bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, conn := range s.conns {
		_ = conn.Close()
	}
	s.down, s.conns = down, nil
}

func (s *site) writeFile(name, content string) {
	s.t.Helper()
	s.check(os.WriteFile(filepath.Join(s.dir, name), []byte(content), 0o666))
}

// read returns a file's content, or "" if there is none.
func (s *site) read(name string) string {
	content, _ := os.ReadFile(filepath.Join(s.dir, name))
	return string(content)
}

func (s *site) writeNotebook(name string, cells ...*nbformat.Cell) {
	s.t.Helper()
	content, err := nbformat.New(cells...).Marshal()
	s.check(err)
	s.writeFile(name, string(content))
}

// saved returns each cell of a notebook on disk as its source, and after " => " its text output, if it has any.
func (s *site) saved(name string) []string {
	s.t.Helper()
	nb, err := nbformat.Parse([]byte(s.read(name)))
	s.check(err)
	var cells []string
	for _, cell := range nb.Cells {
		var printed string
		for _, o := range cell.Outputs {
			printed += o.Text + string(o.Data.Bundle()["text/plain"]) + o.EName
		}
		cells = append(cells, strings.TrimSuffix(cell.Source+" => "+printed, " => "))
	}
	return cells
}

func (s *site) waitSaved(name string, want ...string) {
	s.t.Helper()
	eventually(s.t, name, func() any { return s.saved(name) }, want)
}

// eventually waits until got gives what is wanted, as compared in JSON.
func eventually(t testing.TB, what string, got func() any, want any) {
	t.Helper()
	text := func(v any) string {
		data, err := json.Marshal(v)
		if err != nil {
			return fmt.Sprint(v)
		}
		return string(data)
	}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	for last := text(got()); last != text(want); last = text(got()) {
		if ctx.Err() != nil {
			t.Fatalf("%s\n got %.2000s\nwant %.2000s", what, last, text(want))
		}
		time.Sleep(25 * time.Millisecond)
	}
}

func code(sources ...string) []*nbformat.Cell {
	cells := make([]*nbformat.Cell, len(sources))
	for i, source := range sources {
		cells[i] = &nbformat.Cell{Type: nbformat.Code, Source: source}
	}
	return cells
}
