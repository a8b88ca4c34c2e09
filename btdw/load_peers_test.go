package btdw_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/internal/testenv"
)

// Each small file of a layout that is easy to misread gives its counts, or an error with the word for the way out.
func TestLoadMisleadingFiles(t *testing.T) {
	list := testenv.Shared(t, "faults", "files", "expected.tsv")
	lines := strings.Split(strings.TrimSpace(string(sure(os.ReadFile(list)))), "\n")[1:]
	if len(lines) < 22 {
		t.Fatalf("only %d files are listed", len(lines))
	}
	for _, line := range lines {
		cells := strings.Split(line, "\t")
		name, want, weightSum, wayOut := cells[0], strings.Join(cells[2:5], " "), cells[5], cells[6]
		g, err := btdw.Load(filepath.Join(filepath.Dir(list), name), btdw.Weighted(cells[1] == "yes"))
		if failure, ok := errors.AsType[*btdw.FileError](err); ok && wayOut != "" && strings.Contains(failure.Err.Error(), wayOut) {
			continue
		} else if err != nil {
			t.Error(err)
			continue
		}
		sum := 0.0
		for _, e := range g.Edges() {
			sum += e.Weight
		}
		if got := fmt.Sprint(g.NumNodes(), g.NumEdges(), g.IsDirected()); got != want || weightSum != "" && fmt.Sprint(sum) != weightSum {
			t.Errorf("%s: got %v weighing %v, want %s", name, g, sum, want)
		}
	}
}

