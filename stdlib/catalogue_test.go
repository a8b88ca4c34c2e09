package stdlib

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"go/version"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/walkbook/walkbook/internal/catalogue"
)

var all = builtIn()

func check(source string) (*types.Package, *types.Info, error) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "source.go", source, 0)
	if err != nil {
		return nil, nil, err
	}
	info := &types.Info{Uses: map[*ast.Ident]types.Object{}}
	pkg, err := (&types.Config{Importer: all}).Check("p", fset, []*ast.File{file}, info)
	return pkg, info, err
}

func mustImport(t testing.TB, path string) *types.Package {
	t.Helper()
	pkg, err := all.Import(path)
	if err != nil {
		t.Fatal(err)
	}
	return pkg
}

// This test comes first, so that the packages are decoded while others are being read.
// None may gain a name once it has been imported.
func TestConcurrentChecksShareTypes(t *testing.T) {
	var wg sync.WaitGroup
	sizes := make([]int, len(all.Paths()))
	for i, path := range all.Paths() {
		wg.Go(func() {
			if pkg, err := all.Import(path); err == nil {
				sizes[i] = pkg.Scope().Len()
			}
			_, _, err := check(`package p
				import (_ "` + path + `"; "io/fs"; "os"; "slices"; "strings"; "time")
				var info fs.FileInfo
				var _ time.Time = info.ModTime()
				var _ fs.File = os.Stdin
				var _ []string = slices.Sorted(strings.Lines(""))`)
			if err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	for i, path := range all.Paths() {
		if now := mustImport(t, path).Scope().Len(); now != sizes[i] {
			t.Errorf("%s had %d names, and now has %d", path, sizes[i], now)
		}
	}
}

func TestNotBuiltIn(t *testing.T) {
	mustImport(t, "os") // mentions syscall
	for _, path := range []string{"syscall", "unsafe", "C", "", "../x"} {
		if _, err := all.Import(path); err == nil || all.Symbols(path) != nil || all.Doc(path, "") != "" {
			t.Errorf("%q is served", path)
		}
	}
	if slices.Contains(all.Paths(), catalogue.Native) {
		t.Error("cells are offered the native helpers")
	}
}

func TestEveryNameWorksOrIsRefused(t *testing.T) {
	for _, path := range all.Paths() {
		scope := mustImport(t, path).Scope()
		for _, name := range scope.Names() {
			obj := scope.Lookup(name)
			refused := path == "sync/atomic" && name == "Pointer"
			if obj.Exported() && path != "runtime" && (all.Refused(path, name) != "") != refused {
				t.Errorf("Refused(%s, %s) = %q", path, name, all.Refused(path, name))
			}
			if f, ok := obj.(*types.Func); ok && all.Symbols(path)[name].IsValid() {
				got, want := all.Symbols(path)[name].Type(), f.Signature()
				if got.NumIn() != want.Params().Len() || got.NumOut() != want.Results().Len() {
					t.Errorf("%s is a %s: run go generate ./stdlib", f, got)
				}
			}
		}
	}
	for name, want := range map[string]bool{"NumCPU": false, "GOOS": false, "Caller": true, "Goexit": true, "AddCleanup": true, "Frame": true} {
		if got := all.Refused("runtime", name) != ""; got != want {
			t.Errorf("runtime.%s: refused = %v", name, got)
		}
	}
	if all.Symbols("os")["Args"].Interface() != any(&os.Args) {
		t.Error("a variable's symbol is not its address")
	}
}

// The type checker's view of what a cell can reach is compared with reflection's.
func TestTypeFindsAllThatCellsCanMeet(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the unexported types in the tables are those of Linux")
	}
	isLaterGo := version.Lang(runtime.Version()) != catalogue.Language
	seen := map[types.Type]bool{}
	var visit func(types.Type)
	visit = func(typ types.Type) {
		if seen[typ] {
			return
		}
		seen[typ] = true
		switch typ := types.Unalias(typ).(type) {
		case *types.Named:
			if obj := typ.Obj(); obj.Pkg() != nil && typ.TypeParams().Len() == 0 {
				got, ok := all.Type(obj.Pkg().Path(), obj.Name())
				// A later Go may make an exported type an alias of another, as 1.27 does json.RawMessage.
				isAliasNow := isLaterGo && all.Symbols(obj.Pkg().Path())[obj.Name()].IsValid()
				if !ok || !isAliasNow && (got.Name() != obj.Name() || got.PkgPath() != obj.Pkg().Path()) {
					t.Errorf("Type(%s) = %v", typ, got)
				}
			}
			for method := range typ.Methods() {
				if method.Exported() {
					visit(method.Type())
				}
			}
			visit(typ.Underlying())
		case *types.Struct:
			for field := range typ.Fields() {
				if field.Exported() || field.Embedded() {
					visit(field.Type())
				}
			}
		case *types.Interface:
			for method := range typ.Methods() {
				visit(method.Type())
			}
		case *types.Signature:
			for _, v := range slices.AppendSeq(slices.Collect(typ.Params().Variables()), typ.Results().Variables()) {
				visit(v.Type())
			}
		case *types.Map:
			visit(typ.Key())
			visit(typ.Elem())
		case interface{ Elem() types.Type }:
			visit(typ.Elem())
		}
	}
	for _, path := range all.Paths() {
		scope := mustImport(t, path).Scope()
		for _, name := range scope.Names() {
			_, isConst := scope.Lookup(name).(*types.Const)
			if all.Symbols(path)[name].IsValid() || isConst {
				visit(scope.Lookup(name).Type())
			}
		}
	}
	if got, _ := all.Type("iter", "Seq[string]"); got != reflect.TypeOf(strings.Lines("")) {
		t.Errorf("iter.Seq[string] is %v", got)
	}
	if got, ok := all.Type("os", "Stdout"); ok {
		t.Errorf("a variable is taken for the type %v", got)
	}
}

func TestGenericsHaveTheRealSignatures(t *testing.T) {
	unqualified := func(*types.Package) string { return "" }
	for _, path := range all.Paths() {
		source := all.Bodies(path)
		if source == "" {
			continue
		}
		pkg, info, err := check(source)
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		for _, obj := range info.Uses {
			if f, ok := obj.(*types.Func); ok && f.Pkg() != pkg && f.Signature().TypeParams().Len() > 0 {
				t.Errorf("the bodies for %s call %s", path, f)
			}
		}
		scope := mustImport(t, path).Scope()
		for _, name := range scope.Names() {
			if f, ok := scope.Lookup(name).(*types.Func); ok && f.Signature().TypeParams().Len() > 0 {
				got := types.TypeString(pkg.Scope().Lookup(catalogue.BodyName(path, name)).Type(), unqualified)
				if want := types.TypeString(f.Type(), unqualified); got != want {
					t.Errorf("%s.%s:\n got %s\nwant %s", path, name, got, want)
				}
			}
		}
	}
}

func TestInstance(t *testing.T) {
	words := []string{"b", "a"}
	sort, ok := all.Instance("Slices_Sort", []reflect.Type{reflect.TypeOf(words), reflect.TypeOf("")})
	if !ok {
		t.Fatal("no instance sorts strings")
	}
	if sort.Call([]reflect.Value{reflect.ValueOf(words)}); words[0] != "a" {
		t.Errorf("sorted to %q", words)
	}
	type names []string
	if _, ok := all.Instance("Slices_Sort", []reflect.Type{reflect.TypeOf(names{}), reflect.TypeOf("")}); ok {
		t.Error("the instance for []string is offered for a named type")
	}
}

func TestDoc(t *testing.T) {
	for _, c := range [][3]string{
		{"fmt", "", "Package fmt "},
		{"strings", "Cut", "Cut slices s"},
		{"strings", "Builder.Len", "Len returns"},
		{"io", "Reader", "Reader is the interface"},
		{"sort", "Interface.Swap", "Swap swaps"},
		{"encoding/csv", "Reader.Comma", "Comma is the field delimiter"},
		{"os", "Args", "Args hold"},
		{"gonum.org/v1/gonum/mat", "Dense.Mul", "Mul takes the matrix product"},
	} {
		if got := all.Doc(c[0], c[1]); !strings.HasPrefix(got, c[2]) {
			t.Errorf("Doc(%q, %q) = %.40q", c[0], c[1], got)
		}
	}
}
