package conformance

import (
	"flag"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/internal/testenv"
	"github.com/walkbook/walkbook/kernel/internal/interp/enginetest"
)

var slow = flag.Bool("slow", false, "also run the programs that testdata/exceptions.txt calls slow")

// marker is printed once a program's own main has returned, so that stopping early cannot pass.
const marker = "<<main returned>>"

// Exceptions are one program's lines of testdata/exceptions.txt, which explains the kinds. Each has its reason.
type exceptions map[string]string

func readExceptions(t *testing.T) map[string]exceptions {
	t.Helper()
	text, err := os.ReadFile("testdata/exceptions.txt")
	if err != nil {
		t.Fatal(err)
	}
	all := map[string]exceptions{}
	for line := range strings.Lines(string(text)) {
		words := strings.Fields(line)
		if len(words) < 2 || words[0] == "#" {
			continue
		}
		kind, name := words[0], words[1]
		if all[name] == nil {
			all[name] = exceptions{}
		}
		all[name][kind] = strings.Join(words[2:], " ")
	}
	return all
}

func (e exceptions) has(kind string) bool {
	_, ok := e[kind]
	return ok
}

// judge runs a program that may have exceptions. try returns what is wrong with the result, or "".
func (e exceptions) judge(t *testing.T, engine string, try func(limit time.Duration) string) {
	t.Helper()
	if e.has("races") && enginetest.DetectsRaces() {
		t.Skip("it has a data race when compiled too")
	}
	limit := 3 * time.Minute
	if e.has("slow") || e.has("heavy") && (engine == enginetest.Yaegi || enginetest.DetectsRaces() || *enginetest.Collect) {
		if !*slow {
			t.Skip("runs only with -slow")
		}
		limit = 2 * time.Hour
	}
	switch fault := try(limit); {
	case e.has("differs") && fault == "":
		t.Error("it passes: take it out of testdata/exceptions.txt")
	case e.has("differs") && !strings.Contains(fault, "internal error") && !strings.Contains(fault, "[running]"):
		t.Skip(e["differs"])
	case fault != "":
		t.Errorf("%.1200s", fault)
	}
}

// A goTest is one of the Go distribution's "// run" programs.
type goTest struct {
	name   string
	source string // prints the marker
	want   string // standard output and error together, before the marker
}

// TestGoDistribution runs all of the Go distribution's "// run" programs that keep to what cells support.
// Each must end well and print what Go prints, unless testdata/exceptions.txt names it.
func TestGoDistribution(t *testing.T) {
	if testing.Short() {
		t.Skip("runs some 700 programs")
	}
	if isLaterGo {
		t.Skip("this distribution's programs are not in the language of cells, " + catalogue.Language)
	}
	tests, exceptions := goTests(t), readExceptions(t)
	if len(tests) < 600 {
		t.Fatalf("found only %d programs", len(tests))
	}
	enginetest.Each(t, func(t *testing.T, engine string) {
		for _, test := range tests {
			t.Run(test.name, func(t *testing.T) {
				e := exceptions[test.name]
				want := test.want + marker
				if e.has("exits") {
					want = test.want
				}
				e.judge(t, engine, func(limit time.Duration) string {
					out, err := runner(t, test.source, t.TempDir(), limit).CombinedOutput()
					if err != nil {
						return err.Error() + "\n" + string(out)
					}
					if string(out) != want {
						return "it exits 0 with the wrong output, at " + firstDifference(string(out), want)
					}
					return ""
				})
			})
		}
	})
}

// goTests reads the programs that need no arguments, and are meant for this system.
func goTests(t *testing.T) (tests []goTest) {
	t.Helper()
	goroot, err := exec.Command(testenv.Program(t, "go"), "env", "GOROOT").Output()
	if err != nil {
		t.Fatal(err)
	}
	root := filepath.Join(strings.TrimSpace(string(goroot)), "test")
	for _, folder := range []string{".", "abi", "chan", "fixedbugs", "interface", "ken", "typeparam", "typeparam/mdempsky"} {
		files, _ := filepath.Glob(filepath.Join(root, folder, "*.go"))
		if files == nil {
			testenv.Missing(t, "the Go distribution's test folder")
		}
		for _, path := range files {
			if source := runnable(t, path); source != "" {
				want, _ := os.ReadFile(strings.TrimSuffix(path, ".go") + ".out") // most have none, and print nothing
				tests = append(tests, goTest{filepath.ToSlash(filepath.Join(folder, filepath.Base(path))), source, string(want)})
			}
		}
	}
	return tests
}

// runnable returns the program in a file, made to print the marker, or "" if it is not one for cells.
func runnable(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	source := string(data)
	if !strings.HasPrefix(source, "// run\n") {
		return ""
	}
	file, err := parser.ParseFile(token.NewFileSet(), path, source, 0)
	if err != nil {
		t.Fatal(err)
	}
	isForThisSystem, _ := build.Default.MatchFile(filepath.Split(path))
	testsTheToolchain := strings.Contains(source, `"os/exec"`) // it runs the compiler or the linker on other files
	if !isForThisSystem || testsTheToolchain || !isSupported(file) {
		return ""
	}
	for _, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && f.Name.Name == "main" && f.Recv == nil {
			clause, name := file.Name.End()-file.FileStart, f.Name.End()-file.FileStart
			return source[:clause] + `; import marking "fmt"` + source[clause:name] + "Proper" + source[name:] +
				"\nfunc main() { mainProper(); marking.Print(`" + marker + "`) }\n"
		}
	}
	return ""
}
