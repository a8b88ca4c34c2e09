package project

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/walkbook/walkbook/internal/testenv"
)

func TestAPI(t *testing.T) {
	testenv.KeepsPromises(t, "package ", goAPI(t, testenv.Root(t)), *update)
}

func goAPI(t *testing.T, root string) []string {
	var public []string
	for path := range strings.FieldsSeq(goCommand(t, "list", "-f", `{{if and (ne .Name "main") .GoFiles}}{{.ImportPath}}{{end}}`, "./...")) {
		if !strings.Contains(path+"/", "/internal/") {
			public = append(public, path)
		}
	}
	loaded, err := packages.Load(&packages.Config{Dir: root, Mode: packages.NeedName | packages.NeedTypes}, public...)
	check(t, err)
	if packages.PrintErrors(loaded) > 0 {
		t.Fatal("the packages do not compile")
	}
	var lines []string
	for _, pkg := range loaded {
		for _, line := range packageAPI(pkg.Types) {
			lines = append(lines, "package "+strings.TrimPrefix(pkg.PkgPath, module+"/")+", "+line)
		}
	}
	return lines
}

// packageAPI describes each exported name. Fields and methods have a line each, so that a new one is an addition;
// an interface has one line, as a new method breaks the types that implement it.
func packageAPI(pkg *types.Package) []string {
	spell := func(t types.Type) string {
		return types.TypeString(unnamed(t), func(other *types.Package) string {
			if other == pkg {
				return ""
			}
			return strings.TrimPrefix(other.Path(), module+"/")
		})
	}
	var lines []string
	add := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		switch object := object.(type) {
		case *types.Const:
			add("const %s %s", name, spell(object.Type()))
		case *types.Var:
			add("var %s %s", name, spell(object.Type()))
		case *types.Func:
			add("func %s%s", name, strings.TrimPrefix(spell(object.Type()), "func"))
		case *types.TypeName:
			if s, ok := object.Type().Underlying().(*types.Struct); ok {
				add("type %s struct", name)
				for field := range s.Fields() {
					if field.Exported() {
						add("field %s.%s %s", name, field.Name(), spell(field.Type()))
					}
				}
			} else if underlying := spell(object.Type().Underlying()); isOption(object.Type().Underlying()) {
				add("type %s", name)
			} else {
				add("type %s %s", name, underlying)
			}
			onValue := types.NewMethodSet(object.Type())
			for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
				receiver := name
				if onValue.Lookup(pkg, method.Obj().Name()) == nil {
					receiver = "*" + name
				}
				if method.Obj().Exported() {
					add("method (%s) %s%s", receiver, method.Obj().Name(), strings.TrimPrefix(spell(method.Type()), "func"))
				}
			}
		}
	}
	return lines
}

// isOption recognises an option type, whose form users cannot depend on.
func isOption(t types.Type) bool {
	signature, ok := t.(*types.Signature)
	if !ok || signature.Params().Len() != 1 {
		return false
	}
	pointer, ok := signature.Params().At(0).Type().(*types.Pointer)
	if !ok {
		return false
	}
	named, ok := pointer.Elem().(*types.Named)
	return ok && !named.Obj().Exported()
}

// unnamed drops the names of a function's parameters and results, which callers do not depend on.
func unnamed(t types.Type) types.Type {
	signature, ok := t.(*types.Signature)
	if !ok || signature.TypeParams().Len() > 0 {
		return t
	}
	strip := func(tuple *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range tuple.Variables() {
			vars = append(vars, types.NewParam(0, nil, "", unnamed(v.Type())))
		}
		return types.NewTuple(vars...)
	}
	return types.NewSignatureType(nil, nil, nil, strip(signature.Params()), strip(signature.Results()), signature.Variadic())
}

func TestRecordTellsBreaksFromAdditions(t *testing.T) {
	api := func(source string) []string {
		files := token.NewFileSet()
		file := must(parser.ParseFile(files, "p.go", "package p; "+source, 0))
		return packageAPI(must(new(types.Config).Check("p", files, []*ast.File{file}, nil)))
	}
	for _, c := range []struct {
		before, after string
		breaks        bool
	}{
		{"func F(a int) {}", "func F(b int) {}; func G() {}", false},
		{"type T struct{ A, b int }", "type T struct{ A, C int }; func (T) M() {}", false},
		{"type a int; type O func(*a)", "type b int; type O func(*b)", false},
		{"func F(a int) int", "func F(a int, b ...string) int", false},
		{"func F(a int) {}", "func F(a int64) {}", true},
		{"func F(a int) {}", "func F(a ...int) {}", true},
		{"func F(a ...int) {}", "func F(a ...string) {}", true},
		{"func F(a []int) {}", "func F(a ...int) {}", true},
		{"type T struct{ A int }", "type T struct{ a int }", true},
		{"type T int; func (T) M() {}", "type T int; func (*T) M() {}", true},
		{"type I interface{ M() }", "type I interface{ M(); N() }", true},
		{"const C = 1", "var C = 1", true},
	} {
		if broken := testenv.Broken(api(c.before), api(c.after)); (len(broken) > 0) != c.breaks {
			t.Errorf("from %q to %q, the broken promises are %q", c.before, c.after, broken)
		}
	}
}
