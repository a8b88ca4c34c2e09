//go:build unix

package btdw_test

import (
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/ulikunitz/xz"
	"github.com/xuri/excelize/v2"

	"github.com/walkbook/walkbook/btdw"
)

// A benchFormat writes a random graph with a tenth as many nodes as edges. Its parts are formats for fmt.
type benchFormat struct{ name, start, node, middle, edge, end string }

var benchFormats = []benchFormat{
	{name: "numbers", edge: "%d\t%d\n"},
	{name: "numbers.gz", edge: "%d\t%d\n"},
	{name: "names", start: "source,target\n", edge: "user %d,user %d\n"},
	{name: "timed", edge: "%d\t%d\t1385982020\n"},
	{name: "xlsx"},
	{name: "parquet", start: "source,target\n", edge: "%d,%d\n"},
	{name: "npz"},
	{name: "metis"},
	{name: "numbers.xz", edge: "%d\t%d\n"},
	{name: "sif", edge: "n%d pp n%d\n"},
	{name: "dl", start: "dl n=NODES format=edgelist1\ndata:\n", edge: "%d %d\n"},
	{name: "frame", start: `{"columns": ["source", "target"], "data": [`, edge: "[%d,%d],", end: "]}"},
	{name: "mtx", start: "%%MatrixMarket matrix coordinate pattern general\nNODES NODES EDGES\n", edge: "%d %d\n"},
	{"pajek", "*Vertices NODES\n", "%d \"user %[1]d\"\n", "*Edges\n", "%d %d\n", ""},
	{"gml", "graph [\n", "node [ id %d label \"user %[1]d\" ]\n", "", "edge [ source %d target %d ]\n", "]"},
	{"dot", "graph {\n", "n%d\n", "", "n%d -- n%d\n", "}"},
	{"json", `{"nodes": [`, `{"id": "n%d"},`, `], "links": [`, `{"source": "n%d", "target": "n%d"},`, "]}"},
	{"graphml", "<graphml><graph>", "<node id='n%d'/>\n", "", "<edge source='n%d' target='n%d'/>\n", "</graph></graphml>"},
	{"gexf", "<gexf><graph><nodes>", "<node id='%d' label='user %[1]d'/>\n", "</nodes><edges>", "<edge source='%d' target='%d'/>\n", "</edges></graph></gexf>"},
}

func (f benchFormat) file(b *testing.B, edges int) []byte {
	rng, nodes := rand.New(rand.NewPCG(1, 1)), edges/10
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	var out bytes.Buffer
	if f.name == "xlsx" {
		book := excelize.NewFile()
		sheet, err := book.NewStreamWriter("Sheet1")
		check(err)
		for k := range edges {
			check(sheet.SetRow(fmt.Sprint("A", k+1), []any{rng.IntN(nodes), rng.IntN(nodes)}))
		}
		check(sheet.Flush())
		check(book.Write(&out))
		check(book.Close())
		return out.Bytes()
	}
	switch f.name {
	case "npz":
		archive := zip.NewWriter(&out)
		ends := func() (list []int32) {
			for range edges {
				list = append(list, rng.Int32N(int32(nodes)))
			}
			return list
		}
		for name, array := range map[string][]int32{"format": {'c', 'o', 'o'}, "shape": {int32(nodes), int32(nodes)}, "row": ends(), "col": ends(), "data": ends()} {
			w, err := archive.Create(name + ".npy")
			check(err)
			header := fmt.Sprintf("{'descr': '<%s', 'fortran_order': False, 'shape': (%d,)}", cmp.Or(map[string]string{"format": "U3"}[name], "i4"), len(array))
			_, err = fmt.Fprintf(w, "\x93NUMPY\x01\x00%c\x00%s", len(header), header)
			check(cmp.Or(err, binary.Write(w, binary.LittleEndian, array)))
		}
		check(archive.Close())
		return out.Bytes()
	case "metis": // each node is linked to ten on either side, at a stride
		fmt.Fprintln(&out, nodes, edges)
		for i := range nodes {
			for k := 1; k <= 10; k++ {
				fmt.Fprint(&out, 1+(i+k*97)%nodes, 1+(i+nodes-k*97)%nodes, " ")
			}
			out.WriteByte('\n')
		}
		return out.Bytes()
	}
	text := []byte(strings.NewReplacer("NODES", fmt.Sprint(nodes), "EDGES", fmt.Sprint(edges)).Replace(f.start))
	for i := 1; i <= nodes && f.node != ""; i++ {
		text = fmt.Appendf(text, f.node, i)
	}
	text = append(text, f.middle...)
	for range edges {
		text = fmt.Appendf(text, f.edge, 1+rng.IntN(nodes), 1+rng.IntN(nodes))
	}
	text = append(text, f.end...)
	var packer io.WriteCloser
	var err error
	switch f.name {
	case "numbers.gz":
		packer = gzip.NewWriter(&out)
	case "numbers.xz":
		packer, err = xz.WriterConfig{DictCap: 1 << 16}.NewWriter(&out)
		check(err)
	case "parquet":
		path := filepath.Join(b.TempDir(), "edges.parquet")
		check(sure(btdw.ReadTable(bytes.NewReader(text))).Save(path))
		return sure(os.ReadFile(path))
	default:
		return text
	}
	_, err = packer.Write(text)
	check(cmp.Or(err, packer.Close()))
	return out.Bytes()
}

// processorTime returns the nanoseconds that all cores have spent on this process.
func processorTime(b *testing.B) int64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return usage.Utime.Nano() + usage.Stime.Nano()
}

// BenchmarkRead shows how time and memory grow from a usual size to ten times that.
func BenchmarkRead(b *testing.B) {
	for _, f := range benchFormats {
		for _, edges := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprint(f.name, "/", edges), func(b *testing.B) {
				file := f.file(b, edges)
				b.ReportAllocs()
				start := processorTime(b)
				for b.Loop() {
					if g, err := btdw.Read(bytes.NewReader(file), btdw.Format(map[string]string{"sif": "sif"}[f.name])); err != nil || g.NumEdges() < edges*9/10 {
						b.Fatal(g, err)
					}
				}
				b.ReportMetric(float64(processorTime(b)-start)/1e6/float64(b.N), "cpu-ms/op")
			})
		}
	}
}
