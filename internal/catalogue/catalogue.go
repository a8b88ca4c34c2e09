// Package catalogue holds the compiled packages that cells can import: their symbols, their type
// information and their doc comments. Package stdlib fills it, and shows users only a handle to it.
package catalogue

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"go/types"
	"maps"
	"path"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// Language is the version of Go that cells are written in, and that the built-in packages were described with.
const Language = "go1.26"

// Native is the import path of the compiled helpers that the bodies of generic functions call.
// A catalogue serves it, but does not list it.
const Native = "github.com/walkbook/walkbook/stdlib/internal/native"

// A Package is what was generated for one compiled package.
type Package struct {
	Path      string
	Preloaded bool // cells need not import it
	Added     bool // it is not built in

	// Symbols lists its functions, pointers to its variables and nil pointers to its types, by name.
	// Keys that start with ConstantOfType or ConstantUnchanged are about constants.
	Symbols func() map[string]any

	// Types returns a line with the paths of the packages that its API mentions, and then its export data.
	Types func() ([]byte, error)

	// Docs returns the gzipped JSON of a map from the names that [Catalogue.Doc] takes to doc comments.
	Docs func() ([]byte, error)

	// Bodies is the source of a file with a body for each generic function, named by [BodyName], or "".
	// The file compiles alone, and calls no generic function from outside itself.
	Bodies string

	// Instance returns a compiled instance of one of those functions, or nil. It may itself be nil.
	Instance func(name string, typeArgs []reflect.Type) any
}

// In [Package.Symbols], these stand before the name of a constant.
const (
	ConstantOfType    = "_" // the value is the constant, whose type no other symbol may lead to
	ConstantUnchanged = "=" // the value tells whether the constant still is what Types says
)

// A Catalogue is a set of packages. It never changes, and is safe for concurrent use.
type Catalogue struct {
	entries   map[string]*entry
	paths     []string
	preloaded map[string]string
	index     *typeIndex
}

// An entry is a package, with what has been decoded of it so far.
type entry struct {
	Package
	symbols func() map[string]reflect.Value
	docs    func() map[string]string

	compared sync.Once
	stale    error // how an added package differs from its description
}

// With returns a catalogue that has some packages besides those of c.
func (c *Catalogue) With(packages ...Package) *Catalogue {
	more := &Catalogue{entries: map[string]*entry{}, preloaded: map[string]string{}, index: newTypeIndex()}
	maps.Copy(more.entries, c.entries)
	for _, p := range packages {
		more.entries[p.Path] = &entry{Package: p, symbols: sync.OnceValue(p.readSymbols), docs: sync.OnceValue(p.readDocs)}
	}
	for path, e := range more.entries {
		if path != Native {
			more.paths = append(more.paths, path)
		}
		if e.Preloaded {
			more.preloaded[BaseName(path)] = path
		}
	}
	slices.Sort(more.paths)
	return more
}

func (p Package) readSymbols() map[string]reflect.Value {
	symbols := map[string]reflect.Value{}
	for name, v := range p.Symbols() {
		if !strings.HasPrefix(name, ConstantOfType) && !strings.HasPrefix(name, ConstantUnchanged) {
			symbols[name] = reflect.ValueOf(v)
		}
	}
	return symbols
}

// readDocs returns nil if the comments cannot be read: nothing but help depends on them.
func (p Package) readDocs() (docs map[string]string) {
	data, err := p.Docs()
	if err != nil {
		return nil
	}
	text, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil || json.NewDecoder(text).Decode(&docs) != nil {
		return nil
	}
	return docs
}

// BaseName returns the name of a built-in package: rand for math/rand/v2.
func BaseName(importPath string) string { return path.Base(strings.TrimSuffix(importPath, "/v2")) }

// Paths returns the import paths that cells can use, sorted. The caller must not change the slice.
func (c *Catalogue) Paths() []string { return c.paths }

