//go:build unix

package server_test

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/walkbook/walkbook/internal/testenv"
)

// running reports whether a process exists, other than as a zombie.
func running(pid string) bool {
	if stat, err := os.ReadFile("/proc/" + pid + "/stat"); err == nil {
		return !bytes.Contains(stat, []byte(") Z "))
	}
	return exec.Command("sh", "-c", "kill -0 "+pid).Run() == nil
}

func TestNoChildOutlivesTheServer(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			cmd := serveCommand(t)
			s := launch(t, cmd)
			idle, busy := s.newKernel(), s.newKernel()
			pids := strings.Fields(idle.prints("fmt.Println(os.Getpid())") + " " + busy.prints(`import "os/exec"
				sleeper := exec.Command("sleep", "300")
				sleeper.Start()
				fmt.Println(os.Getpid(), sleeper.Process.Pid)`))
			check(busy.Submit("for {}"))
			busy.until("execute_input")
			equal(t, "the signal", cmd.Process.Signal(signal), nil)
			equal(t, "a clean exit", cmd.Wait() == nil, signal != syscall.SIGKILL)
			equal(t, "processes", len(pids), 3)
			for _, pid := range pids {
				eventually(t, "process "+pid+" ended", func() bool { return !running(pid) })
			}
		})
	}
}

func TestKernelsDoNotInheritTheToken(t *testing.T) {
	const token = "a-token-of-some-length"
	cmd := serveCommand(t)
	cmd.Env = append(os.Environ(), "WALKBOOK_TOKEN="+token, "LINK=http://localhost/?token="+token, "MINE=kept")
	s := launch(t, cmd)
	equal(t, "the token", s.Token, token)
	seen := s.newKernel().prints("fmt.Println(os.Environ(), os.Args)")
	contains(t, "the environment", seen, "MINE=kept")
	equal(t, "a secret in the kernel", strings.Contains(seen, token) || strings.Contains(seen, "WALKBOOK_CHILD"), false)
}

func TestServedFolderConfiguresNothing(t *testing.T) {
	cmd := serveCommand(t)
	folder := &site{t: t, dir: cmd.Dir}
	folder.write(".env", "WALKBOOK_TOKEN=planted\nPLANTED=yes\n")
	folder.write("jupyter_server_config.json", `{"ServerApp": {"token": "planted"}}`)
	folder.write("kernels/walkbook/kernel.json", `{"argv": ["touch", "ran"]}`)
	folder.write("init.go", `package main; import "os"; func init() { os.WriteFile("ran", nil, 0o666) }`)
	s := launch(t, cmd)
	s.stranger().want(403, "GET", "api/kernels?token=planted", nil)
	equal(t, "the kernel's environment", s.newKernel().prints(`fmt.Println(os.Getenv("PLANTED"))`), "")
	equal(t, "the folder", s.list(""), "init.go jupyter_server_config.json kernels")
}

func TestKernelsOwnOutputIsHarmless(t *testing.T) {
	c := launch(t, serveCommand(t)).newKernel()
	c.prints(`import "os/exec"`)
	equal(t, "the cell", c.prints(`for _, name := range []string{"/dev/fd/1", "/dev/fd/2"} { os.WriteFile(name, []byte("\xff\x00noise\n"), 0) }; fmt.Println("well")`), "well")
	// Go answers SIGABRT as it does a fatal error, with a report on descriptor 2.
	reply := c.run(`exec.Command("sh", "-c", "kill -ABRT $PPID").Run(); time.Sleep(time.Minute)`).Reply()
	contains(t, "the cause", reply["evalue"], "SIGABRT: abort")
	equal(t, "stacks in the cause", strings.Contains(reply["evalue"].(string), "goroutine"), false)
}

