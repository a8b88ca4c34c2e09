package btdw_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/internal/testenv"
)

var awkwardLabels = []string{"=1+1", "'=1+1", "+44", "@home", "-5", "007", "7", `a "b", c`, "<&>", " padded ", "two\nlines", "tab\there", "#tag", "% x", "// x",
	"Zoë 😀", "NA", "Source", "Total", `C:\`, "*Vertices 2", "{'a': 1}"}

// arcsOf returns the weight of each arc, by the labels of its ends.
func arcsOf(g *btdw.Graph) map[[2]string]float64 {
	arcs := map[[2]string]float64{}
	for _, e := range g.Edges() {
		if arcs[[2]string{e.From, e.To}] = e.Weight; !g.IsDirected() {
			arcs[[2]string{e.To, e.From}] = e.Weight
		}
	}
	return arcs
}

func TestWrittenGraphsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		label := rapid.OneOf(rapid.SampledFrom(awkwardLabels), rapid.StringMatching(`[ -~]{0,3}[!-~][ -~\n]{0,3}`))
		labels := rapid.SliceOfNDistinct(label, 1, 8, rapid.ID).Draw(t, "labels")
		edges := rapid.SliceOf(rapid.Custom(func(t *rapid.T) btdw.Edge {
			return btdw.Edge{From: rapid.SampledFrom(labels).Draw(t, "from"), To: rapid.SampledFrom(labels).Draw(t, "to"), Weight: rapid.Float64Range(1e-300, 1e300).Draw(t, "weight")}
		})).Draw(t, "edges")
		weighted := btdw.Weighted(rapid.Bool().Draw(t, "weighted"))
		g, err := btdw.FromEdges(edges, btdw.Nodes(labels...), weighted, btdw.Directed(rapid.Bool().Draw(t, "directed")))
		if err != nil {
			t.Fatal(err)
		}
		for _, format := range []string{"csv", "mtx", "graphml", "gexf"} {
			var text strings.Builder
			if err := g.Write(&text, format, g.Degrees()); err != nil {
				t.Fatal(err)
			}
			back, err := btdw.Read(strings.NewReader(text.String()), weighted)
			if err != nil {
				t.Fatalf("%v\n%s", err, &text)
			}
			got, want := back.Labels(), g.Labels()
			if format == "csv" { // an edge list has its own order of nodes
				slices.Sort(got)
				slices.Sort(want)
			} else if degrees, err := back.Attributes().Numbers(back.Attributes().Columns()[1]); err != nil || !slices.Equal(degrees, g.Degrees().Values()) {
				t.Errorf("%s: got the scores %v, %v", format, degrees, err)
			}
			if !slices.Equal(got, want) || !reflect.DeepEqual(arcsOf(back), arcsOf(g)) || back.IsDirected() != g.IsDirected() && g.NumEdges() > 0 {
				t.Fatalf("got %q %v from\n%s", got, back.Edges(), &text)
			}
		}
	})
}

const readWithNetworkX = `
import csv, json, sys, networkx as nx, scipy.io
path, directed = sys.argv[1], sys.argv[2] == "true"
kind = nx.DiGraph if directed else nx.Graph
if path.endswith(".mtx"):
    g = nx.from_scipy_sparse_array(scipy.io.mmread(path).tocsr(), create_using=kind)
    g = nx.relabel_nodes(g, dict(enumerate(json.loads(sys.argv[3]))))
elif path.endswith(".csv"):
    g = kind((r["Source"], r["Target"], {"weight": float(r["Weight"])}) for r in csv.DictReader(open(path, newline="", encoding="utf-8")))
else:
    g = nx.read_gexf(path) if ".gexf" in path else nx.read_graphml(path)
print(json.dumps({"Directed": g.is_directed(), "Nodes": dict(g.nodes(data=True)),
    "Edges": [{"From": u, "To": v, "Weight": w} for u, v, w in g.to_directed().edges(data="weight")]}))
`

func TestNetworkXReadsWhatWeWrite(t *testing.T) {
	python := testenv.Python(t, "networkx", "scipy")
	for i, name := range []string{"g.graphml", "g.gexf", "g.mtx", "g.csv", "g.graphml.gz", "g.gexf.gz", "g.mtx"} {
		labels, directed := awkwardLabels, i < 4
		if name == "g.csv" {
			labels = labels[4:] // Python would keep the apostrophe before a formula
		}
		var edges []btdw.Edge
		for k := 1; k < len(labels); k++ {
			edges = append(edges, btdw.Edge{From: labels[k], To: labels[k/2], Weight: 1 / float64(k)})
		}
		g, _ := btdw.FromEdges(edges, btdw.Nodes(labels...), btdw.Directed(directed), btdw.Weighted(true))
		scores, _ := btdw.NewScores(labels[:2], []float64{0.1, 1e-30})
		places, _ := btdw.NewTable(btdw.NumberColumn("x", []float64{1, math.NaN()}), btdw.TextColumn("name", labels[:2]), btdw.NumberColumn("y", []float64{2, 3}), btdw.TextColumn("label", []string{"<", ""}))
		path := filepath.Join(t.TempDir(), name)
		if err := g.Save(path, scores, places); err != nil {
			t.Fatal(err)
		}
		list, _ := json.Marshal(labels)
		cmd := exec.Command(python, "-c", readWithNetworkX, path, fmt.Sprint(directed), string(list))
		cmd.Stderr = t.Output()
		out, err := cmd.Output()
		var got struct {
			Directed bool
			Nodes    map[string]map[string]any
			Edges    []btdw.Edge
		}
		if err := errors.Join(err, json.Unmarshal(out, &got)); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		arcs := map[[2]string]float64{}
		for _, e := range got.Edges {
			arcs[[2]string{e.From, e.To}] = e.Weight
		}
		if got.Directed != directed || len(got.Nodes) != len(labels) || !reflect.DeepEqual(arcs, arcsOf(g)) {
			t.Errorf("%s: NetworkX read %s", name, out)
		}
		first, second := got.Nodes[labels[0]], got.Nodes[labels[1]]
		if strings.HasPrefix(name, "g.g") && (first["score"] != 0.1 || second["score"] != 1e-30 || first["x"] != 1.0 || second["x"] != nil || first["original label"] != "<") {
			t.Errorf("%s: NetworkX read the attributes %v and %v", name, first, second)
		}
	}
}

const writeWithNetworkX = `
import json, os, sys, networkx as nx, scipy.io
os.chdir(sys.argv[1])
g = nx.DiGraph()
g.add_weighted_edges_from([("Zoë", "b&c", 1.5), ("b&c", "007", 2), ("007", "7", 1e-05), ("7", "Zoë", 4)])
nx.set_node_attributes(g, {n: float("nan") for n in g}, "size")
for write in [nx.write_edgelist, nx.write_weighted_edgelist, nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek]:
    write(g, write.__name__)
nx.write_edgelist(g, "commas.gz", delimiter=",")
for layout in [nx.node_link_data, nx.adjacency_data, nx.cytoscape_data]:
    json.dump(layout(g), open(layout.__name__, "w"))
`

func TestWeReadWhatNetworkXWrites(t *testing.T) {
	dir := t.TempDir()
	if out, err := exec.Command(testenv.Python(t, "networkx", "scipy"), "-c", writeWithNetworkX, dir).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	want := map[[2]string]float64{{"Zoë", "b&c"}: 1.5, {"b&c", "007"}: 2, {"007", "7"}: 1e-5, {"7", "Zoë"}: 4}
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	for _, path := range paths {
		g, err := btdw.Load(path, btdw.Weighted(true), btdw.Directed(true))
		if err != nil {
			t.Error(err)
		} else if !reflect.DeepEqual(arcsOf(g), want) || len(paths) != 10 {
			t.Errorf("%s, one of %d: got %v", filepath.Base(path), len(paths), g.Edges())
		}
	}
}

func TestFailedSaveKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "g.graphml")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	g, _ := btdw.FromEdges([]btdw.Edge{{From: "a", To: "bell\a"}})
	twice, _ := btdw.NewTable(btdw.TextColumn("node", []string{"a", "a"}))
	for want, err := range map[string]error{
		"control character": g.Save(path),
		"holds labels":      g.Save(path, btdw.LondonStations()),
		"two rows":          g.Save(path, twice),
		"node data":         g.Save(path, g.Attributes()),
		"must end in":       g.Save(filepath.Join(dir, "g.png")),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	entries, _ := os.ReadDir(dir)
	if text, _ := os.ReadFile(path); string(text) != "old" || len(entries) != 1 {
		t.Errorf("the folder holds %v, and the file %q", entries, text)
	}
}
