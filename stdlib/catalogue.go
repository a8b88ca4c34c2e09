package stdlib

import (
	"embed"
	"encoding/base64"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/stdlib/internal/builtin"
	"github.com/walkbook/walkbook/stdlib/internal/external"
	"github.com/walkbook/walkbook/stdlib/internal/own"
)

// A Catalogue is a set of compiled packages that cells can import. It never changes.
// The options of a kernel, a server and the command line each take one.
type Catalogue catalogue.Catalogue

// BuiltIn returns the packages that every Walkbook has.
func BuiltIn() *Catalogue { return (*Catalogue)(builtIn()) }

// Paths returns the import paths of the packages, sorted.
func (c *Catalogue) Paths() []string { return slices.Clone((*catalogue.Catalogue)(c).Paths()) }

// With returns a catalogue that has one more package. Calls to it are written by the command
// [github.com/walkbook/walkbook/stdlib/link], which alone knows the forms of the last two arguments.
// They must run while the program's packages are initialised, for a server's kernels to see them.
func (c *Catalogue) With(path, description string, symbols func() map[string]any) *Catalogue {
	types, docs, _ := strings.Cut(description, " ")
	more := (*catalogue.Catalogue)(c).With(catalogue.Package{
		Path: path, Added: true, Symbols: symbols,
		Types: func() ([]byte, error) { return base64.StdEncoding.DecodeString(types) },
		Docs:  func() ([]byte, error) { return base64.StdEncoding.DecodeString(docs) },
	})
	catalogue.Announce(more)
	return (*Catalogue)(more)
}

var builtIn = sync.OnceValue(func() *catalogue.Catalogue {
	var packages []catalogue.Package
	for _, p := range external.Packages {
		packages = append(packages, embedded(p.Path, external.Data, p.Symbols))
	}
	for _, p := range own.Packages {
		packages = append(packages, embedded(p.Path, own.Data, p.Symbols))
	}
	return new(catalogue.Catalogue).With(packages...)
})

func embedded(path string, data embed.FS, symbols func() map[string]any) catalogue.Package {
	stem := "data/" + strings.ReplaceAll(path, "/", "_")
	return catalogue.Package{
		Path: path, Preloaded: builtin.IsPreloaded(path), Symbols: symbols, Bodies: bodiesOf(path),
		Types:    func() ([]byte, error) { return data.ReadFile(stem + ".types") },
		Docs:     func() ([]byte, error) { return data.ReadFile(stem + ".doc.gz") },
		Instance: func(name string, typeArgs []reflect.Type) any { return instance(path, name, typeArgs) },
	}
}
