package conformance

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/doc"
	"go/format"
	"go/parser"
	"go/token"
	"image"
	_ "image/png" // the format of most of gonum/plot's golden files
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/walkbook/walkbook/internal/testenv"
	"github.com/walkbook/walkbook/kernel/internal/interp/enginetest"
)

// An example is an Example function of a built-in package, made into a program.
type example struct {
	*doc.Example
	name, source string
	dir          string // the package's
	draws        bool   // it is one of gonum/plot's, which write pictures into testdata
}

// TestExamples runs the Examples of the built-in packages of Go, gonum and gonum/plot, where they
// are installed. Each must print its "Output:" comment, and draw the pictures that its package keeps.
func TestExamples(t *testing.T) {
	if testing.Short() {
		t.Skip("runs some 700 programs")
	}
	examples, exceptions := findExamples(t), readExceptions(t)
	if len(examples) < 600 {
		t.Fatalf("found only %d examples", len(examples))
	}
	enginetest.Each(t, func(t *testing.T, engine string) {
		for _, e := range examples {
			t.Run(e.name, func(t *testing.T) {
				exceptions[e.name].judge(t, engine, func(limit time.Duration) string { return e.try(t, limit) })
			})
		}
	})
}

// try returns what is wrong with a run of the example, or "".
func (e example) try(t *testing.T, limit time.Duration) string {
	dir := t.TempDir()
	if strings.Contains(e.source, "testdata") {
		e.copyInputs(t, filepath.Join(dir, "testdata"))
	}
	var stderr bytes.Buffer
	cmd := runner(t, e.source, dir, limit)
	cmd.Stderr = &stderr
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

// normal returns output in the form in which "go test" compares it.
func (e example) normal(output string) string {
	lines := strings.Split(strings.TrimSpace(output), "\n")
	if e.Unordered {
		slices.Sort(lines)
	}
	return strings.Join(lines, "\n")
}

// copyInputs fills a folder with the files of the package's testdata that the example names.
func (e example) copyInputs(t *testing.T, to string) {
	t.Helper()
	if err := os.Mkdir(to, 0o777); err != nil {
		t.Fatal(err)
	}
	entries, _ := os.ReadDir(filepath.Join(e.dir, "testdata"))
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(e.dir, "testdata", entry.Name()))
		if err == nil && strings.Contains(e.source, entry.Name()) {
			writeFile(t, filepath.Join(to, entry.Name()), string(data))
		}
	}
}

// comparePictures compares each PNG that the example wrote with the one that compiled Go drew for gonum/plot.
func (e example) comparePictures(dir string) string {
	pictures, _ := filepath.Glob(filepath.Join(dir, "testdata", "*.png"))
	for _, picture := range pictures {
		golden := filepath.Join(e.dir, "testdata", strings.TrimSuffix(filepath.Base(picture), ".png")+"_golden.png")
		if want := readPicture(golden); e.draws && want != nil && !reflect.DeepEqual(readPicture(picture), want) {
			return filepath.Base(picture) + " differs from " + golden
		}
	}
	return ""
}

// readPicture returns nil if a file is missing or is no picture.
func readPicture(path string) image.Image {
	data, _ := os.ReadFile(path)
	picture, _, _ := image.Decode(bytes.NewReader(data))
	return picture
}

func findExamples(t *testing.T) (examples []example) {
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
func examplesIn(t *testing.T, importPath, path string) (examples []example) {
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
		examples = append(examples, example{found, name, source.String(), filepath.Dir(path), draws})
	}
	return examples
}
