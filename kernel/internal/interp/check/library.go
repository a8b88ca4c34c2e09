package check

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"sync"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
)

// Import returns a package that cells may use.
func (s *Session) Import(path string) (*types.Package, error) {
	switch {
	case path == "C":
		return nil, fmt.Errorf(`import "C": cells cannot use cgo`)
	case path == "unsafe":
		return nil, fmt.Errorf("cells cannot use package unsafe")
	case !s.packages.Has(path):
		return nil, fmt.Errorf("package %s is not built in to Walkbook; to make a Walkbook that has it, run: "+
			"walkbook build --source CLONE --with %[1]s -o FILE", path)
	case !s.allow(path):
		return nil, fmt.Errorf("package %s is not allowed in this kernel", path)
	}
	return s.packages.Import(path)
}

// packageName returns the name of a package of the catalogue. Only an added one has to be decoded for that.
func (s *Session) packageName(path string) string {
	if s.packages.IsAdded(path) {
		if pkg, err := s.packages.Import(path); err == nil {
			return pkg.Name()
		}
	}
	return catalogue.BaseName(path)
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// A library holds bodies for generic functions, which cannot be compiled ahead of time.
// All are packages named "generic". The whole process shares them.
type library struct {
	pkg     *types.Package
	sources map[types.Object]source
}

var libraries sync.Map // the path of a library's package → func() *library

func (s *Session) loadLibrary(path, text string) *library {
	load, _ := libraries.LoadOrStore(path, sync.OnceValue(func() *library {
		// Its positions lie far beyond those of any cell, so tracebacks leave its functions out.
		files := token.NewFileSet()
		files.AddFile("", 1<<30, 0)
		file, err := parser.ParseFile(files, path, text, parser.SkipObjectResolution)
		if err != nil {
			panic(err)
		}
		info := newInfo()
		pkg, err := (&types.Config{Importer: s.packages}).Check(path, files, []*ast.File{file}, info)
		if err != nil {
			panic(err)
		}
		l := &library{pkg, map[types.Object]source{}}
		for _, decl := range file.Decls {
			if fn, ok := decl.(*ast.FuncDecl); ok && fn.Body != nil {
				l.sources[info.Defs[fn.Name]] = source{fn, info}
			}
		}
		return l
	}))
	return load.(func() *library)()
}

// libraryPrefix, with the path of a package after it, is the path of that package's library.
const libraryPrefix = "generic/"

func isLibrary(pkg *types.Package) bool {
	return pkg != nil && pkg.Name() == "generic" && strings.HasPrefix(pkg.Path(), libraryPrefix)
}

// must takes as many values as the call in it returns: the checker picks among these.
// The last function is what packNumbers calls. The host supplies those that have no body.
const mustSource = `package generic

func fail(error)

func must[T any](value T, err error) T {
	mustǂ0(err)
	return value
}

func mustǂ0(err error) {
	if err != nil {
		fail(err)
	}
}

func mustǂ2[T, U any](first T, second U, err error) (T, U) {
	mustǂ0(err)
	return first, second
}

func parseNumbers(into any, text string)

func numbersǂ[T int | int32 | int64 | float32 | float64](count int, text []string) []T {
	numbers := make([]T, count)
	parseNumbers(numbers, text[0])
	return numbers
}
`

func (s *Session) mustLibrary() *library { return s.loadLibrary(ir.MustPath, mustSource) }

// withBody returns the library's stand-in for a generic function of a compiled package, or obj.
func (s *Session) withBody(obj types.Object) types.Object {
	fn, ok := obj.(*types.Func)
	if !ok || fn.Signature().TypeParams().Len() == 0 {
		return obj
	}
	path := fn.Pkg().Path()
	if text := s.packages.Bodies(path); text != "" {
		if body := s.loadLibrary(libraryPrefix+path, text).pkg.Scope().Lookup(catalogue.BodyName(path, fn.Name())); body != nil {
			return body
		}
	}
	return obj
}

// sourceOf returns the syntax of a function that is not compiled once and for all.
func (s *Session) sourceOf(obj types.Object) (source, bool) {
	if isLibrary(obj.Pkg()) {
		src, ok := s.loadLibrary(obj.Pkg().Path(), "").sources[obj]
		return src, ok
	}
	src, ok := s.generics[obj]
	return src, ok
}
