package check

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"sync"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/stdlib"
)

// Import returns a package that cells may use.
func (s *Session) Import(path string) (*types.Package, error) {
	switch {
	case path == "C":
		return nil, fmt.Errorf(`import "C": cells cannot use cgo`)
	case path == "unsafe":
		return nil, fmt.Errorf("cells cannot use package unsafe")
	case !slices.Contains(builtInPaths(), path):
		return nil, fmt.Errorf("package %s is not built in to Walkbook; docs/cells.md lists the packages that are", path)
	case !s.allow(path):
		return nil, fmt.Errorf("package %s is not allowed in this kernel", path)
	}
	return stdlib.Import(path)
}

var (
	builtInPaths = sync.OnceValue(stdlib.Paths)
	preloaded    = sync.OnceValue(stdlib.Preloaded)
)

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// A library holds bodies for generic functions, which cannot be compiled ahead of time.
// All are packages named "generic". The whole process shares them.
type library struct {
	pkg     *types.Package
	sources map[types.Object]source
}

var libraries sync.Map // the path of a library's package → func() *library

func loadLibrary(path, text string) *library {
	load, _ := libraries.LoadOrStore(path, sync.OnceValue(func() *library {
		// Its positions lie far beyond those of any cell, so tracebacks leave its functions out.
		files := token.NewFileSet()
		files.AddFile("", 1<<30, 0)
		file, err := parser.ParseFile(files, path, text, parser.SkipObjectResolution)
		if err != nil {
			panic(err)
		}
		info := newInfo()
		pkg, err := (&types.Config{Importer: importerFunc(stdlib.Import)}).Check(path, files, []*ast.File{file}, info)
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

// LibraryPrefix, with the path of a package after it, is the path of that package's library.
const LibraryPrefix = "generic/"

// must takes as many values as the call in it returns: the checker picks among these.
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
`

func mustLibrary() *library { return loadLibrary(ir.MustPath, mustSource) }

// withBody returns the library's stand-in for a generic function of a compiled package, or obj.
func withBody(obj types.Object) types.Object {
	fn, ok := obj.(*types.Func)
	if !ok || fn.Signature().TypeParams().Len() == 0 {
		return obj
	}
	path := fn.Pkg().Path()
	if text, ok := stdlib.Generics(path); ok {
		if body := loadLibrary(LibraryPrefix+path, text).pkg.Scope().Lookup(stdlib.GenericName(path, fn.Name())); body != nil {
			return body
		}
	}
	return obj
}

// sourceOf returns the syntax of a function that is not compiled once and for all.
func (s *Session) sourceOf(obj types.Object) (source, bool) {
	if obj.Pkg() != nil && obj.Pkg().Name() == "generic" {
		src, ok := loadLibrary(obj.Pkg().Path(), "").sources[obj]
		return src, ok
	}
	src, ok := s.generics[obj]
	return src, ok
}
