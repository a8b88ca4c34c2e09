package cli_test

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/walkbook/walkbook/internal/testenv"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/notebooks"
)

// A desk is a scratch folder in which walkbook runs with no Go toolchain.
type desk struct {
	*testing.T
	dir, binary string
}

func newDesk(t *testing.T) desk { return desk{t, t.TempDir(), testenv.Binary(t)} }

func (d desk) write(name, text string) {
	d.Helper()
	path := filepath.Join(d.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		d.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o777); err != nil {
		d.Fatal(err)
	}
}

func (d desk) read(name string) string {
	d.Helper()
	data, err := os.ReadFile(filepath.Join(d.dir, name))
	if err != nil {
		d.Fatal(err)
	}
	return string(data)
}

// writeNotebook saves code cells. One that starts with "[tag] " has that tag.
func (d desk) writeNotebook(name string, sources ...string) {
	d.Helper()
	nb := nbformat.New()
	for _, source := range sources {
		cell := &nbformat.Cell{Type: nbformat.Code, Source: source, Outputs: []nbformat.Output{{Type: nbformat.Stream, Name: "stdout", Text: "stale"}}}
		if tag, rest, ok := strings.Cut(source, "] "); ok && source[0] == '[' {
			cell.Source, cell.Metadata = rest, map[string]any{"tags": []string{tag[1:]}}
		}
		nb.Cells = append(nb.Cells, cell)
	}
	data, err := nb.Marshal()
	if err != nil {
		d.Fatal(err)
	}
	d.write(name, string(data))
}

func (d desk) readNotebook(name string) *nbformat.Notebook {
	d.Helper()
	nb, err := nbformat.Parse([]byte(d.read(name)))
	if err != nil {
		d.Fatal(err)
	}
	return nb
}

func (d desk) command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(d.Context(), d.binary, args...)
	cmd.Dir, cmd.Env = d.dir, []string{"PATH=", "HOME=" + d.dir, "GOROOT=" + d.dir}
	return cmd
}

// expect runs a command line, and checks its exit code and that standard error holds message, or else is empty.
func (d desk) expect(code int, message, stdin, line string) (stdout string) {
	d.Helper()
	var out, messages bytes.Buffer
	cmd := d.command(strings.Fields(line)...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(stdin), &out, &messages
	_ = cmd.Run()
	if got := cmd.ProcessState.ExitCode(); got != code || !strings.Contains(messages.String(), message) || message == "" && messages.Len() > 0 {
		d.Errorf("walkbook %s\nexits %d with %q\n want %d with %q", line, got, &messages, code, message)
	}
	return out.String()
}

func TestRunScripts(t *testing.T) {
	for _, c := range []struct {
		name, source, args, stdin string
		stdout, message           string
		code                      int
	}{
		{name: "last value", source: "fmt.Print(1)\n6 * 7", stdout: "1\n42\n"},
		{name: "program", source: "package main\nimport \"fmt\"\nfunc main() { fmt.Println(n) }\nvar n = 3", stdout: "3\n"},
		{name: "byte order mark", source: "\ufeff#!/usr/bin/env walkbook\r\nfmt.Println(1)\r\n", stdout: "1\n"},
		{name: "carriage returns", source: "// %%\r1\r// %%\r2\r", stdout: "1\n2\n"},
		{name: "empty"},
		{name: "streams", source: `fmt.Println("result"); println("note")`, stdout: "result\n", message: "note"},
		{name: "bytes", source: `os.Stdout.Write([]byte{0xff, 0, 0xe2}); _ = 0`, stdout: "\xff\x00\xe2"},
		{name: "arguments", source: "fmt.Println(os.Args)", args: "--timeout 1m a -o b", stdout: "[s.go a -o b]\n"},
		{name: "after dashes", source: "fmt.Println(os.Args)", args: "-- --timeout --help", stdout: "[s.go --timeout --help]\n"},
		{name: "flags", source: "n := flag.Int(\"n\", 0, \"\")\nflag.Parse()\nfmt.Println(*n, flag.Args())", args: "-n 3 x", stdout: "3 [x]\n"},
		{name: "input", source: "fmt.Println(len(must(io.ReadAll(os.Stdin))))", stdin: "a\r\nb", stdout: "4\n"},
		{name: "live output", source: "o := display.Live(1)\no.Update(2)\ndisplay.Progress(\"p\", 2).Done()", stdout: "2\n"},
		{name: "error", source: `must(os.Open("absent"))`, message: "absent", code: 1},
		{name: "panic", source: "#!/bin/walkbook\nfmt.Println(1)\npanic(2)", stdout: "1\n", message: "s.go:3", code: 1},
		{name: "type error", source: "fmt.Println(1)\nvar n int = \"\"", message: "s.go:2:13", code: 3},
		{name: "exit", source: "fmt.Println(1)\nos.Exit(7)", stdout: "1\n", code: 7},
		{name: "exit 0", source: "os.Exit(0)\nfmt.Println(1)"},
		{name: "fatal", source: `log.Fatal("no more")`, message: "no more", code: 1},
		{name: "time limit", source: "for {}", args: "--timeout=200ms", message: "time limit of 200ms", code: 124},
		{name: "cells", source: "#!/bin/walkbook\nx := 1\n// %%\nx\n// %% [markdown]\n// prose\n//%% a title\nx := `\n// %%`\nlen(x)", stdout: "1\n6\n"},
		{name: "error in a cell", source: "// %%\r\n1\r\n\r\n// %%\r\n\r\nnope", stdout: "1\n", message: "s.go:6:1", code: 3},
		{name: "parameters", source: "// %% tags=[\"parameters\"]\nn := 1\n// %%\nn", args: "--set n=5", stdout: "5\n"},
		{name: "program with marks", source: "package main\n// %%\nfunc main() { f() }\n// %%\nfunc f() { println(1) }", message: "1"},
		{name: "joined cells", source: "x := 1\nx\n\nx := \"ab\"\n\nif true {\n\n\tx += x\n}\nlen(x)\n\nnope", stdout: "1\n4\n", message: "s.go:12:1", code: 3},
		{name: "no joined cells", source: "fmt.Println(1)\n\nnope", message: "s.go:3:1", code: 3},
		{name: "unused value", source: "fmt.Println(1)\n\nx := 1\nx == 2\nfmt.Println(x)", message: "s.go:4:1", code: 3},
		{name: "control", source: "x := display.Slider(\"θ\", 0, 1, 0.5)\ndisplay.Live(func() any { return 2 * x.Value() }, x)\nx.Set(1)", stdout: "θ = 1\n2\n"},
		{name: "failed drawing", source: `display.Live(func() any { return must(os.Open("absent")) })`, message: "absent", code: 1},
		{name: "set", args: "--set a=1", message: "--set is for notebooks", code: 2},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := newDesk(t)
			d.write("s.go", c.source)
			if got := d.expect(c.code, c.message, c.stdin, "run s.go "+c.args); got != c.stdout {
				t.Errorf("printed %q, want %q", got, c.stdout)
			}
		})
	}
}

