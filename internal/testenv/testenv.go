// Package testenv finds what some tests need from outside the repository.
// A test that lacks something skips aloud, except in CI, where it fails.
package testenv

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Missing ends a test that cannot run without what.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("CI needs %s", what)
	}
	// Without -v, go test hides all that a passing package prints. The terminal, if there is one, still hears.
	if terminal, err := os.OpenFile("/dev/tty", os.O_WRONLY, 0); err == nil {
		_, _ = fmt.Fprintf(terminal, "SKIPPED %s: it needs %s\n", t.Name(), what)
		_ = terminal.Close()
	}
	t.Skipf("SKIPPED: this test needs %s", what)
}

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			t.Fatal("the test is running outside the module")
		}
		dir = parent
	}
}

// Shared returns a path in the folder of outside test data, ../shared.
func Shared(t testing.TB, elem ...string) string {
	t.Helper()
	path := filepath.Join(Root(t), "..", "shared", filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		Missing(t, path)
	}
	return path
}

// Program returns the path of the first of the named programs that is installed.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(t, names[0])
	return ""
}

// Python returns a Python interpreter that can import all of the modules. It prefers the system's.
func Python(t testing.TB, modules ...string) string {
	t.Helper()
	return pythonWith(t, append([]string{"/usr/bin/python3", "python3"}, recentPythons()...), modules)
}

// RecentPython is like [Python], for a test of today's versions of the modules, which a system's
// packages lag by years. It chooses among the interpreters that WALKBOOK_TEST_PYTHON lists.
func RecentPython(t testing.TB, modules ...string) string {
	t.Helper()
	return pythonWith(t, recentPythons(), modules)
}

func recentPythons() []string { return filepath.SplitList(os.Getenv("WALKBOOK_TEST_PYTHON")) }

func pythonWith(t testing.TB, pythons, modules []string) string {
	t.Helper()
	script := strings.Join(append([]string{"import sys"}, modules...), ", ")
	for _, python := range pythons {
		if exec.Command(python, "-c", script).Run() == nil {
			return python
		}
	}
	Missing(t, "a Python that can "+script+" (WALKBOOK_TEST_PYTHON may name one)")
	return ""
}

// Binary builds the walkbook command and returns its path, in Go's build cache.
// Every package's tests thus share one build.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := build(Root(t))
	if err != nil {
		t.Fatal(err)
	}
	return path
}
