// Package stdlib lists what cells can import. Its subpackages, chart and display, are made for cells.
//
// These need no import in a cell:
//
//   - btdw, chart and display;
//   - from the standard library: atomic, big, bits, bufio, bytes, cmp, cmplx, color, context, csv, errors,
//     filepath, flag, fmt, heap, io, iter, json, list, log, maps, math, os, rand (math/rand/v2), reflect,
//     regexp, runtime, slices, sort, strconv, strings, sync, tabwriter, time, unicode and utf8;
//   - from gonum: combin, community, distuv, floats, graph, mat, network, optimize, simple, stat, topo
//     and traverse;
//   - from gonum/plot: draw, palette, plot, plotter, plotutil and vg.
//
// These need an import:
//
//   - archive/tar, archive/zip, compress/bzip2, compress/flate, compress/gzip, compress/zlib,
//     container/ring, crypto/md5, crypto/rand, crypto/sha1, crypto/sha256, crypto/sha512, encoding,
//     encoding/base32, encoding/base64, encoding/binary, encoding/gob, encoding/hex, encoding/xml, hash,
//     hash/adler32, hash/crc32, hash/crc64, hash/fnv, html, html/template, image, image/color/palette,
//     image/draw, image/gif, image/jpeg, image/png, io/fs, io/ioutil, log/slog, math/rand, net/http,
//     net/url, os/exec, path, text/scanner, text/template and unicode/utf16;
//   - under gonum.org/v1/gonum: diff/fd, floats/scalar, graph/encoding, graph/encoding/dot,
//     graph/graphs/gen, graph/iterator, graph/layout, graph/multi, graph/path, graph/spectral, integrate,
//     integrate/quad, interp, mathext, spatial/r2, stat/distmv and stat/sampleuv;
//   - under gonum.org/v1/plot: font, palette/brewer, palette/moreland, text, vg/vgimg, vg/vgpdf and vg/vgsvg.
//
// A cell that uses anything else is refused before it starts. So is one that uses atomic.Pointer, or
// any name in runtime but Compiler, Error, GC, GOARCH, GOMAXPROCS, GOOS, Gosched, KeepAlive, MemStats,
// NumCPU, NumGoroutine, PanicNilError, ReadMemStats, TypeAssertionError and Version.
//
// To build in another package, add it here and in stdlib/internal/gen/packages.go, and run
// "go generate ./stdlib". Run that too after changing the API or doc comments of btdw, chart or display.
package stdlib

//go:generate go run ./internal/gen
