package cli_test

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/walkbook/walkbook/internal/testenv"
)

func TestREPLInAPipe(t *testing.T) {
	d := newDesk(t)
	typed := "func double(n int) int {\n\n\treturn 2 * n\n}\nx := double(4)\nundefined\nname := input(\"\")\nAda\nfmt.Println(name)\nx + 1"
	if got := d.expect(1, "undefined", typed, "repl"); got != "Ada\n9\n" {
		t.Errorf("printed %q", got)
	}
	d.expect(5, "", "os.Exit(5)\npanic(1)\n", "repl")
}

func TestREPLOnATerminal(t *testing.T) {
	d := newDesk(t)
	program, socket := testenv.Program(t, "tmux"), filepath.Join(d.dir, "s")
	tmux := func(args ...string) string {
		t.Helper()
		out, err := exec.Command(program, append([]string{"-S", socket, "-f", "/dev/null"}, args...)...).CombinedOutput()
		if err != nil {
			t.Fatalf("tmux %s: %v\n%s", args, err, out)
		}
		return string(out)
	}
	// press types keys, and waits until the screen ends with want.
	press := func(want string, keys ...string) {
		t.Helper()
		tmux(append([]string{"send-keys"}, keys...)...)
		var screen string
		for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(20 * time.Millisecond) {
			if screen = strings.TrimSpace(tmux("capture-pane", "-p")); strings.HasSuffix(screen, want) {
				return
			}
		}
		t.Fatalf("after %q the screen does not end with %q:\n%s", keys, want, screen)
	}
	tmux("new-session", "-d", "-x", "100", "-y", "50", "-e", "WALKBOOK_HISTORY="+filepath.Join(d.dir, "history"),
		"sh", "-c", `trap : INT; "$0" repl; echo second; "$0" repl`, d.binary)
	defer tmux("kill-server")

	press(">>>")
	press(">>> strings.ToUpper", "strings.ToUpp", "Tab")
	press("6\n>>>", "C-c", "θ := 2 * 3", "Enter", "θ", "Enter")
	press("...", "for {", "Enter")
	press("spin", `println("sp" + "in"); for {} }`, "Enter")
	press(">>>", "C-c")
	press("name?", `input("name?")`, "Enter")
	press(">>>", "C-c")
	tmux("set-buffer", "if θ > 0 {\n\tθ++\n}\nθ")
	tmux("paste-buffer", "-p")
	press("\n7\n>>>", "Enter")
	press("func strings.ToUpper(s string) string\n\nToUpper returns s with all Unicode letters mapped to their upper case.\n>>>", "?strings.ToUpper", "Enter")
	press("second\nWalkbook. Tab completes, ?name explains, Ctrl-C interrupts and Ctrl-D leaves.\n>>>", "C-d")
	press(">>> ?strings.ToUpper", "Up")
}
