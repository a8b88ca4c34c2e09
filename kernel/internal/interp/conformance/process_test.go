package conformance

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/version"
	"io"
	"os"
	"os/exec"
	"path"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/internal/memory"
	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/interp/enginetest"
	"github.com/walkbook/walkbook/stdlib"
)

// Other people's programs each get a process, since they may crash it. That is this test binary
// started again, so that -race holds there too.

// runnerVariable marks such a process. Its value says whether to collect garbage constantly.
const runnerVariable = "WALKBOOK_CONFORMANCE_RUNNER"

// exitCompile is how a runner says that its program does not compile.
const exitCompile = 3

var builtIn = (*catalogue.Catalogue)(stdlib.BuiltIn())

// isLaterGo is set if the installed programs may use a language or a library that cells do not have.
var isLaterGo = version.Lang(runtime.Version()) != catalogue.Language

func TestMain(m *testing.M) {
	collect, isRunner := os.LookupEnv(runnerVariable)
	if !isRunner {
		os.Exit(m.Run())
	}
	memory.Limit(4 << 30)
	if collect == "true" {
		enginetest.CollectConstantly()
	}
	err := runStandardInput()
	failure, isFailure := errors.AsType[*kernel.Error](err)
	switch {
	case err == nil:
		os.Exit(0)
	case isFailure && failure.Kind == kernel.Exit:
		os.Exit(failure.Code)
	}
	fmt.Fprintln(os.Stderr, err)
	if isFailure && failure.Kind == kernel.CompileError {
		os.Exit(exitCompile)
	}
	os.Exit(1)
}

func runStandardInput() error {
	source, err := io.ReadAll(os.Stdin)
	if err != nil {
		return err
	}
	k, err := kernel.New(kernel.Options{Stdout: os.Stdout, Stderr: os.Stderr})
	if err != nil {
		return err
	}
	_, err = k.Execute(context.Background(), string(source), kernel.Named("program.go"))
	return err
}

// runner returns the command that runs a program as a cell, in a folder.
func runner(t *testing.T, source, dir string, limit time.Duration) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, self)
	cmd.Dir, cmd.Stdin = dir, strings.NewReader(source)
	cmd.Env = append(cmd.Environ(), fmt.Sprint(runnerVariable, "=", *enginetest.Collect))
	cmd.Env = append(cmd.Env, "GORACE=atexit_sleep_ms=0") // or else, under -race, each waits a second as it ends
	if *enginetest.Collect {
		cmd.Env = append(cmd.Env, "GODEBUG=clobberfree=1") // so that freed memory cannot pass for live
	}
	return cmd
}

// isSupported reports whether a file keeps to the packages, names and directives that cells have.
func isSupported(file *ast.File) bool {
	imported := map[string]string{}
	for _, spec := range file.Imports {
		importPath, _ := strconv.Unquote(spec.Path.Value)
		if !builtIn.Has(importPath) {
			return false
		}
		name := path.Base(importPath)
		if spec.Name != nil {
			name = spec.Name.Name
		}
		imported[name] = importPath
	}
	for node := range ast.Preorder(file) {
		if selector, ok := node.(*ast.SelectorExpr); ok {
			if pkg, ok := selector.X.(*ast.Ident); ok && imported[pkg.Name] != "" && builtIn.Refused(imported[pkg.Name], selector.Sel.Name) != "" {
				return false
			}
		}
	}
	return true
}
