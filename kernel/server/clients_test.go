package server_test

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/walkbook/walkbook/internal/jupyterclient"
	"github.com/walkbook/walkbook/internal/testenv"
	"github.com/walkbook/walkbook/kernel/server"
)

func TestJupyterLabServices(t *testing.T) {
	node := testenv.Program(t, "node")
	if _, err := os.Stat("testdata/services/node_modules"); err != nil {
		testenv.Missing(t, `"npm ci" in kernel/server/testdata/services`)
	}
	for _, framing := range []string{"binary", "json"} {
		t.Run(framing, func(t *testing.T) {
			s := newSite(t, server.Options{})
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			if out, err := exec.CommandContext(ctx, node, "testdata/services/drive.js", s.URL, s.Token, framing).CombinedOutput(); err != nil {
				t.Errorf("%v\n%s", err, out)
			}
		})
	}
}

func TestJupyterServerUsesUsAsItsGateway(t *testing.T) {
	python := testenv.Python(t, "jupyter_server")
	gateway := newSite(t, server.Options{})
	gateway.write("study/a.txt", "")

	free := check(net.Listen("tcp", "127.0.0.1:0"))
	port, home := free.Addr().(*net.TCPAddr).Port, t.TempDir()
	_ = free.Close()
	cmd := exec.Command(python, "-m", "jupyter_server", "--allow-root", "--no-browser", "--ip=127.0.0.1", fmt.Sprint("--port=", port),
		"--ServerApp.port_retries=0", "--ServerApp.token=front", "--ServerApp.root_dir="+gateway.dir,
		"--gateway-url="+gateway.URL, "--GatewayClient.auth_token="+gateway.Token)
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + home} // it logs its environment
	var log strings.Builder
	cmd.Stderr = &log
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() {
		_, _ = cmd.Process.Kill(), cmd.Wait()
		if t.Failed() || strings.Contains(log.String(), "Traceback") {
			t.Error("Jupyter Server's log:\n", log.String())
		}
	}()
	front := &site{jupyterclient.Server{URL: fmt.Sprintf("http://127.0.0.1:%d/", port), Token: "front"}, t, gateway.dir}
	eventually(t, "Jupyter Server started", func() bool {
		_, err := front.Do("GET", "api", nil)
		return err == nil
	})

	contains(t, "the kernelspecs", string(front.want(200, "GET", "api/kernelspecs", nil).Body), "Go (Walkbook)")
	front.want(200, "GET", "kernelspecs/walkbook/logo-svg.svg", nil)
	session := front.want(201, "POST", "api/sessions", object{"path": "study/a.ipynb", "type": "notebook", "kernel": object{"name": "walkbook"}}).Object()
	c := front.open(session["kernel"].(object)["id"].(string), "tab", "")
	check(c.Next()) // Jupyter Server drops what it is sent before its own websocket to us is under way
	equal(t, "the folder", c.prints("x := 1; fmt.Println(must(os.Getwd()))"), filepath.Join(gateway.dir, "study"))
	equal(t, "kernels", len(front.want(200, "GET", "api/kernels", nil).List()), 1)

	running := check(c.Submit("for {}"))
	c.until("execute_input")
	front.want(204, "POST", "api/kernels/"+c.kernel+"/interrupt", nil)
	equal(t, "the interrupted cell", c.await(running).Reply()["ename"], "Interrupted")
	front.want(200, "POST", "api/kernels/"+c.kernel+"/restart", nil)
	equal(t, "a variable after a restart", c.run("x").Reply()["ename"], "CompileError")
	_ = c.Close()
	front.want(204, "DELETE", "api/sessions/"+session["id"].(string), nil)
	equal(t, "kernels left", len(gateway.want(200, "GET", "api/kernels", nil).List()), 0)
}
