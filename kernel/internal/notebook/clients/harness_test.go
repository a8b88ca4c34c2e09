package clients

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/walkbook/walkbook/internal/jupyterclient"
	"github.com/walkbook/walkbook/internal/testenv"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

// patience is how long a test waits for anything. Only a failure takes that long.
const patience = 3 * time.Minute

type object = jupyterclient.Object

// A home is a scratch folder with the kernel installed, in which Jupyter's programs see nothing of the user's.
type home struct {
	*testing.T
	dir, python, walkbook string
}

func newHome(t *testing.T, modules ...string) home {
	h := home{t, t.TempDir(), testenv.RecentPython(t, modules...), testenv.Binary(t)}
	h.run(h.walkbook, "install")
	return h
}

func (h home) check(err error) {
	h.Helper()
	if err != nil {
		h.Fatal(err)
	}
}

func (h home) command(program string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(context.Background(), 3*patience)
	h.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.WaitDelay = h.dir, 5*time.Second
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + h.dir, "JUPYTER_DATA_DIR=" + filepath.Join(h.dir, ".data"), "LANG=C.UTF-8"}
	return cmd
}

// run runs a program that must succeed, and returns its standard output.
func (h home) run(program string, args ...string) string {
	h.Helper()
	var messages strings.Builder
	cmd := h.command(program, args...)
	cmd.Stderr = &messages
	out, err := cmd.Output()
	if err != nil {
		h.Fatalf("%s %q: %v\n%s%s", filepath.Base(program), args, err, out, &messages)
	}
	return string(out)
}

func code(source string, tags ...string) *nbformat.Cell {
	cell := &nbformat.Cell{Type: nbformat.Code, Source: source}
	if tags != nil {
		cell.Metadata = object{"tags": tags}
	}
	return cell
}

func (h home) write(name string, cells ...*nbformat.Cell) {
	h.Helper()
	data, err := nbformat.New(cells...).Marshal()
	h.check(err)
	h.check(os.WriteFile(filepath.Join(h.dir, name), data, 0o666))
}

func (h home) read(name string) *nbformat.Notebook {
	h.Helper()
	data, err := os.ReadFile(filepath.Join(h.dir, name))
	h.check(err)
	nb, err := nbformat.Parse(data)
	h.check(err)
	return nb
}

// shown returns the plain text of all of a notebook's outputs.
func shown(nb *nbformat.Notebook) (text string) {
	for _, cell := range nb.Cells {
		for _, o := range cell.Outputs {
			text += o.Text + string(o.Data.Bundle()["text/plain"]) + o.EName
		}
	}
	return text
}

// eventually waits until got gives a text that holds what is wanted.
func (h home) eventually(what string, got func() string, want string) {
	h.Helper()
	deadline := time.Now().Add(patience)
	for last := got(); !strings.Contains(last, want); last = got() {
		if time.Now().After(deadline) {
			h.Fatalf("%s is %.2000q, want it to hold %q", what, last, want)
		}
		time.Sleep(100 * time.Millisecond)
	}
}

// start runs a server until the test ends, and then lets it shut down its kernels.
func (h home) start(cmd *exec.Cmd, start func() error) {
	var log strings.Builder
	cmd.Stderr = &log
	h.check(start())
	h.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM) // a background job may have been started ignoring SIGINT
		defer time.AfterFunc(30*time.Second, func() { _ = cmd.Process.Kill() }).Stop()
		_ = cmd.Wait()
		if h.Failed() {
			h.Logf("the log of %q:\n%s", cmd.Args[:3], &log)
		}
	})
}

// serveJupyter starts Jupyter Server, or JupyterLab, on loopback.
func (h home) serveJupyter(module string, flags ...string) jupyterclient.Server {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	h.check(err)
	port := free.Addr().(*net.TCPAddr).Port
	h.check(free.Close())
	cmd := h.command(h.python, append([]string{
		"-m", module, "-y", "--allow-root", "--no-browser", "--ip=127.0.0.1", fmt.Sprint("--port=", port),
		"--ServerApp.port_retries=0", "--IdentityProvider.token=front",
	}, flags...)...)
	h.start(cmd, cmd.Start)
	server := jupyterclient.Server{URL: fmt.Sprintf("http://127.0.0.1:%d/", port), Token: "front"}
	h.eventually("Jupyter Server's answer", func() string {
		r, _ := server.Do("GET", "api", nil)
		return string(r.Body)
	}, "version")
	return server
}

// serveGateway starts "walkbook serve", and returns the flags that make Jupyter use it for its kernels.
func (h home) serveGateway() []string {
	var gateway jupyterclient.Server
	cmd := h.command(h.walkbook, "serve", "--no-browser", "--port", "0")
	h.start(cmd, func() (err error) {
		gateway, err = jupyterclient.Launch(cmd)
		return err
	})
	return []string{"--gateway-url=" + gateway.URL, "--GatewayClient.auth_token=" + gateway.Token}
}
