package format

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/klauspost/compress/zstd"

	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func through(text string, wrap func(io.Writer) io.WriteCloser) string {
	var b bytes.Buffer
	w := wrap(&b)
	must(io.WriteString(w, text))
	must(0, w.Close())
	return b.String()
}

func gzipped(text string) string {
	return through(text, func(w io.Writer) io.WriteCloser { return must(gzip.NewWriterLevel(w, gzip.BestSpeed)) })
}

func zstded(text string) string {
	return through(text, func(w io.Writer) io.WriteCloser { return must(zstd.NewWriter(w)) })
}

// zipped and tarred take names and contents in turn.
func zipped(files ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for i := 0; i < len(files); i += 2 {
		must(io.WriteString(must(w.Create(files[i])), files[i+1]))
	}
	must(0, w.Close())
	return b.String()
}

func tarred(files ...string) string {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for i := 0; i < len(files); i += 2 {
		must(0, w.WriteHeader(&tar.Header{Name: files[i], Size: int64(len(files[i+1]))}))
		must(io.WriteString(w, files[i+1]))
	}
	must(0, w.Close())
	return b.String()
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

const plain = "a,b\nb,c\n"

// bzipped is the output of bzip2 for plain.
var bzipped = string(must(hex.DecodeString("425a68393141592653597af9796400000251000010000438002000221e8d0668152a185dc914e14241ebe5e590")))

var packingCases = []readCase{
	{name: "gzip", text: gzipped(plain), want: abc, note: "gzip"},
	{name: "gzip in two members", text: gzipped("a,b\nb") + gzipped(",c\n"), want: abc},
	{name: "bzip2", text: bzipped, want: abc},
	{name: "zstd", text: zstded(plain), want: abc},
	{name: "zip from a Mac", text: zipped("d/", "", "__MACOSX/d/._e.csv", "\x00", "d/e.csv", plain, "d/README.txt", "hello"), want: abc},
	{name: "zip with a description", text: zipped("g.txt", "hello", "g.gml", "graph [ node [ id 1 ] ]"), want: "1:"},
	{name: "gzip in zip", text: zipped("g.adjlist.gz", gzipped("a b c\n")), want: "a|b|c: a-b a-c"},
	{name: "KONECT's archive", text: gzipped(tarred("g/meta.g", "x", "g/out.g", "% asym unweighted\na b\nb c\n", "g/README.g", "x")), want: abcArcs},
	{name: "wrong suffix", file: "e.csv.gz", text: plain, want: abc},
	{name: "zip of two", text: zipped("nodes.csv", plain, "edges.csv", plain), err: `"nodes.csv" "edges.csv"`},
	{name: "tar of two", text: tarred("nodes.csv", plain, "edges.csv", plain), err: "holds both"},
	{name: "packed over and over", text: gzipped(gzipped(gzipped(gzipped(gzipped(plain))))), err: "more than 4 times"},
	{name: "xz", text: "\xfd7zXZ\x00\x00", err: "xz data is cut off"},
	{name: "old workbook", text: "\xd0\xcf\x11\xe0\xa1\xb1", err: ".xlsx"},

	{name: "byte-order mark", text: "\ufeffsource,target\r\na,b\rb,c\x1a", want: abc},
	{name: "UTF-16", text: inUTF16("\ufeffa\t😀\r\n", binary.LittleEndian), want: "a|😀: a-😀", note: "UTF-16"},
	{name: "UTF-16, big-endian", text: inUTF16("\ufeff"+plain, binary.BigEndian), want: abc},
	{name: "UTF-16 with no mark", text: inUTF16(plain, binary.LittleEndian), want: abc},
	{name: "UTF-16 XML", text: inUTF16("\ufeff"+`<?xml version="1.0" encoding="UTF-16"?><gexf><graph><nodes><node id="é"/></nodes></graph></gexf>`, binary.LittleEndian), want: "é:"},
	{name: "UTF-16 cut in a character", text: inUTF16("\ufeff"+plain, binary.LittleEndian) + "c", err: "cut off"},
	{name: "Windows-1252", text: "Zo\xeb,\x80\x81\n", want: "Zoë|€\u0081: Zoë-€\u0081", note: "Windows-1252 was assumed"},
	{name: "two encodings", text: "Zo\xeb,a\nZoë,b\n", want: "Zoë|a|b: Zoë-a Zoë-b", note: "mixed"},
	{name: "Cyrillic labels", text: "a,b\n\xcc\xee\xf1\xea\xe2\xe0,b\n", err: "line 2: the text is neither"},
	{name: "Cyrillic comment", text: "# \xcc\xee\xf1\xea\xe2\xe0\n" + plain, want: abc},
	{name: "Cyrillic, as asked", text: "\xcc\xee\xf1\xea\xe2\xe0,b\n", opts: Options{Encoding: "cp1251"}, want: "Москва|b: Москва-b"},
	{name: "not UTF-8 after all", text: "Zo\xeb,b\n", opts: Options{Encoding: "utf-8"}, err: "0xEB"},
	{name: "unknown encoding", text: plain, opts: Options{Encoding: "klingon"}, err: "not known"},
}

func TestPackingAndEncoding(t *testing.T) { checkNetworks(t, packingCases) }

func TestCutOrDamagedArchivesAreRefused(t *testing.T) {
	for name, data := range map[string]string{"gzip": gzipped(plain), "bzip2": bzipped, "zstd": zstded(plain), "zip": zipped("e.csv", plain), "tar.gz": gzipped(tarred("e.csv", plain))} {
		for n := range len(data) {
			if net, err := Read(context.Background(), file("", data[:n]), Options{}); err == nil {
				t.Errorf("%s cut to %d of %d bytes gave %s", name, n, len(data), drawn(net))
			}
			damaged := []byte(data)
			damaged[n] ^= 0x10
			if net, err := Read(context.Background(), file("", string(damaged)), Options{}); err == nil && drawn(net) != abc {
				t.Errorf("%s damaged at byte %d gave %s", name, n, drawn(net))
			}
		}
	}
}

func TestBombsAreRefused(t *testing.T) {
	member := zstded("##" + strings.Repeat("x", 1<<20) + "\n")
	var declared bytes.Buffer
	w := zip.NewWriter(&declared)
	must(w.CreateRaw(&zip.FileHeader{Name: "e.csv", Method: zip.Deflate, UncompressedSize64: 1 << 33}))
	must(0, w.Close())
	checkNetworks(t, []readCase{
		{name: "stream", text: zstded(strings.Repeat(plain, 1<<15)) + strings.Repeat(member, 4000), err: "unpacks to more than the limit"},
		{name: "declared size", text: declared.String(), err: "unpacks to more than the limit"},
		{name: "subgraphs", text: "digraph { subgraph s {" + strings.Join(network.Positions(4000), " ") + "} subgraph s -> subgraph s }", err: "limit"},
	})
}

// Characters, line ends and quoted cells may straddle the blocks in which text is read.
func TestBlockBoundaries(t *testing.T) {
	for pad := range 12 {
		text, n := "source,target"+strings.Repeat(" ", pad)+"\r\n", 9000
		text += strings.Repeat("€,\"é\r\nx\"\r\n", n)
		net, err := Read(context.Background(), input.File{Reader: iotest.HalfReader(strings.NewReader(text))}, Options{})
		if err != nil || len(net.From) != n || fmt.Sprintf("%q", net.Names.Strings()) != `["€" "é\nx"]` {
			t.Fatalf("padding %d: %v", pad, err)
		}
		_, err = Read(context.Background(), file("", text+"x\r\n"), Options{})
		if want := fmt.Sprintf("line %d:", 2*n+2); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Fatalf("padding %d: got %v, want an error on %s", pad, err, want)
		}
	}
}

func TestFailingReaderGivesNoGraph(t *testing.T) {
	for _, text := range []string{plain, "*Vertices 2\n*Arcs\n1 2\n", "graph { a -- b }", `[["a", "b"]]`, "<gexf><graph><nodes><node id='a'/></nodes></graph></gexf>"} {
		failure := errors.New("the disk is on fire")
		r := io.MultiReader(strings.NewReader(text+strings.Repeat("\n", 1<<19)), iotest.ErrReader(failure))
		if _, err := Read(context.Background(), input.File{Reader: r}, Options{}); !errors.Is(err, failure) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
