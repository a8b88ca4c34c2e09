//go:build unix

package btdw_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math/rand/v2"
	"strings"
	"syscall"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/walkbook/walkbook/btdw"
)

// A benchFormat writes a random graph with a tenth as many nodes as edges. Its parts are formats for fmt.
type benchFormat struct{ name, start, node, middle, edge, end string }

var benchFormats = []benchFormat{
	{name: "numbers", edge: "%d\t%d\n"},
	{name: "numbers.gz", edge: "%d\t%d\n"},
	{name: "names", start: "source,target\n", edge: "user %d,user %d\n"},
	{name: "xlsx"},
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
	text := []byte(strings.NewReplacer("NODES", fmt.Sprint(nodes), "EDGES", fmt.Sprint(edges)).Replace(f.start))
	for i := 1; i <= nodes && f.node != ""; i++ {
		text = fmt.Appendf(text, f.node, i)
	}
	text = append(text, f.middle...)
	for range edges {
		text = fmt.Appendf(text, f.edge, 1+rng.IntN(nodes), 1+rng.IntN(nodes))
	}
	if text = append(text, f.end...); f.name != "numbers.gz" {
		return text
	}
	z := gzip.NewWriter(&out)
	_, err := z.Write(text)
	check(err)
	check(z.Close())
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
					if g, err := btdw.Read(bytes.NewReader(file)); err != nil || g.NumEdges() < edges*9/10 {
						b.Fatal(g, err)
					}
				}
				b.ReportMetric(float64(processorTime(b)-start)/1e6/float64(b.N), "cpu-ms/op")
			})
		}
	}
}
