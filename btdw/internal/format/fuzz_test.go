package format

import (
	"archive/zip"
	"context"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// fuzzOptions turns the bits of n into options.
func fuzzOptions(format string, n uint8) Options {
	choice := []*bool{nil, yes, no, nil}
	return Options{Format: format, Weighted: n&1 != 0, Lenient: n&2 != 0, Bipartite: n&0xc == 0xc, NeedTimes: n&0xc == 4, Directed: choice[n>>4&3], Header: choice[n>>6]}
}

// checkInvariants reads text as a network and as a table. Either may fail, but what they return must be sound.
func checkInvariants(t *testing.T, text string, o Options) {
	if table, err := ReadTable(context.Background(), file("", text), o); err == nil {
		checkColumns(t, table.Columns, -1)
	}
	net, err := Read(context.Background(), file("", text), o)
	if err != nil {
		return
	}
	n := net.Names.Len()
	if len(net.From) != len(net.To) || o.Weighted != (net.Weights != nil) || o.Weighted && len(net.Weights) != len(net.From) {
		t.Fatalf("%d sources, %d targets, %d weights", len(net.From), len(net.To), len(net.Weights))
	}
	if slices.ContainsFunc(slices.Concat(net.From, net.To), func(i int32) bool { return i < 0 || int(i) >= n }) {
		t.Fatalf("an edge leaves the %d nodes", n)
	}
	if slices.ContainsFunc(net.Weights, func(w float64) bool { return !(w >= 0 && w <= math.MaxFloat64) }) {
		t.Fatalf("weights %v", net.Weights)
	}
	if o.Directed != nil && net.Directed != *o.Directed {
		t.Fatal("the option Directed was not obeyed")
	}
	if n < 1e4 && len(slices.Compact(slices.Sorted(slices.Values(net.Names.Strings())))) != n {
		t.Fatalf("labels repeat: %q", net.Names.Strings())
	}
	checkColumns(t, net.Attributes, n)
	details, _ := EdgeColumns(&net.Details, len(net.From), nil)
	checkColumns(t, details, len(net.From))
	if o.NeedTimes && len(net.Details.Text(net.TimeColumn, len(net.From))) != len(net.From) {
		t.Fatal("the edges and their times differ in number")
	}
}

func checkColumns(t *testing.T, columns []Column, rows int) {
	seen := map[string]bool{}
	for _, c := range columns {
		if rows < 0 {
			rows = len(c.Text)
		}
		if len(c.Text) != rows || c.Numbers != nil && len(c.Numbers) != rows || seen[c.Name] {
			t.Fatalf("column %q repeats, or has %d cells and %d numbers for %d rows", c.Name, len(c.Text), len(c.Numbers), rows)
		}
		seen[c.Name] = true
	}
}

func fuzzFormat(f *testing.F, format string, seeds ...[]readCase) {
	for i, c := range slices.Concat(seeds...) {
		if len(c.text) < 4096 {
			f.Add(c.text, uint8(i))
		}
	}
	declaresNodes := slices.Contains([]string{"pajek", "dl", "metis", "mtx"}, format)
	f.Fuzz(func(t *testing.T, text string, n uint8) {
		if declaresNodes && millions.MatchString(text) {
			t.Skip("millions of idle nodes are allowed, and can outlast the ten seconds that the fuzzer gives an input")
		}
		checkInvariants(t, text, fuzzOptions(format, n))
	})
}

var millions = regexp.MustCompile(`\b0*([1-9]\d{6}|10000\d{3})\b`)

func FuzzRows(f *testing.F) {
	fuzzFormat(f, "", layoutCases, labelCases, faultCases, meaningCases, adjacencyCases, tableCases, plausibleCases, quirkCases)
}

func FuzzAdjacency(f *testing.F) { fuzzFormat(f, "adjacency", adjacencyCases) }

func FuzzAdjacencyList(f *testing.F) { fuzzFormat(f, "adjlist", labelCases) }

func FuzzPacking(f *testing.F) { fuzzFormat(f, "", packingCases) }

func FuzzMatrixMarket(f *testing.F) { fuzzFormat(f, "mtx", mtxCases, quirkCases) }

func FuzzPajek(f *testing.F) { fuzzFormat(f, "pajek", pajekCases, quirkCases) }

func FuzzGML(f *testing.F) { fuzzFormat(f, "gml", gmlCases) }

func FuzzGraphML(f *testing.F) { fuzzFormat(f, "graphml", xmlCases) }

func FuzzGEXF(f *testing.F) { fuzzFormat(f, "gexf", xmlCases) }

func FuzzDOT(f *testing.F) { fuzzFormat(f, "dot", dotCases) }

func FuzzJSON(f *testing.F) { fuzzFormat(f, "json", jsonCases, frameCases) }

func FuzzSheet(f *testing.F) {
	f.Add(bareSheet, uint8(0))
	f.Add(`<w><row><c><v>1</v></c><c><v>2</v></c></row><row><c r="B2"><v>3</v></c></row><mergeCell ref="A1:A2"/></w>`, uint8(0))
	f.Fuzz(func(t *testing.T, sheet string, n uint8) { checkInvariants(t, bareBook(sheet), fuzzOptions("", n)) })
}

func FuzzSIF(f *testing.F)       { fuzzFormat(f, "sif", sifCases) }
func FuzzDL(f *testing.F)        { fuzzFormat(f, "dl", dlCases) }
func FuzzMETIS(f *testing.F)     { fuzzFormat(f, "metis", metisCases) }
func FuzzEdgeIndex(f *testing.F) { fuzzFormat(f, "edgeindex", plausibleCases) }

func fuzzSamples(f *testing.F, pattern string) {
	for _, data := range samples(f, pattern) {
		f.Add(data, uint8(1))
	}
	f.Fuzz(func(t *testing.T, data string, n uint8) { checkInvariants(t, data, fuzzOptions("", n)) })
}

func FuzzParquet(f *testing.F) { fuzzSamples(f, "*.parquet") }
func FuzzXZ(f *testing.F)      { fuzzSamples(f, "*.xz") }

// FuzzNPZ changes the arrays, since the zip's checksums would stop changes to the file.
func FuzzNPZ(f *testing.F) {
	for _, data := range samples(f, "*.npz") {
		var parts []string
		for _, member := range must(zip.NewReader(strings.NewReader(data), int64(len(data)))).File {
			parts = append(parts, member.Name, string(must(io.ReadAll(must(member.Open())))))
		}
		f.Add(strings.Join(parts, "\t\t"), uint8(1))
	}
	f.Fuzz(func(t *testing.T, joined string, n uint8) {
		if parts := strings.Split(joined, "\t\t"); len(parts)%2 == 0 && len(parts) < 20 && !strings.Contains(joined, "/") {
			checkInvariants(t, zipped(parts...), fuzzOptions("", n))
		}
	})
}
