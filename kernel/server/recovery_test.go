package server_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/walkbook/walkbook/internal/jupyterclient"
	"github.com/walkbook/walkbook/kernel/server"
)

// eventually waits for a condition, for far longer than it should take.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("it never happened that %s", what)
		}
	}
}

func countTo(n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintln(&text, i)
	}
	return text.String()
}

func TestOutputWaitsForAClient(t *testing.T) {
	s := newSite(t, server.Options{})
	c := s.newKernel()
	for i, session := range []string{c.Session, "another", ""} {
		id := check(c.Submit(fmt.Sprintf(`for i := range 50 { fmt.Println(i); time.Sleep(time.Millisecond) }; os.WriteFile("done%d", []byte("y"), 0o666)`, i)))
		c.until("execute_input")
		_ = c.Close()
		eventually(t, "the cell ended", func() bool { return s.read(fmt.Sprint("done", i)) != "" })
		c = s.open(c.kernel, session, "")
		answer := c.await(id)
		equal(t, "the output", answer.Printed("stdout"), countTo(50))
		equal(t, "the reply", answer.Reply()["status"], "ok")
	}
}

func TestNoMessageIsLostOrRepeatedByADrop(t *testing.T) {
	s := newSite(t, server.Options{})
	c := s.newKernel()
	id := check(c.Submit(`for i := range 40 { display.Show(i); fmt.Println(i) }`))
	var answer jupyterclient.Answer
	for drops := 0; len(answer) == 0 || answer[len(answer)-1].Kind() != "idle"; drops++ {
		if m := check(c.Next()); m.Parent.ID == id {
			answer = append(answer, m)
		}
		if drops%3 == 2 { // with later messages already on their way
			_ = c.Close()
			c = s.open(c.kernel, c.Session, "")
		}
	}
	equal(t, "the messages", answer.Kinds(), "busy execute_input "+strings.Repeat("display_data stream ", 40)+"execute_reply idle")
	equal(t, "the output", answer.Printed("stdout"), countTo(40))

	_ = c.Close()
	replay := s.open(c.kernel, c.Session, "&after="+answer[len(answer)-4].Header.ID).await(id)
	equal(t, "a replay on request", replay.Kinds(), "stream execute_reply idle")
}

func TestRepliesGoOnlyToTheClientThatAsked(t *testing.T) {
	s := newSite(t, server.Options{})
	c := s.newKernel()
	watcher := s.open(c.kernel, "watcher", "")
	id := check(c.Submit("fmt.Println(1)"))
	var seen jupyterclient.Answer
	for !strings.HasSuffix(seen.Kinds(), "idle") {
		if m := check(watcher.Next()); m.Parent.ID == id {
			seen = append(seen, m)
		}
	}
	equal(t, "what another client sees", seen.Kinds(), "busy execute_input stream idle")
}

func TestStalledClientHoldsUpNobody(t *testing.T) {
	s := newSite(t, server.Options{})
	stalled := s.newKernel()
	c := s.open(stalled.kernel, "working", "")
	for range 4 { // far more than a socket buffers
		equal(t, "bytes", len(c.prints(`fmt.Println(strings.Repeat("x", 4<<20))`)), 4<<20)
	}
}

func TestFloodIsCutAndCanBeInterrupted(t *testing.T) {
	s := newSite(t, server.Options{})
	c := s.newKernel()
	equal(t, "a long output", c.prints(`for i := range 100000 { fmt.Println(i) }`)+"\n", countTo(100_000))
	for _, flood := range []string{`line := strings.Repeat("x", 9999); for { fmt.Println(line) }`, `for { display.Show(1) }`} {
		id := check(c.Submit(flood))
		for m := (jupyterclient.Message{}); m.Content["name"] != "stderr"; {
			m = c.until("stream")
		}
		s.want(204, "POST", "api/kernels/"+c.kernel+"/interrupt", nil)
		rest := c.await(id)
		equal(t, "the end", rest.Reply()["ename"], "Interrupted")
		contains(t, "the notice", rest.Printed("stderr"), "bytes of output were dropped")
	}
}

