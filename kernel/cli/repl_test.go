package cli_test

import (
	"os"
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
	for _, word := range []string{"exit", "quit()"} {
		d.expect(0, "", word+"\npanic(1)\n", "repl")
	}
	got := d.expect(0, "", "help\nhelp(strings.ToUpper)\nexit := 7\nexit\nfunc help() string { return `mine` }\nhelp()\n", "repl")
	if !strings.Contains(got, "Ctrl-R") || !strings.Contains(got, "func strings.ToUpper") || !strings.HasSuffix(got, "7\nmine\n") {
		t.Errorf("printed %q", got)
	}
}

func TestREPLOnATerminal(t *testing.T) {
	d := newDesk(t)
	program, socket := testenv.Program(t, "tmux"), filepath.Join(d.dir, "s")
	tmux := func(args ...string) string {
		t.Helper()
		out, err := exec.Command(program, append([]string{"-S", socket, "-u", "-f", "/dev/null"}, args...)...).CombinedOutput()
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
	tmux("new-session", "-d", "-c", d.dir, "-x", "100", "-y", "20", "-e", "WALKBOOK_HISTORY="+filepath.Join(d.dir, "history"),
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
	press("Leave.\n>>>", "help", "Enter")
	const greeting = "second\nWalkbook. Type help for the keys, ?name to explain a name, and exit to leave.\n"
	press(greeting+">>>", "exit", "Enter")

	// The next session recalls whole entries, and leaves no trace of those that it passes.
	const pasted = ">>> if θ > 0 {\n...     θ++\n... }\n... θ"
	press(greeting+">>> ?strings.ToUpper", "Up", "Up", "Up")
	press(greeting+pasted, "Up")
	press(greeting+`>>> input("name?")`, "Up")
	press(greeting+">>> θ := 2 * 3\nsearch: θ :", "C-r", "θ :")
	press(greeting+">>> θ := 2 * 3\n>>>", "Enter")
	press(pasted+"\nsearch: ++", "C-r", "++")
	press("...     θ++; θ *= 2\n... }\n... θ\n14\n>>>", "End", "; θ *= 2", "Enter")

	// Long lines wrap, an entry may be taller than the screen, and a goroutine prints above it.
	press("\n"+strings.Repeat("東", 13)+`")`, `len("`+strings.Repeat("東", 58)+`")`)
	press("\n"+strings.Repeat("東", 12)+"\")\n171\n>>>", "Left", "Left", "BSpace", "Enter")
	tmux("set-buffer", "n := 0\n"+strings.Repeat("n++\n", 40)+"n")
	tmux("paste-buffer", "-p")
	press("... n++\n... n\n40\n>>>", "Enter")
	press("}()\n>>> 1 +", `go func() { for { if _, err := os.Stat("go"); err == nil { break } }; fmt.Print("late") }()`, "Enter", "1 +")
	if err := os.WriteFile(filepath.Join(d.dir, "go"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	press("}()\nlate\n>>> 1 + 2", " 2")
}