func TestRunStandardInput(t *testing.T) {
	d := newDesk(t)
	d.writeNotebook("n.ipynb", "1 + 1")
	for _, source := range []string{"1 + 1", d.read("n.ipynb")} {
		if got := d.expect(0, "", source, "run -"); got != "2\n" {
			t.Errorf("printed %q", got)
		}
	}
}

func TestRunRefusesBeforeStarting(t *testing.T) {
	d := newDesk(t)
	d.writeNotebook("n.ipynb", `fmt.Println("started")`, "[parameters] alpha := 0.5")
	d.writeNotebook("plain.ipynb", `fmt.Println("started")`)
	d.write("py.ipynb", strings.ReplaceAll(d.read("n.ipynb"), `"language": "go"`, `"language": "python"`))
	d.write("cut.ipynb", d.read("n.ipynb")[:50])
	for line, message := range map[string]string{
		"run":                           "needs a file",
		"rum":                           "rum",
		"run absent.go":                 "absent.go",
		"run n.ipynb --timout 1s":       "unknown flag",
		"run n.ipynb --timeout 5":       "missing unit",
		"run n.ipynb plain.ipynb":       "one file",
		"run n.ipynb -o out.pdf":        ".ipynb, .html or .go",
		"run n.ipynb -o no/out.ipynb":   "no folder no",
		"run n.ipynb --set alfa=1":      `no parameter "alfa": the notebook has [alpha]`,
		"run n.ipynb --set alpha":       "NAME=VALUE",
		"run plain.ipynb --set alpha=1": `no cell tagged "parameters"`,
		"run py.ipynb":                  "python notebook",
		"run cut.ipynb":                 "cut short",
	} {
		if got := d.expect(2, message, "", line); got != "" {
			t.Errorf("walkbook %s printed %q", line, got)
		}
	}
}