func runPython(t *testing.T, script, dir string) {
	t.Helper()
	cmd := exec.Command(testenv.RecentPython(t, "pandas", "pyarrow", "scipy", "networkx", "igraph", "openpyxl"), "-c", script)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

// writeWithPeers saves one random graph in many ways. The arcs in the file "want" are the answer for each.
const writeWithPeers = `
import datetime, decimal, json, lzma, os, pickle
import igraph, networkx as nx, numpy as np, pandas as pd, pyarrow as pa, pyarrow.parquet as pq, scipy.sparse
g = nx.gnm_random_graph(60, 700, seed=1, directed=True)
for u, v in g.edges:
    g[u][v]["weight"] = (u * v % 37 + 1) / 4
json.dump([[str(u), str(v), str(w)] for u, v, w in g.edges(data="weight")], open("want", "w"))
for folder in ["graphs", "refused"]:
    os.mkdir(folder)
os.chdir("graphs")
edges = nx.to_pandas_edgelist(g)
edges["when"] = pd.Timestamp("2024-03-01 10:00") + pd.to_timedelta(edges.index, "s")
for codec in ["snappy", "gzip", "brotli", "zstd", "lz4", None]:
    edges.to_parquet(f"{codec}.parquet", compression=codec, row_group_size=300, data_page_size=200, write_batch_size=50)
edges.sample(frac=1, random_state=1).to_parquet("shuffled.parquet", data_page_version="2.0", write_page_checksum=True)
edges.astype({"source": "category", "target": "uint8", "weight": "float32"}).to_parquet("narrow.parquet", use_deprecated_int96_timestamps=True)
edges.astype({"source": str}).to_parquet("delta.parquet", use_dictionary=False,
    column_encoding={"source": "DELTA_BYTE_ARRAY", "target": "DELTA_BINARY_PACKED", "weight": "BYTE_STREAM_SPLIT", "when": "DELTA_BINARY_PACKED"})
nx.to_pandas_adjacency(g).rename(columns=str, index=str).to_parquet("matrix.parquet")
for orient in ["columns", "index", "split", "records", "table"]:
    edges.to_json(f"{orient}.json", orient=orient, date_format="iso")
json.dump(edges.drop(columns="when").to_dict("list"), open("list.json", "w"))
json.dump(nx.to_dict_of_dicts(g), open("dicts.json", "w"))
edges.to_csv("edges.csv.xz")
text = edges.to_csv(index=False).encode()
open("streams.xz", "wb").write(lzma.compress(text[:999], check=lzma.CHECK_SHA256) + bytes(4) + lzma.compress(text[999:], check=lzma.CHECK_CRC32))
edges[["when", "source", "target", "weight"]].to_csv("times.txt", header=False, index=False)
np.savetxt("index.txt", edges[["source", "target", "weight"]].values.T, fmt="%g")
matrix = nx.to_scipy_sparse_array(g)
for layout in ["csr", "csc", "coo", "dia"]:
    scipy.sparse.save_npz(layout, matrix.asformat(layout))
scipy.sparse.save_npz("bsr", matrix.astype("float32").tobsr((2, 3)), compressed=False)
h = igraph.Graph.from_networkx(g)
h.vs["name"] = [str(v) for v in g]
for ending in ["graphml", "ncol"]:
    h.write(f"igraph.{ending}")

os.chdir("../refused")
edges.to_feather("Feather")
pickle.dump(g, open("pickle", "wb"))
h.write_lgl("LGL")
h.write_dimacs("DIMACS", 0, 1, "weight")
np.savez(open("NumPy", "wb"), a=np.eye(2))

pq.write_table(pa.table({
    "name": ["007", None], "ok": [True, None], "big": [2**62 + 1, None], "day": [datetime.date(1960, 3, 1), None],
    "at": [datetime.datetime(2024, 3, 1, 10, 0, 0, 500000), None], "price": [decimal.Decimal("-0.05"), None],
    "place": [{"lat": 1.5}, None], "tags": [["x"], []]}), "../types.parquet")
`

func TestWeReadWhatPeersWrite(t *testing.T) {
	dir := t.TempDir()
	runPython(t, writeWithPeers, dir)
	var arcs [][3]string
	if err := json.Unmarshal(sure(os.ReadFile(filepath.Join(dir, "want"))), &arcs); err != nil {
		t.Fatal(err)
	}
	want := map[[2]string]float64{}
	for _, arc := range arcs {
		want[[2]string{arc[0], arc[1]}] = sure(strconv.ParseFloat(arc[2], 64))
	}
	paths := sure(filepath.Glob(filepath.Join(dir, "graphs", "*")))
	for _, path := range paths {
		g, err := btdw.Load(path, btdw.Weighted(true), btdw.Directed(true))
		if err != nil {
			t.Error(err)
		} else if !reflect.DeepEqual(arcsOf(g), want) || len(paths) != 28 {
			t.Errorf("%s, one of %d: got %v", filepath.Base(path), len(paths), g)
		} else if name := filepath.Base(path); name == "zstd.parquet" || name == "narrow.parquet" || name == "delta.parquet" {
			if times := sure(g.EdgeTable().Text("when")); times[699] != "2024-03-01 10:11:39" {
				t.Errorf("%s: the last time is %s", name, times[699])
			}
		}
	}
	for _, name := range []string{"Feather", "pickle", "LGL", "DIMACS", "NumPy"} {
		_, err := btdw.Read(bytes.NewReader(sure(os.ReadFile(filepath.Join(dir, "refused", name)))))
		if err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("got %v for %s", err, name)
		}
	}
	var text strings.Builder
	table := sure(btdw.LoadTable(filepath.Join(dir, "types.parquet")))
	const types = "name,ok,big,day,at,price,place.lat\n007,true,4611686018427387905,1960-03-01,2024-03-01 10:00:00.5,-0.05,1.5\n,,,,,,\n"
	if err := table.WriteCSV(&text); err != nil || text.String() != types || table.IsNumeric("name") || !strings.Contains(table.String(), "tags") {
		t.Errorf("got %v\n%s", table, &text)
	}
}