func TestFullDiskLeavesTheOldFile(t *testing.T) {
	cmd := serveCommand(t)
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", `ulimit -f 64; exec "$@"`, "sh"}, cmd.Args...)
	s := launch(t, cmd)
	version := s.want(201, "PUT", "api/contents/a.ipynb", notebookOf("kept")).Header.Get("ETag")
	before := s.read("a.ipynb")
	r := s.want(507, "PUT", "api/contents/a.ipynb", notebookOf(strings.Repeat("x", 1<<20)), "If-Match", version)
	contains(t, "the error", r.Object()["message"], "no room")
	equal(t, "the file", s.read("a.ipynb"), before)
	equal(t, "files", len(check(os.ReadDir(s.dir))), 1)
}

func TestKillInMidSaveLeavesAWholeFile(t *testing.T) {
	cmd := serveCommand(t)
	s := launch(t, cmd)
	const size = 4 << 20
	s.write("a.txt", strings.Repeat("a", size))
	go func() {
		for err := error(nil); err == nil; {
			_, err = s.Do("PUT", "api/contents/a.txt", textFile(strings.Repeat("b", size)), "If-Match", "*")
		}
	}()
	for len(check(os.ReadDir(s.dir))) == 1 && check(os.Stat(filepath.Join(s.dir, "a.txt"))).Size() == size {
		// Spin until a save is under way.
	}
	_, _ = cmd.Process.Kill(), cmd.Wait()
	text := s.read("a.txt")
	equal(t, "bytes of one version", max(strings.Count(text, "a"), strings.Count(text, "b")), size)
}

func TestServeRefusesUnsafeFlags(t *testing.T) {
	for flags, want := range map[string]string{
		"--ip 0.0.0.0": "--tls-cert", "--token=": "cannot be empty", "--tls-cert c.pem": "tls-key", "--ip there": "--ip takes",
		"--memory-limit 5": "at least 64M", "--port 70000": "65535", "--base-url ftp://x": "base URL", "missing": "cannot serve the folder",
	} {
		out, err := serveCommand(t, strings.Fields(flags)...).CombinedOutput()
		equal(t, flags+" failed", err != nil, true)
		contains(t, flags, string(out), want)
	}
}

func TestTLS(t *testing.T) {
	donor := httptest.NewTLSServer(http.NotFoundHandler()) // for its certificate, and a client that trusts it
	defer donor.Close()
	pair, file := donor.TLS.Certificates[0], filepath.Join(t.TempDir(), "pair.pem")
	both := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: pair.Certificate[0]}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: check(x509.MarshalPKCS8PrivateKey(pair.PrivateKey))})...)
	equal(t, "writing the pair", os.WriteFile(file, both, 0o600), nil)
	s := launch(t, serveCommand(t, "--tls-cert", file, "--tls-key", file))
	request := check(http.NewRequest("GET", s.URL+"?token="+s.Token, nil))
	request.Host = pair.Leaf.DNSNames[0]
	r := check(donor.Client().Do(request))
	defer func() { _ = r.Body.Close() }()
	equal(t, "the answer", fmt.Sprint(r.StatusCode, r.Cookies()[0].Secure, r.TLS.Version >= tls.VersionTLS12), "200 true true")
}

func TestBareCommandOpensABrowserWithoutShowingTheToken(t *testing.T) {
	cmd := exec.Command(testenv.Binary(t), "--port", "0")
	browser := filepath.Join(t.TempDir(), "browser")
	equal(t, "writing a browser", os.WriteFile(browser, []byte("#!/bin/sh\necho \"$1\" > opened\n"), 0o700), nil)
	cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "BROWSER="+browser)
	s := launch(t, cmd)
	contains(t, "the address", s.URL, "http://127.0.0.1:")
	eventually(t, "a browser opened", func() bool { return s.read("opened") != "" })
	opened := strings.TrimPrefix(strings.TrimSpace(s.read("opened")), s.URL)
	equal(t, "the token on a command line", strings.Contains(opened, s.Token), false)
	s.stranger().want(200, "GET", opened, nil)
	s.stranger().want(403, "GET", opened, nil)
	equal(t, "the served folder", s.list(""), "opened")
}
