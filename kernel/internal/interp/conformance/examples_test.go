package conformance

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/doc"
	"go/format"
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
	_ "time/tzdata" // for a machine that has no time zones

	"github.com/walkbook/walkbook/internal/testenv"
	"github.com/walkbook/walkbook/kernel/internal/interp/enginetest"
)

// An example is an Example function of a built-in package, made into a program.
type example struct {
	*doc.Example
	name, source string
	dir          string // the package's
	draws        bool   // it is one of gonum/plot's, which write pictures into testdata
	drawn        string // the folder in which it did so when compiled
}

// TestExamples runs the Examples of the built-in packages of Go, gonum and gonum/plot, where they
// are installed. Each must print its "Output:" comment, and draw what it draws when compiled.
func TestExamples(t *testing.T) {
	if testing.Short() {
		t.Skip("runs some 700 programs")
	}
	examples, exceptions := findExamples(t), readExceptions(t)
	if len(examples) < 600 {
		t.Fatalf("found only %d examples", len(examples))
	}
	for _, e := range examples {
		e.draws = e.draws && !exceptions[e.name].has("varies")
	}
	drawCompiled(t, examples)
	enginetest.Each(t, func(t *testing.T, engine string) {
		for _, e := range examples {
			t.Run(e.name, func(t *testing.T) {
				exceptions[e.name].judge(t, engine, func(limit time.Duration) string { return e.try(t, limit) })
			})
		}
	})
}

// try returns what is wrong with a run of the example, or "".
func (e *example) try(t *testing.T, limit time.Duration) string {
	dir := e.newFolder(t)
	var stderr bytes.Buffer
	cmd := runner(t, e.source, dir, limit)
	cmd.Stderr = &stderr
	cmd.Env = append(cmd.Env, "TZ=America/Los_Angeles") // as in the tests of package time
	out, err := cmd.Output()
	if isLaterGo && cmd.ProcessState.ExitCode() == exitCompile && !strings.Contains(stderr.String(), "internal error") {
		t.Skipf("it is newer than the library of cells: %s", &stderr)
	}
	if err != nil {
		return fmt.Sprintf("%v\n%s", err, &stderr)
	}
	got, want := e.normal(string(out)), e.normal(e.Output)
	if got != want && (e.Output != "" || e.EmptyOutput) {
		return firstDifference(got, want)
	}
	return e.comparePictures(dir)
}

// testPackage matches the qualifier that %T prints for an example's own type.
var testPackage = regexp.MustCompile(`\w+_test\.([A-Z])`)

// normal returns output in the form in which "go test" compares it.
func (e *example) normal(output string) string {
	output = testPackage.ReplaceAllString(output, "main.$1")
	lines := strings.Split(strings.TrimSpace(output), "\n")
	if e.Unordered {
		slices.Sort(lines)
	}
	return strings.Join(lines, "\n")
}

// newFolder returns a folder to run in, with the files of the package and its testdata that the example names.
func (e *example) newFolder(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	for _, folder := range []string{".", "testdata"} {
		if folder != "." && !strings.Contains(e.source, folder) {
			continue
		}
		if err := os.MkdirAll(filepath.Join(dir, folder), 0o777); err != nil {
			t.Fatal(err)
		}
		entries, _ := os.ReadDir(filepath.Join(e.dir, folder))
		for _, entry := range entries {
			if entry.IsDir() || !strings.Contains(e.source, entry.Name()+`"`) {
				continue
			}
			data, err := os.ReadFile(filepath.Join(e.dir, folder, entry.Name()))
			if err != nil {
				t.Fatal(err)
			}
			writeFile(t, filepath.Join(dir, folder, entry.Name()), string(data))
		}
	}
	return dir
}

// drawCompiled has compiled Go run the examples that draw.
func drawCompiled(t *testing.T, examples []*example) {
	t.Helper()
	var sources, folders []string
	for _, e := range examples {
		if e.draws {
			e.drawn = e.newFolder(t)
			sources, folders = append(sources, e.source), append(folders, e.drawn)
		}
	}
	compiled(t, sources, folders...)
}

// comparePictures compares the files that the example wrote with those of compiled Go. PDF and EPS hold the time.
func (e *example) comparePictures(dir string) string {
	if !e.draws {
		return ""
	}
	pictures, _ := filepath.Glob(filepath.Join(e.drawn, "testdata", "*.[ps][nv]g"))
	for _, picture := range pictures {
		want, _ := os.ReadFile(picture)
		got, _ := os.ReadFile(filepath.Join(dir, "testdata", filepath.Base(picture)))
		if !bytes.Equal(got, want) {
			return filepath.Base(picture) + " is not what compiled Go draws"
		}
	}
	return ""
}

// withData adds to an example the variable that it takes from a file of data beside it, if there is one.
func withData(t *testing.T, source, dir string) string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(dir, "*_data_test.go"))
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		_, variable, _ := strings.Cut(string(data), "\nvar ")
		if name, _, _ := strings.Cut(variable, " "); strings.Contains(source, name+".") {
			source += "\nvar " + variable
		}
	}
	return source
}

func findExamples(t *testing.T) (examples []*example) {
	t.Helper()
	paths := slices.DeleteFunc(slices.Clone(builtIn.Paths()), func(path string) bool { return strings.Contains(path, "walkbook") })
	out, err := exec.Command(testenv.Program(t, "go"), append([]string{"list", "-json=ImportPath,Dir,XTestGoFiles"}, paths...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var pkg struct {
			ImportPath, Dir string
			XTestGoFiles    []string
		}
		if err := decoder.Decode(&pkg); err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.XTestGoFiles {
			examples = append(examples, examplesIn(t, pkg.ImportPath, filepath.Join(pkg.Dir, name))...)
		}
	}
	return examples
}

// examplesIn returns the examples of a file that are whole programs, and meant to be run.
func examplesIn(t *testing.T, importPath, path string) (examples []*example) {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, nil, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	for _, found := range doc.Examples(file) {
		if found.Play == nil {
			continue
		}
		var source strings.Builder
		if err := format.Node(&source, files, found.Play); err != nil {
			t.Fatal(err)
		}
		program, err := parser.ParseFile(files, "", source.String(), 0)
		if err != nil {
			t.Fatal(err)
		}
		// Go runs only examples with output: the others may use the network. gonum/plot's tests run its own.
		draws := strings.HasPrefix(importPath, "gonum.org/v1/plot") && !strings.Contains(source.String(), `"net/http"`)
		if !isSupported(program) || found.Output == "" && !found.EmptyOutput && !draws {
			continue
		}
		name := strings.TrimPrefix(importPath, "gonum.org/v1/") + ".Example" + found.Name
		examples = append(examples, &example{Example: found, name: name, source: withData(t, source.String(), filepath.Dir(path)), dir: filepath.Dir(path), draws: draws})
	}
	return examples
}