const typedGraph = `<graphml><key id="b" for="node" attr.name="member" attr.type="boolean"/><key id="i" for="node" attr.name="age" attr.type="int"/>
<key id="f" for="node" attr.name="height" attr.type="double"/><key id="s" for="node" attr.name="zip" attr.type="string"/>
<key id="e" for="edge" attr.name="since" attr.type="long"/><key id="k" for="edge" attr.name="kin" attr.type="boolean"/><graph edgedefault="undirected">
<node id="a"><data key="b">False</data><data key="i">30</data><data key="f">2</data><data key="s">12345</data></node>
<node id="b"><data key="b">1</data></node><edge source="b" target="a"><data key="e">1999</data><data key="k">true</data></edge></graph></graphml>`

const readWithPeers = `
import igraph, networkx as nx, pandas as pd
def same(got, want):
    assert got == want and type(got) is type(want), (name, got, want)
for name in ["xml", "json", "mtx"]:
    for g in [nx.read_graphml(name + ".graphml"), nx.read_gexf(name + ".gexf")]:
        for key, want in {"member": False, "age": 30, "height": 2.0, "zip": "12345"}.items():
            same(g.nodes["a"][key], want)
        same(g.nodes["b"]["member"], True)
        assert "age" not in g.nodes["b"]
        if name != "mtx":
            same(g["a"]["b"]["since"], 1999)
            same(g["a"]["b"]["kin"], True)
    same(igraph.read(name + ".graphml").vs["member"], [False, True])

rows = 70_001
for name, t in {"csv": pd.read_csv("t.csv"), "tsv": pd.read_csv("t.tsv.gz", sep="\t"), "json": pd.read_json("t.json"), "parquet": pd.read_parquet("t.parquet")}.items():
    same(t.shape, (rows, 4))
    same(list(t.iloc[-1]) == ["Zoë, \"70000\"", 70000, 17500.25, False], True)
    same([t[c].dtype.kind for c in ["n", "x", "ok"]], ["i", "f", "b"])
    same(int(t["x"].isna().sum()), 1)
name = "xlsx"
same(pd.read_excel("t.xlsx").iloc[-1].tolist() == ["Zoë, \"2\"", 2, 0.75, False], True)
same(pd.read_parquet("empty.parquet").shape, (0, 4))
`

func TestPeersReadOurTypes(t *testing.T) {
	dir := t.TempDir()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	fromXML := sure(btdw.Read(strings.NewReader(typedGraph)))
	check(fromXML.Save(filepath.Join(dir, "g.mtx")))
	for name, g := range map[string]*btdw.Graph{
		"xml": fromXML,
		"mtx": sure(btdw.Load(filepath.Join(dir, "g.mtx"))),
		"json": sure(btdw.Read(strings.NewReader(`{"nodes": [{"id": "a", "member": false, "age": 30, "height": 2.0, "zip": "12345"},
			{"id": "b", "member": true}], "links": [{"source": "a", "target": "b", "since": 1999, "kin": true}]}`))),
	} {
		check(g.Save(filepath.Join(dir, name+".graphml")))
		check(g.Save(filepath.Join(dir, name+".gexf")))
	}

	text := []byte("name,n,x,ok\nfirst,-1,,TRUE\n")
	for i := 1; i <= 70_000; i++ { // more than a page of Parquet
		text = fmt.Appendf(text, "\"Zoë, \"\"%d\"\"\",%[1]d,%v,false\n", i, float64(i+1)/4)
	}
	table := sure(btdw.ReadTable(bytes.NewReader(text)))
	for name, saved := range map[string]*btdw.Table{"t.csv": table, "t.tsv.gz": table, "t.json": table, "t.parquet": table, "t.xlsx": table.Head(3), "empty.parquet": table.Head(0)} {
		path := filepath.Join(dir, name)
		check(saved.Save(path))
		back := sure(btdw.LoadTable(path))
		if !slices.Equal(sure(back.Text("name")), sure(saved.Text("name"))) || saved.NumRows() > 0 && !slices.Equal(sure(back.Numbers("x"))[1:], sure(saved.Numbers("x"))[1:]) {
			t.Errorf("%s came back as\n%v", name, back.Head(3))
		}
	}
	runPython(t, readWithPeers, dir)
}