func TestDeathIsReportedWithItsCause(t *testing.T) {
	s := newSite(t, server.Options{MemoryLimit: 300 << 20})
	c, neighbour := s.newKernel(), s.newKernel()
	neighbour.prints("kept := 5")
	for cause, code := range map[string]string{
		"over its limit of 300 MiB": `var hoard [][]byte; for range 200 { hoard = append(hoard, make([]byte, 10<<20)) }; time.Sleep(time.Minute)`,
		"":                          `input("to be killed")`,
	} {
		pid := check(strconv.Atoi(c.prints("lost := os.Getpid(); fmt.Println(lost)")))
		dying, behind := check(c.Submit(`fmt.Println("last words"); `+code)), check(c.Submit("1"))
		equal(t, "the last words", c.until("stream").Content["text"], "last words\n")
		if cause == "" {
			c.until("input_request")
			equal(t, "killing it", check(os.FindProcess(pid)).Kill(), nil)
		}
		answer := c.await(dying)
		equal(t, "the messages", answer.Kinds(), "error execute_reply idle")
		equal(t, "the error", answer.Reply()["ename"], "KernelDied")
		contains(t, "the cause", answer.Reply()["evalue"], cause)
		equal(t, "the fields of the error output", fmt.Sprint(slices.Sorted(maps.Keys(answer[0].Content))), "[ename evalue traceback]")
		aborted := c.await(behind)
		equal(t, "the cell behind it", aborted.Kinds(), "busy execute_reply idle")
		same(t, "its reply", aborted.Reply(), `{"status":"aborted"}`)
		contains(t, "the announcement", c.until("restarting").Metadata["walkbook"].(object)["cause"], cause)
		equal(t, "a new session", c.until("starting").Header.Session != answer[0].Header.Session, true)
		contains(t, "the old variable", c.run("lost").Reply()["evalue"], "undefined")
	}
	equal(t, "the neighbour", neighbour.prints("fmt.Println(kept)"), "5")
}

func TestRestartAndShutdown(t *testing.T) {
	s := newSite(t, server.Options{})
	c := s.newKernel()
	url := "api/kernels/" + c.kernel
	c.prints("x := 1")
	running := check(c.Submit("for {}"))
	c.until("execute_input")
	equal(t, "the model", s.want(200, "POST", url+"/restart", nil).Object()["id"], any(c.kernel))
	equal(t, "the running cell", c.await(running).Reply()["ename"], "KernelRestarted")
	reply := c.run("x").Reply()
	equal(t, "after a restart", fmt.Sprint(reply["status"], " ", reply["execution_count"]), "error 1")

	equal(t, "the reply", c.ask("control", "shutdown_request", object{"restart": true})["restart"], true)
	equal(t, "the count of a cell sent at once", c.run("1").Reply()["execution_count"], 1.0)
	check(c.Submit("for {}"))
	equal(t, "the reply", c.ask("control", "shutdown_request", object{"restart": false})["restart"], false)
	c.until("dead")
	eventually(t, "the kernel went", func() bool { return check(s.Do("GET", url, nil)).Status == 404 })
}

func TestKernelThatCannotStartIsDead(t *testing.T) {
	s := newSite(t, server.Options{})
	s.write("study/a", "")
	id := s.want(201, "POST", "api/kernels", object{"path": "study"}).Object()["id"].(string)
	c := s.open(id, "tab", "")
	c.prints("fmt.Println(1)")
	if err := os.RemoveAll(s.dir + "/study"); err != nil {
		t.Skip("SKIPPED: this system cannot remove a process's folder")
	}
	contains(t, "the error", s.want(500, "POST", "api/kernels/"+id+"/restart", nil).Object()["message"], "study")
	c.until("dead")
	refusal := c.run("1")
	contains(t, "the answer to a cell", refusal.Reply()["evalue"], "the kernel is dead")
	equal(t, "its count", refusal.Reply()["execution_count"], nil)
	equal(t, "the fields of its error output", fmt.Sprint(slices.Sorted(maps.Keys(refusal[1].Content))), "[ename evalue traceback]")
	s.write("study/a", "")
	s.want(200, "POST", "api/kernels/"+id+"/restart", nil)
	equal(t, "a cell", c.prints("fmt.Println(2)"), "2")
}

func TestRestartFollowsARename(t *testing.T) {
	s := newSite(t, server.Options{})
	s.write("study/deep/a.ipynb", "")
	s.write("elsewhere/a", "")
	session := s.want(201, "POST", "api/sessions", object{"path": "study/deep/a.ipynb"}).Object()
	c := s.open(session["kernel"].(object)["id"].(string), "tab", "")
	restarted := func() string {
		s.want(200, "POST", "api/kernels/"+c.kernel+"/restart", nil)
		return c.prints(`fmt.Println(must(os.Getwd()), os.Getenv("JPY_SESSION_NAME"))`)
	}
	s.want(200, "PATCH", "api/contents/study", object{"path": "paper"})
	contains(t, "the folder after its parent is renamed", restarted(), filepath.Join(s.dir, "paper", "deep")+" ")
	s.want(200, "PATCH", "api/sessions/"+session["id"].(string), object{"path": "elsewhere/b.ipynb"})
	equal(t, "the folder after the notebook moves", restarted(), filepath.Join(s.dir, "elsewhere")+" elsewhere/b.ipynb")
}
