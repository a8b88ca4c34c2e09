package catalogue

import (
	"bytes"
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"math"
	"math/bits"
	"os"
	"runtime"
	"strings"
	"sync"

	"golang.org/x/tools/go/gcexportdata"
)

// A process has one compiled form of each package, so all catalogues share its type information.
var decoded = struct {
	sync.Mutex
	files    *token.FileSet
	packages map[string]*types.Package // whole or merely mentioned, by path
}{files: token.NewFileSet(), packages: map[string]*types.Package{}}

// Import returns the type information of a package, which never changes afterwards.
//
// Its types may come from packages that c lacks, such as syscall. Later imports add to the
// scopes of those, so callers must not read them. Imports lists only packages that c has.
func (c *Catalogue) Import(path string) (*types.Package, error) {
	e := c.entries[path]
	if e == nil {
		return nil, fmt.Errorf("package %s is not built in", path)
	}
	decoded.Lock()
	defer decoded.Unlock()
	return c.decode(e)
}

func (c *Catalogue) decode(e *entry) (*types.Package, error) {
	pkg := decoded.packages[e.Path]
	if pkg == nil || !pkg.Complete() {
		var err error
		pkg, err = c.read(e)
		if err != nil {
			return nil, err
		}
	}
	if e.Added {
		if err := c.checkCurrent(e, pkg); err != nil {
			return nil, err
		}
	}
	return pkg, nil
}

func (c *Catalogue) read(e *entry) (*types.Package, error) {
	data, err := e.Types()
	if err != nil {
		return nil, err
	}
	// Decoding adds whatever is missing to the packages that it mentions. They are completed first,
	// so that none gains a name while a type checker reads it.
	mentioned, data, _ := bytes.Cut(data, []byte("\n"))
	var deps []*types.Package
	for path := range strings.FieldsSeq(string(mentioned)) {
		if c.entries[path] == nil {
			continue
		}
		dep, err := c.decode(c.entries[path])
		if err != nil {
			return nil, err
		}
		deps = append(deps, dep)
	}
	declarePlatformConstants(e.Path)
	pkg, err := gcexportdata.Read(bytes.NewReader(data), decoded.files, decoded.packages, e.Path)
	if err != nil {
		return nil, fmt.Errorf(`reading the types of %s: %w; run "go generate" and build the program again`, e.Path, err)
	}
	pkg.SetImports(deps)
	return pkg, nil
}

// declarePlatformConstants gives the constants that differ by platform their values on this one.
// The decoder keeps a name that is already declared.
func declarePlatformConstants(path string) {
	declare := func(name string, kind types.BasicKind, value constant.Value) {
		if decoded.packages[path] == nil {
			decoded.packages[path] = types.NewPackage(path, BaseName(path))
		}
		decoded.packages[path].Scope().Insert(types.NewConst(token.NoPos, decoded.packages[path], name, types.Typ[kind], value))
	}
	switch path {
	case "math":
		declare("MaxInt", types.UntypedInt, constant.MakeInt64(math.MaxInt))
		declare("MinInt", types.UntypedInt, constant.MakeInt64(math.MinInt))
		declare("MaxUint", types.UntypedInt, constant.MakeUint64(math.MaxUint))
	case "math/bits":
		declare("UintSize", types.UntypedInt, constant.MakeInt64(bits.UintSize))
	case "strconv":
		declare("IntSize", types.UntypedInt, constant.MakeInt64(bits.UintSize))
	case "os":
		declare("PathSeparator", types.UntypedRune, constant.MakeInt64(os.PathSeparator))
		declare("PathListSeparator", types.UntypedRune, constant.MakeInt64(os.PathListSeparator))
		declare("DevNull", types.UntypedString, constant.MakeString(os.DevNull))
		for name, flag := range map[string]int{
			"O_RDONLY": os.O_RDONLY, "O_WRONLY": os.O_WRONLY, "O_RDWR": os.O_RDWR, "O_APPEND": os.O_APPEND,
			"O_CREATE": os.O_CREATE, "O_EXCL": os.O_EXCL, "O_SYNC": os.O_SYNC, "O_TRUNC": os.O_TRUNC,
		} {
			declare(name, types.Int, constant.MakeInt64(int64(flag)))
		}
	case "path/filepath":
		declare("Separator", types.UntypedRune, constant.MakeInt64(os.PathSeparator))
		declare("ListSeparator", types.UntypedRune, constant.MakeInt64(os.PathListSeparator))
	case "runtime":
		declare("GOOS", types.String, constant.MakeString(runtime.GOOS))
		declare("GOARCH", types.String, constant.MakeString(runtime.GOARCH))
	}
}
