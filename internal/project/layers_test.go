package project

import (
	"debug/buildinfo"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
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

func TestImportsPointOneWay(t *testing.T) {
	for layer, above := range map[string]string{
		"btdw":          `walkbook/walkbook/(stdlib|kernel|notebooks|internal/stdlib)`,
		"stdlib/...":    `walkbook/walkbook/kernel|yaegi`,
		"kernel":        `walkbook/walkbook/.*(jupyter|server|nbformat|cli)\b|websocket|zmq4`,
		"kernel/server": `walkbook/walkbook/internal/cli`,
	} {
		for imported := range strings.FieldsSeq(goCommand(t, "list", "-deps", "./"+layer)) {
			if regexp.MustCompile(above).MatchString(imported) {
				t.Errorf("%s depends on %s", layer, imported)
			}
		}
	}
}
