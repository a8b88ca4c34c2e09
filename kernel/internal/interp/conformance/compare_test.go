package conformance

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"go/format"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/walkbook/walkbook/internal/testenv"
	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/interp/enginetest"
)

var keep = flag.String("keep", "", "a folder in which to save the programs that differ, with both outputs")

// compiled returns what each program prints under the Go compiler. They are built as the packages of one binary,
// without the optimiser, which is slower and crashes on a few of them.
// Each runs in a process of its own, and in its folder if those are given.
func compiled(t *testing.T, sources []string, folders ...string) []string {
	t.Helper()
	dir := t.TempDir()
	for _, name := range []string{"go.mod", "go.sum"} {
		data, err := os.ReadFile(filepath.Join(testenv.Root(t), name))
		if err != nil {
			t.Fatal(err)
		}
		writeFile(t, filepath.Join(dir, name), strings.Replace(string(data), "module github.com/walkbook/walkbook", "module batch", 1))
	}
	var imports, cases string
	for i, source := range sources {
		source = strings.NewReplacer("package main", "package program", "func main()", "func Main()").Replace(source)
		writeFile(t, filepath.Join(dir, fmt.Sprint("p", i), "p.go"), source)
		imports += fmt.Sprintf("import p%d \"batch/p%[1]d\"\n", i)
		cases += fmt.Sprintf("case \"%d\":\np%[1]d.Main()\n", i)
	}
	writeFile(t, filepath.Join(dir, "main.go"), "package main\nimport \"os\"\n"+imports+"func main() {\nswitch os.Args[1] {\n"+cases+"}\n}\n")
	binary := filepath.Join(dir, "batch.exe")
	output(t, dir, testenv.Program(t, "go"), "build", "-gcflags=batch/...=-N -l -dwarf=false", "-ldflags=-s -w", "-o", binary)

	var outputs []string
	for i := range sources {
		folder := dir
		if folders != nil {
			folder = folders[i]
		}
		outputs = append(outputs, batchPackage.ReplaceAllString(output(t, folder, binary, fmt.Sprint(i)), "main."))
	}
	return outputs
}

var batchPackage = regexp.MustCompile(`(program|batch/p\d+)\.`)

func output(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("compiled Go fails: %v\n%.4000s", err, &stderr)
	}
	return string(out)
}

// interpreted returns what the cells print in a new kernel, followed by the first error.
func interpreted(t *testing.T, cells []string) string {
	t.Helper()
	var out bytes.Buffer
	k, err := kernel.New(kernel.Options{Stdout: &out})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Minute)
	defer cancel()
	var failure string
	for _, cell := range cells {
		if _, err := k.Execute(ctx, cell); err != nil {
			failure = fmt.Sprintf("the cell failed: %.1500q\n", err)
			break
		}
	}
	if err := k.Close(); err != nil {
		t.Error(err)
	}
	return out.String() + failure
}

// compareStatements compares a program with compiled Go. It prints a separator after each of its statements.
func compareStatements(t *testing.T, source string, statements []string, separator string) {
	t.Helper()
	want := strings.Split(compiled(t, []string{source})[0], separator)
	enginetest.Each(t, func(t *testing.T, _ string) {
		got := strings.Split(interpreted(t, []string{source}), separator)
		if len(got) != len(want) {
			t.Fatalf("the program ends with %q", got[max(len(got)-4, 0):])
		}
		for i, statement := range statements {
			if got[i] != want[i] {
				t.Errorf("%s\n got %q\nwant %q", statement, got[i], want[i])
			}
		}
	})
}

func firstDifference(got, want string) string {
	a, b := strings.Split(got+"\n(end)", "\n"), strings.Split(want+"\n(end)", "\n")
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return fmt.Sprintf("line %d\n got %s\nwant %s", i+1, a[i], b[i])
		}
	}
	return "no difference"
}

func save(t *testing.T, name, source, got, want string) {
	t.Helper()
	if *keep == "" {
		return
	}
	tidy, err := format.Source([]byte(source))
	if err != nil {
		t.Fatal(err)
	}
	for ext, text := range map[string]string{".go": string(tidy), ".got": got, ".want": want} {
		writeFile(t, filepath.Join(*keep, name+ext), text)
	}
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}
