package conformance

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path/filepath"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/walkbook/walkbook/kernel/internal/interp/enginetest"
)

const tryFunction = `
func try(f func()) {
	defer func() { fmt.Println("recovered", recover()) }()
	f()
}
`

// TestCorners compares the programs in testdata with compiled Go.
func TestCorners(t *testing.T) {
	archives, _ := filepath.Glob("testdata/*.txtar")
	var names, sources []string
	for _, path := range archives {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			names, sources = append(names, file.Name), append(sources, withImports(t, string(file.Data)+tryFunction))
		}
	}
	wants := compiled(t, sources)
	enginetest.Each(t, func(t *testing.T, _ string) {
		for i, want := range wants {
			t.Run(names[i], func(t *testing.T) {
				if got := interpreted(t, sources[i:i+1]); got != want {
					save(t, names[i], sources[i], got, want)
					t.Error(firstDifference(got, want))
				}
			})
		}
	})
}

// withImports makes a file of declarations, importing each built-in package that they name.
func withImports(t *testing.T, declarations string) string {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), "", "package main;"+declarations, 0)
	if err != nil {
		t.Fatal(err)
	}
	paths := map[string]string{}
	for _, path := range builtIn.Paths() {
		paths[filepath.Base(path)] = path
	}
	maps.Copy(paths, builtIn.Preloaded())
	header := "package main;"
	for node := range ast.Preorder(file) {
		if selector, ok := node.(*ast.SelectorExpr); ok {
			if name, ok := selector.X.(*ast.Ident); ok && name.Obj == nil && paths[name.Name] != "" { //nolint:staticcheck // only to tell locals from packages
				header += fmt.Sprintf("import %q;", paths[name.Name])
				delete(paths, name.Name)
			}
		}
	}
	return header + declarations
}
