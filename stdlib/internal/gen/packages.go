package main

import "strings"

const module = "github.com/walkbook/walkbook"

// external lists the standard and gonum packages that cells can import.
var external = under("", `
	archive/tar archive/zip bufio bytes cmp compress/bzip2 compress/flate compress/gzip compress/zlib
	container/heap container/list container/ring context
	crypto/md5 crypto/rand crypto/sha1 crypto/sha256 crypto/sha512
	encoding encoding/base32 encoding/base64 encoding/binary encoding/csv encoding/gob encoding/hex
	encoding/json encoding/xml errors flag fmt
	hash hash/adler32 hash/crc32 hash/crc64 hash/fnv html html/template
	image image/color image/color/palette image/draw image/gif image/jpeg image/png
	io io/fs io/ioutil iter log log/slog maps
	math math/big math/bits math/cmplx math/rand math/rand/v2 net/http net/url
	os os/exec path path/filepath reflect regexp runtime slices sort strconv strings sync sync/atomic
	text/scanner text/tabwriter text/template time unicode unicode/utf16 unicode/utf8
`, under("gonum.org/v1/gonum/", `
	diff/fd floats floats/scalar integrate integrate/quad interp mat mathext optimize
	stat stat/combin stat/distmv stat/distuv stat/sampleuv
	graph graph/community graph/encoding graph/encoding/dot graph/graphs/gen graph/iterator graph/layout
	graph/multi graph/network graph/path graph/simple graph/spectral graph/topo graph/traverse spatial/r2
`, under("gonum.org/v1/", `
	plot plot/font plot/palette plot/palette/brewer plot/palette/moreland plot/plotter plot/plotutil plot/text
	plot/vg plot/vg/draw plot/vg/vgimg plot/vg/vgpdf plot/vg/vgsvg
`, nil)))

// own lists this module's packages. Cells can import all but the last, which serves the generic bodies.
var own = under(module+"/", "btdw stdlib/chart stdlib/display stdlib/internal/native", nil)

// partial lists, for a package that is only partly built in, the names that are.
// The rest of runtime would describe or disturb the interpreter, not the cell.
var partial = map[string][]string{
	"runtime": strings.Fields(`Compiler Error GC GOARCH GOMAXPROCS GOOS Gosched KeepAlive MemStats NumCPU
		NumGoroutine PanicNilError ReadMemStats TypeAssertionError Version`),
}

func under(prefix, names string, paths []string) []string {
	for name := range strings.FieldsSeq(names) {
		paths = append(paths, prefix+name)
	}
	return paths
}