func TestRunSetsParameters(t *testing.T) {
	d := newDesk(t)
	d.writeNotebook("n.ipynb",
		"type Mode string",
		"[parameters] alpha, n := 0.5, 1\nconst half = 0.5\nvar (\n\tmode Mode\n\tyears = []int{1}\n)",
		"fmt.Println(alpha/2, n, half/2, mode, years)")
	if got := d.expect(0, "", "", "run n.ipynb --set alpha=1 --set n=010 --set half=3 --set mode=a\"b --set years=2,3 -o a.ipynb"); got != "0.5 10 1.5 a\"b [2 3]\n" {
		t.Errorf("printed %q", got)
	}
	if got := d.expect(0, "", "", "run a.ipynb --set n=2 -o a.ipynb"); got != "0.25 2 0.25  [1]\n" {
		t.Errorf("with new settings, printed %q", got)
	}
	if cells := d.readNotebook("a.ipynb").Cells; len(cells) != 4 || !cells[2].HasTag("injected-parameters") || cells[2].Source != "// Parameters\nn = 2" {
		t.Errorf("wrote %s", d.read("a.ipynb"))
	}
	d.expect(2, "n has type int", "", "run n.ipynb --set n=0.5")
	d.writeNotebook("derived.ipynb", "[parameters] a := 1\nb := 2 * a")
	d.expect(0, "warning: the parameters cell itself uses a", "", "run derived.ipynb --set a=2")
}

func TestRunWritesAFailedNotebook(t *testing.T) {
	d := newDesk(t)
	d.write("sub/data.txt", "beside")
	d.writeNotebook("sub/n.ipynb", `fmt.Print(string(must(os.ReadFile("data.txt"))))`,
		"[skip-execution] panic(0)", "[raises-exception] panic(1)", `panic("halt")`, "5")
	d.expect(1, "halt", "", "run sub/n.ipynb -o out.ipynb -o out.html")
	cells := d.readNotebook("out.ipynb").Cells
	if cells[0].Outputs[0].Text != "beside" || len(cells[1].Outputs) > 0 || cells[3].Outputs[0].EName != "Panic" || len(cells[4].Outputs) > 0 {
		t.Errorf("wrote %s", d.read("out.ipynb"))
	}
	if page := d.read("out.html"); !strings.Contains(page, "beside") || strings.Contains(page, "stale") {
		t.Errorf("wrote %s", page)
	}
}

func TestRunStopsAtASignal(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send signals")
	}
	for signal, code := range map[os.Signal]int{os.Interrupt: 130, syscall.SIGTERM: 143} {
		d := newDesk(t)
		d.writeNotebook("n.ipynb", "fmt.Println(\"looping\")\nfor {}")
		cmd := d.command("run", "n.ipynb", "-o", "out.ipynb")
		out, err := cmd.StdoutPipe()
		if err != nil || cmd.Start() != nil {
			t.Fatal("cannot start walkbook", err)
		}
		bufio.NewScanner(out).Scan()
		_ = cmd.Process.Signal(signal)
		if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != code {
			t.Errorf("after %v: %v", signal, cmd.ProcessState)
		}
		if saved := d.read("out.ipynb"); !strings.Contains(saved, `"Interrupted"`) {
			t.Errorf("wrote %s", saved)
		}
	}
}

func TestShebang(t *testing.T) {
	d := newDesk(t)
	testenv.Program(t, "env")
	d.write("s", "#!/usr/bin/env walkbook\nfmt.Println(os.Args[1:])")
	cmd := exec.Command(filepath.Join(d.dir, "s"), "-o", "x", "--help")
	cmd.Env = []string{"PATH=" + filepath.Dir(d.binary)}
	if out, err := cmd.CombinedOutput(); string(out) != "[-o x --help]\n" {
		t.Errorf("printed %q: %v", out, err)
	}
}

func TestRunLondonWithoutGo(t *testing.T) {
	d := newDesk(t)
	if err := os.CopyFS(filepath.Join(d.dir, "notebooks"), notebooks.FS); err != nil {
		t.Fatal(err)
	}
	// The radii at θ = 0, 0.5 and 1, and the top station's score, come from dense solves in SciPy.
	d.expect(0, "", "", "run notebooks/london.ipynb -o out.ipynb")
	var shown strings.Builder
	plots := 0
	for _, cell := range d.readNotebook("out.ipynb").Cells {
		for _, output := range cell.Outputs {
			bundle := output.Data.Bundle()
			shown.WriteString(output.Text + string(bundle["text/plain"]))
			if bundle["image/svg+xml"] != nil {
				plots++
			}
		}
	}
	for _, want := range []string{"0.41459", "0.31729", "0.26442", "Oxford Circus", "11.8689"} {
		if !strings.Contains(shown.String(), want) {
			t.Errorf("the notebook does not show %s", want)
		}
	}
	if plots < 3 {
		t.Errorf("the notebook has %d plots", plots)
	}
	if got := d.expect(0, "", "", "run notebooks/london.ipynb --set alpha=0.2"); !strings.Contains(got, "4.7039") {
		t.Errorf("at α = 0.2, printed\n%s", got)
	}
}
