package project

import (
	"debug/buildinfo"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/internal/testenv"
)

const module = "github.com/walkbook/walkbook"

func goCommand(t *testing.T, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stderr = testenv.Root(t), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return string(out)
}

func TestBtdwAloneLinksNoInterpreterOrPlots(t *testing.T) {
	dir := t.TempDir()
	source, program := filepath.Join(dir, "main.go"), filepath.Join(dir, "main.exe")
	check(t, os.WriteFile(source, []byte(`package main

import "`+module+`/btdw"

func main() { println(btdw.Load("edges.csv")) }
`), 0o666))
	goCommand(t, "build", "-ldflags=-s -w", "-o", program, source)
	linked := must(buildinfo.ReadFile(program)).String()
	if !strings.Contains(linked, "gonum.org/v1/gonum") {
		t.Fatalf("the list of linked modules lacks even gonum:\n%s", linked)
	}
	for _, unwanted := range []string{"yaegi", "gonum.org/v1/plot", "go-fonts", "websocket", "zmq4"} {
		if strings.Contains(linked, unwanted) {
			t.Errorf("a program that imports only btdw links %s:\n%s", unwanted, linked)
		}
	}
}

// Each list reads downwards: no folder imports, even in its tests, one that stands above it in the same list.
// A package belongs to the longest folder of a list that holds it.
var layers = [][]string{
	{"tools", "kernel", "stdlib", "btdw", "notebooks", "internal"},
	{"kernel/cli", "kernel/server", "kernel/internal/notebook", "kernel", "kernel/internal/interp"},
	{interp + "check", interp + "lower", interp + "fast", interp + "ir", interp + "vm", interp + "rtype"},
	{interp + "check", interp + "host", interp + "ir"},
}

const interp = "kernel/internal/interp/"

// floor returns the place of a package in a list of layers, or -1.
func floor(list []string, importPath string) int {
	best := -1
	for i, folder := range list {
		inside := strings.HasPrefix(importPath+"/", module+"/"+folder+"/")
		if inside && (best < 0 || len(folder) > len(list[best])) {
			best = i
		}
	}
	return best
}

func TestImportsPointDownwards(t *testing.T) {
	const format = `{{.ImportPath}} {{join .Imports " "}} {{join .TestImports " "}} {{join .XTestImports " "}}`
	for line := range strings.Lines(goCommand(t, "list", "-f", format, "./...")) {
		paths := strings.Fields(line)
		importer := paths[0]
		// The conformance suites try the interpreter as users meet it, through the kernel.
		if strings.HasSuffix(importer, "/conformance") {
			continue
		}
		for _, list := range layers {
			for _, imported := range paths[1:] {
				if to := floor(list, imported); to >= 0 && to < floor(list, importer) {
					t.Errorf("%s imports %s, which stands above it", importer, imported)
				}
			}
		}
	}
}

func TestLayersKnowNothingOfTheirUsers(t *testing.T) {
	for folder, unwanted := range map[string][]string{
		"stdlib/...":                        {"yaegi"},
		"kernel":                            {"websocket", "zmq4"},
		interp + "check":                    {"yaegi", interp + "lower", interp + "fast"},
		"kernel/internal/notebook/nbformat": {module + "/kernel/internal/interp"},
	} {
		for imported := range strings.FieldsSeq(goCommand(t, "list", "-deps", "./"+folder)) {
			if slices.ContainsFunc(unwanted, func(part string) bool { return strings.Contains(imported, part) }) {
				t.Errorf("%s depends on %s", folder, imported)
			}
		}
	}
}