// Has reports whether a path is among [Catalogue.Paths].
func (c *Catalogue) Has(path string) bool { return c.entries[path] != nil && path != Native }

// IsAdded reports whether c has a package that is not built in.
func (c *Catalogue) IsAdded(path string) bool { return c.Has(path) && c.entries[path].Added }

// Preloaded maps the name of each package that needs no import to its path. The caller must not change the map.
func (c *Catalogue) Preloaded() map[string]string { return c.preloaded }

// Symbols returns a package's exported functions, pointers to its variables, and nil pointers to its
// types. Constants and generic declarations have no symbol. The caller must not change the map.
func (c *Catalogue) Symbols(path string) map[string]reflect.Value {
	if e := c.entries[path]; e != nil {
		return e.symbols()
	}
	return nil
}

// Doc returns the doc comment of "Name", "Type.Method" or "Type.Field", or for "" that of the package.
func (c *Catalogue) Doc(path, name string) string {
	if e := c.entries[path]; e != nil {
		return e.docs()[name]
	}
	return ""
}

// Bodies returns [Package.Bodies].
func (c *Catalogue) Bodies(path string) string {
	if e := c.entries[path]; e != nil {
		return e.Bodies
	}
	return ""
}

// BodyName returns the name that [Package.Bodies] gives a function: Slices_Sort for slices.Sort.
func BodyName(path, name string) string {
	pkg := BaseName(path)
	return strings.ToUpper(pkg[:1]) + pkg[1:] + "_" + name
}

// Instance returns a compiled instance of the generic function with a [BodyName], if there is one.
func (c *Catalogue) Instance(bodyName string, typeArgs []reflect.Type) (reflect.Value, bool) {
	pkg, name, _ := strings.Cut(bodyName, "_")
	e := c.entries[strings.ToLower(pkg)]
	if e == nil || e.Instance == nil {
		return reflect.Value{}, false
	}
	f := e.Instance(name, typeArgs)
	return reflect.ValueOf(f), f != nil
}

// Refused returns why a cell may not use a package-level name that type-checks, or "" if it may.
func (c *Catalogue) Refused(path, name string) string {
	pkg, err := c.Import(path)
	if err != nil {
		return err.Error()
	}
	obj := pkg.Scope().Lookup(name)
	_, isConstant := obj.(*types.Const)
	switch {
	case obj == nil, isConstant, c.Symbols(path)[name].IsValid():
		return ""
	case path == "runtime":
		return "it would act on the interpreter, not on the cell"
	case strings.Contains(c.Bodies(path), "\nfunc "+BodyName(path, name)+"["):
		return ""
	case NeedsInstances(obj) && path == "sync/atomic":
		return "its methods are generic compiled code; use atomic.Value or a sync.Mutex"
	case NeedsInstances(obj):
		return "it is generic compiled code; paste its source into a cell, or wrap it in a function that is not generic"
	}
	if _, isType := obj.(*types.TypeName); isType {
		return "" // a constraint, or a generic type with no methods, needs no compiled code
	}
	return "it is newer than this Walkbook's library, which is that of " + Language
}

// NeedsInstances reports whether obj is a generic function, or a generic type with methods.
// An executable has only the instances of those that it was compiled with.
func NeedsInstances(obj types.Object) bool {
	switch obj := obj.(type) {
	case *types.Func:
		return obj.Signature().TypeParams().Len() > 0
	case *types.TypeName:
		named, isNamed := types.Unalias(obj.Type()).(*types.Named)
		return IsGeneric(obj.Type()) && isNamed && named.NumMethods() > 0
	}
	return false
}

// IsGeneric reports whether t is a defined type or an alias that still needs type arguments.
func IsGeneric(t types.Type) bool {
	generic, ok := t.(interface {
		TypeParams() *types.TypeParamList
		TypeArgs() *types.TypeList
	})
	return ok && generic.TypeParams().Len() > generic.TypeArgs().Len()
}
