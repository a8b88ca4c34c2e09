package stdlib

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

var fileSet = token.NewFileSet()

var (
	importMu sync.Mutex
	imported = map[string]*types.Package{} // built in or merely mentioned, by path
)

// Import returns the type information of a built-in package, which never changes afterwards.
//
// Its types may come from packages that are not built in, such as syscall. Later imports add to the
// scopes of those, so callers must not read them. Imports lists only packages that are built in.
func Import(path string) (*types.Package, error) {
	importMu.Lock()
	defer importMu.Unlock()
	return decode(path)
}

func decode(path string) (*types.Package, error) {
	t := tables()[path]
	if t == nil {
		return nil, fmt.Errorf("package %s is not built in", path)
	}
	if pkg := imported[path]; pkg != nil && pkg.Complete() {
		return pkg, nil
	}
	data, err := t.data.ReadFile(dataFile(path, ".types"))
	if err != nil {
		return nil, err
	}
	// Decoding adds whatever is missing to the packages that it mentions. They are completed first,
	// so that none gains a name while a type checker reads it.
	mentioned, data, _ := bytes.Cut(data, []byte("\n"))
	var deps []*types.Package
	for depPath := range strings.FieldsSeq(string(mentioned)) {
		dep, err := decode(depPath)
		if err != nil {
			return nil, err
		}
		deps = append(deps, dep)
	}
	declarePlatformConstants(path)
	pkg, err := gcexportdata.Read(bytes.NewReader(data), fileSet, imported, path)
	if err != nil {
		return nil, err
	}
	pkg.SetImports(deps)
	return pkg, nil
}

// declarePlatformConstants gives the constants that differ by platform their values on this one.
// The decoder keeps a name that is already declared.
func declarePlatformConstants(path string) {
	declare := func(name string, kind types.BasicKind, value constant.Value) {
		if imported[path] == nil {
			imported[path] = types.NewPackage(path, packageName(path))
		}
		imported[path].Scope().Insert(types.NewConst(token.NoPos, imported[path], name, types.Typ[kind], value))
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
