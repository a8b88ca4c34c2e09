package conformance

import (
	"context"
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/walkbook/walkbook/internal/testenv"
)

const marker = "<<main returned>>"

var excludedImport = regexp.MustCompile(`^"(unsafe|reflect|runtime|syscall|os/exec|testing|go)[/"]`)

var slow = flag.Bool("slow", false, "run the Go distribution's lengthy programs too, which otherwise count as failures")

// lengthy holds the programs that take an interpreter minutes.
var lengthy = map[string]bool{"copy.go": true, "divmod.go": true, "ken/divconst.go": true, "ken/modconst.go": true}

// endsItself holds the programs whose main succeeds by calling os.Exit.
var endsItself = map[string]bool{"string_lit.go": true, "switch.go": true}

// A goTest is one of the Go distribution's "// run" programs.
type goTest struct {
	name   string
	source string // prints the marker once its own main has returned
	want   string // standard output and error together
}

// TestGoDistribution runs the Go distribution's test programs with "walkbook run". At least 95% must pass,
// and none may succeed with the wrong output. With -v it says why each of the others fails.
func TestGoDistribution(t *testing.T) {
	if testing.Short() {
		t.Skip("runs some 140 programs")
	}
	binary := testenv.Binary(t)
	tests := goTests(t, ".", "ken", "chan", "interface")
	ran, passed := 0, 0
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			ran++
			limit := 2 * time.Minute
			if lengthy[test.name] {
				if limit = time.Hour; !*slow {
					t.Skip("does not pass without -slow")
				}
			}
			ctx, cancel := context.WithTimeout(t.Context(), limit)
			defer cancel()
			cmd := exec.CommandContext(ctx, binary, "run", filepath.Base(test.name))
			cmd.Dir = t.TempDir()
			writeFile(t, filepath.Join(cmd.Dir, filepath.Base(test.name)), test.source)
			out, err := cmd.CombinedOutput()
			got, want := string(out), test.want
			switch {
			case err != nil:
				t.Skipf("does not pass: %v\n%.600s", err, got)
			case got != want:
				t.Errorf("exits 0 with the wrong output: %.600s", firstDifference(got, want))
			default:
				passed++
			}
		})
	}
	t.Logf("%d of %d programs pass", passed, ran)
	if len(tests) < 100 || 100*passed < 95*ran {
		t.Errorf("only %d of %d programs pass", passed, ran)
	}
}

// goTests reads the programs that need no arguments, build tags or excluded packages.
func goTests(t *testing.T, folders ...string) (tests []goTest) {
	t.Helper()
	goroot, err := exec.Command(testenv.Program(t, "go"), "env", "GOROOT").Output()
	if err != nil {
		t.Fatal(err)
	}
	root := filepath.Join(strings.TrimSpace(string(goroot)), "test")
	for _, folder := range folders {
		files, _ := filepath.Glob(filepath.Join(root, folder, "*.go"))
		if files == nil {
			testenv.Missing(t, "the Go distribution's test folder")
		}
		for _, path := range files {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			source := string(data)
			if !strings.HasPrefix(source, "// run\n") || strings.Contains(source, "\n//go:build") {
				continue
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, source, 0)
			if err != nil {
				t.Fatal(err)
			}
			if slices.ContainsFunc(file.Imports, func(s *ast.ImportSpec) bool { return excludedImport.MatchString(s.Path.Value) }) {
				continue
			}
			for _, decl := range file.Decls {
				if f, ok := decl.(*ast.FuncDecl); ok && f.Name.Name == "main" && f.Recv == nil {
					at := int(f.Name.End() - file.FileStart)
					source = source[:at] + "Proper" + source[at:] + "\nfunc main() { mainProper(); print(\"" + marker + "\") }\n"
				}
			}
			want, _ := os.ReadFile(strings.TrimSuffix(path, ".go") + ".out") // most have none, and print nothing
			if !endsItself[filepath.Base(path)] {
				want = append(want, marker...)
			}
			tests = append(tests, goTest{filepath.ToSlash(filepath.Join(folder, filepath.Base(path))), source, string(want)})
		}
	}
	return tests
}
