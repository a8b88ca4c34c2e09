// Package builtin is the one list of the packages that every Walkbook has. After changing it, run
// "go generate ./stdlib", which writes their tables and the list in docs/cells.md.
package builtin

import (
	"slices"
	"strings"
)

// A Group is the packages of one source, by their paths after a common prefix.
type Group struct {
	Prefix    string
	Preloaded []string // cells need not import these
	Others    []string
}

// Own holds this module's packages.
var Own = Group{
	Prefix:    "github.com/walkbook/walkbook/",
	Preloaded: strings.Fields("btdw stdlib/chart stdlib/display"),
}

// External holds the packages of Go, gonum and gonum/plot.
var External = []Group{{
	Preloaded: strings.Fields(`
		bufio bytes cmp container/heap container/list context encoding/csv encoding/json errors flag fmt
		image/color io iter log maps math math/big math/bits math/cmplx math/rand/v2 os path/filepath
		reflect regexp runtime slices sort strconv strings sync sync/atomic text/tabwriter time unicode unicode/utf8`),
	Others: strings.Fields(`
		archive/tar archive/zip compress/bzip2 compress/flate compress/gzip compress/zlib container/ring
		crypto/md5 crypto/rand crypto/sha1 crypto/sha256 crypto/sha512
		encoding encoding/base32 encoding/base64 encoding/binary encoding/gob encoding/hex encoding/xml
		hash hash/adler32 hash/crc32 hash/crc64 hash/fnv html html/template
		image image/color/palette image/draw image/gif image/jpeg image/png io/fs io/ioutil log/slog math/rand
		net/http net/url os/exec path text/scanner text/template unicode/utf16`),
}, {
	Prefix: "gonum.org/v1/gonum/",
	Preloaded: strings.Fields(`
		floats mat optimize stat stat/combin stat/distuv
		graph graph/community graph/network graph/simple graph/topo graph/traverse`),
	Others: strings.Fields(`
		blas blas/blas64 diff/fd floats/scalar integrate integrate/quad interp mathext spatial/r2 stat/distmv stat/sampleuv
		graph/encoding graph/encoding/dot graph/graphs/gen graph/iterator graph/layout graph/multi graph/path graph/spectral`),
}, {
	Prefix:    "gonum.org/v1/",
	Preloaded: strings.Fields("plot plot/palette plot/plotter plot/plotutil plot/vg plot/vg/draw"),
	Others:    strings.Fields("plot/font plot/palette/brewer plot/palette/moreland plot/text plot/vg/vgimg plot/vg/vgpdf plot/vg/vgsvg"),
}}

// Partial lists, for a package that is only partly built in, the names that are.
// The rest of runtime would describe or disturb the interpreter, not the cell.
var Partial = map[string][]string{
	"runtime": strings.Fields(`Compiler Error GC GOARCH GOMAXPROCS GOOS Gosched KeepAlive MemStats NumCPU
		NumGoroutine PanicNilError ReadMemStats TypeAssertionError Version`),
}

// Paths returns the import paths of the groups' packages.
func Paths(groups ...Group) (paths []string) {
	for _, g := range groups {
		for _, name := range slices.Concat(g.Preloaded, g.Others) {
			paths = append(paths, g.Prefix+name)
		}
	}
	return paths
}

// Has reports whether the package with an import path is built in.
func Has(path string) bool {
	return slices.Contains(Paths(Own), path) || slices.Contains(Paths(External...), path)
}

// IsPreloaded reports whether cells can use a package without importing it.
func IsPreloaded(path string) bool {
	return slices.ContainsFunc(append([]Group{Own}, External...), func(g Group) bool {
		name, inGroup := strings.CutPrefix(path, g.Prefix)
		return inGroup && slices.Contains(g.Preloaded, name)
	})
}
