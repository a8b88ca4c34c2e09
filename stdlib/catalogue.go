package stdlib

import (
	"compress/gzip"
	"embed"
	"encoding/json"
	"go/types"
	"io/fs"
	"maps"
	"path"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/walkbook/walkbook/stdlib/internal/external"
	"github.com/walkbook/walkbook/stdlib/internal/own"
)

const module = "github.com/walkbook/walkbook"

// Native is the import path of the compiled helpers that the bodies in [Generics] call.
// [Import] and [Symbols] serve it, but it is not among [Paths].
const Native = module + "/stdlib/internal/native"

// A table holds what was generated for one package.
type table struct {
	data    embed.FS
	list    func() map[string]any
	symbols func() map[string]reflect.Value
	docs    func() map[string]string
}

var tables = sync.OnceValue(func() map[string]*table {
	all := map[string]*table{}
	for _, p := range external.Packages {
		all[p.Path] = newTable(p.Path, external.Data, p.Symbols)
	}
	for _, p := range own.Packages {
		all[p.Path] = newTable(p.Path, own.Data, p.Symbols)
	}
	return all
})

func newTable(path string, data embed.FS, list func() map[string]any) *table {
	return &table{
		data: data,
		list: list,
		symbols: sync.OnceValue(func() map[string]reflect.Value {
			symbols := map[string]reflect.Value{}
			for name, v := range list() {
				if name[0] != '_' {
					symbols[name] = reflect.ValueOf(v)
				}
			}
			return symbols
		}),
		docs: sync.OnceValue(func() map[string]string {
			docs, err := readDocs(data, dataFile(path, ".doc.gz"))
			if err != nil {
				panic("stdlib: the embedded doc comments are corrupt: " + err.Error())
			}
			return docs
		}),
	}
}

func dataFile(path, ext string) string { return "data/" + strings.ReplaceAll(path, "/", "_") + ext }

func readDocs(data fs.FS, name string) (docs map[string]string, err error) {
	f, err := data.Open(name)
	if err != nil {
		return nil, err
	}
	text, err := gzip.NewReader(f)
	if err != nil {
		return nil, err
	}
	err = json.NewDecoder(text).Decode(&docs)
	return docs, err
}

// Paths returns the import paths that cells can use, sorted.
func Paths() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(tables())), func(path string) bool { return path == Native })
}

const preloaded = module + "/btdw " + module + "/stdlib/chart " + module + `/stdlib/display
	bufio bytes cmp container/heap container/list context encoding/csv encoding/json errors flag fmt
	image/color io iter log maps math math/big math/bits math/cmplx math/rand/v2 os path/filepath
	reflect regexp runtime slices sort strconv strings sync sync/atomic text/tabwriter time unicode unicode/utf8
	gonum.org/v1/gonum/floats gonum.org/v1/gonum/mat gonum.org/v1/gonum/optimize
	gonum.org/v1/gonum/stat gonum.org/v1/gonum/stat/combin gonum.org/v1/gonum/stat/distuv
	gonum.org/v1/gonum/graph gonum.org/v1/gonum/graph/community gonum.org/v1/gonum/graph/network
	gonum.org/v1/gonum/graph/simple gonum.org/v1/gonum/graph/topo gonum.org/v1/gonum/graph/traverse
	gonum.org/v1/plot gonum.org/v1/plot/palette gonum.org/v1/plot/plotter gonum.org/v1/plot/plotutil
	gonum.org/v1/plot/vg gonum.org/v1/plot/vg/draw`

// Preloaded maps the name of each package that needs no import to its path.
func Preloaded() map[string]string {
	paths := map[string]string{}
	for path := range strings.FieldsSeq(preloaded) {
		if tables()[path] != nil {
			paths[packageName(path)] = path
		}
	}
	return paths
}

func packageName(importPath string) string { return path.Base(strings.TrimSuffix(importPath, "/v2")) }

// Symbols returns a package's exported functions, pointers to its variables, and nil pointers to its
// types. Constants and generic declarations have no symbol. The caller must not change the map.
func Symbols(path string) map[string]reflect.Value {
	if t := tables()[path]; t != nil {
		return t.symbols()
	}
	return nil
}

// Doc returns the doc comment of "Name", "Type.Method" or "Type.Field", or for "" that of the package.
func Doc(path, name string) string {
	if t := tables()[path]; t != nil {
		return t.docs()[name]
	}
	return ""
}

// Refused returns why a cell may not use a package-level name that type-checks, or "" if it may.
func Refused(path, name string) string {
	pkg, err := Import(path)
	if err != nil {
		return err.Error()
	}
	if _, ok := Symbols(path)[name]; ok {
		return ""
	}
	switch obj := pkg.Scope().Lookup(name).(type) {
	case nil, *types.Const:
		return ""
	case *types.Func:
		if source, _ := Generics(path); strings.Contains(source, "\nfunc "+GenericName(path, name)+"[") {
			return ""
		}
	case *types.TypeName:
		// A constraint, or a generic type with no methods, needs no compiled code.
		if t, ok := obj.Type().(*types.Named); path != "runtime" && (!ok || t.NumMethods() == 0) {
			return ""
		}
	}
	switch path {
	case "runtime":
		return "it would act on the interpreter, not on the cell"
	case "sync/atomic":
		return "its methods are generic compiled code; use atomic.Value or a sync.Mutex"
	}
	return "it is generic compiled code"
}
