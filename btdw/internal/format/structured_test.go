package format

import (
	"context"
	"strings"
	"testing"
)

var pajekCases = []readCase{
	{name: "labels and places", text: "*Vertices 3\n1 \"a\" 0.1 0.2 box\n2 b 0.3 0.4\n3 \"c\"\n*Edges\n1 2 1.5 c Red\n2 3 2\n", opts: useWeights, want: weighted, attrs: `id=["1" "2" "3"] x=[0.1 0.3 NaN] y=[0.2 0.4 NaN]`},
	{name: "no labels", text: "*Vertices 4\n*Edgeslist\n2 1 3\n", want: "1|2|3|4: 2-1 2-3"},
	{name: "mixed", text: "*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", want: "1|2|3: 1>2 2>3 3>2", note: "mixes"},
	{name: "label without its quotes", text: "*Vertices 2\n1 Old Street\n2 Bank box\n*Edges\n1 2\n", want: "Old|Bank: Old-Bank", note: `"Street"`},
	{name: "empty arcs", text: "*Vertices 3\n*Arcs\n*Edges\n1 2\n2 3\n", want: path123},
	{name: "a name twice", text: "*Vertices 3\n1 \"a\"\n2 \"a\"\n3 \"a (1)\"\n*Edges\n1 2\n", want: "a (1) (1)|a (2)|a (1): a (1) (1)-a (2)", note: "share a name"},
	{name: "edges by label", text: "*Vertices 3\n1 a\n2 b\n3 c\n*Arcs\na b\n\"b\" c\n", want: abcArcs},
	{name: "matrix", text: "*Vertices 3\n*Matrix\n0 1 0\n0 0 1\n0 0 0\n", want: "1|2|3: 1>2 2>3"},
	{name: "symmetric matrix", text: "*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0\n", want: path123},
	{name: "two-mode matrix", text: "*Vertices 3 1\n*Matrix\n1 1\n", want: "1|2|3: 1-2 1-3"},
	{name: "project", text: "*Network n\n*Vertices 2\n*Arcs :1 \"likes\"\n1 2\n*Arcs :2 \"owes\"\n2 1\n*Partition club\n*Vertices 2\n5\n6\n", want: "1|2: 1>2 2>1", attrs: "club=[5 6]", note: "relations"},
	{name: "vertices from 0", text: "*Vertices 3\n0 \"a\"\n1 \"b\"\n2 \"c\"\n*Edges\n0 1\n1 2\n", want: abc, note: "from 0"},
	{name: "two networks", text: "*Network a\n*Vertices 2\n*Arcs\n1 2\n*Network b\n*Vertices 2\n", err: "line 5"},
	{name: "cut in the vertices", text: "*Vertices 3\n1 \"a\"\n2 \"b\"\n", err: "cut off"},
	{name: "cut in an edge", text: "*Vertices 3\n*Arcs\n1 2\n2", err: "line 4"},
	{name: "cut in a matrix", text: "*Vertices 2\n*Matrix\n0 1\n", err: "cut off"},
	{name: "no such vertex", text: "*Vertices 2\n*Arcs\n1 3\n", err: "line 3"},
	{name: "vertex 0 in an edge", text: "*Vertices 2\n*Arcs\n0 1\n", err: "line 3"},
	{name: "billions of nodes", text: "*Vertices 4000000000\n*Arcs\n1 2\n", err: "limit"},
	{name: "millions of idle nodes", text: "*Vertices 90000000\n1 a\n*Arcs\n1 2\n", err: "limit"},
}

var gmlCases = []readCase{
	{name: "labels and places", text: `Creator "x" graph [ directed 1 node [ id 7 label "a" graphics [ x 1 y 2 ] ] node [ id 8 label "b" ] node [ id 9 label "c" ]
		edge [ source 7 target 8 ] edge [ target 9 source 8 ] ]`, want: abcArcs, attrs: `id=["7" "8" "9"] x=[1 NaN NaN] y=[2 NaN NaN]`},
	{name: "edges first", text: "graph[edge[source 2 target 1]node[id 1]node[id 2]directed 1]", want: "1|2: 2>1"},
	{name: "escapes", text: "graph [\n node [ id 1 label \"Zo&#235; &amp; a&copy=1\" ]\n node [ id 2\n label \"5\\\" [x]\"\n ]\n node [ id 3 label \"C:\\\" ] ]", want: `Zoë & a&copy=1|5" [x]|C:\:`},
	{name: "weight before value", text: "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 value 9 ] edge [ source 2 target 1 value 9 weight 2 ] ]", opts: useWeights, want: "1|2: 1-2=1 2-1=2", note: "1 edge with no weight"},
	{name: "labels that are classes", text: `graph [ node [ id 1 label "x" ] node [ id 2 label "x" ] node [ id 3 label "x" ] ]`, want: "1|2|3:"},
	{name: "names where labels are few", text: `graph [ node [ id 1 label "x" name "a" ] node [ id 2 name "b" ] ]`, want: "a|b:"},
	{name: "labels by option", text: `graph [ node [ id 1 label "x" code "a" ] ]`, opts: Options{Label: "code"}, want: "a:"},
	{name: "ids by option", text: `graph [ node [ id 1 label "x" ] ]`, opts: Options{Label: "id"}, want: "1:"},
	{name: "unknown label", text: `graph [ node [ id 1 label "x" ] ]`, opts: Options{Label: "nom"}, err: `"id", "label"`},
	{name: "an id twice", text: "graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", err: "line 3: two nodes"},
	{name: "undeclared node", text: "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", err: "line 2: an edge names the node \"2\""},
	{name: "undeclared node, as asked", text: "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", opts: Options{Lenient: true}, want: "1|2: 1-2"},
	{name: "half an edge", text: "graph [ node [ id 1 ] edge [ source 1 ] ]", err: "lacks"},
	{name: "two graphs", text: "graph [ node [ id 1 ] ]\ngraph [ ]", err: "line 2"},
	{name: "deep", text: "graph [ " + strings.Repeat("a [ ", 1e5), err: "nesting"},
}

const graphMLKeys = `<graphml><key id="n" for="node" attr.name="name"/><key id="w" for="edge" attr.name="weight"><default>2</default></key>`

var xmlCases = []readCase{
	{name: "GraphML", text: graphMLKeys + `<graph edgedefault="undirected"><node id="n0"><data key="n">a</data></node><node id="n1"><data key="n">
		b
		</data></node><node id="n2"><data key="n"><![CDATA[c]]></data></node><edge source="n0" target="n1"><data key="w"> 1.5 </data></edge><edge source="n1" target="n2"/></graph></graphml>`, opts: useWeights, want: weighted},
	{name: "GraphML mixed", text: `<graphml><graph edgedefault="undirected"><edge source="a" target="b" directed="true"/><edge source="b" target="c"/></graph></graphml>`, want: "a|b|c: a>b b>c c>b"},
	{name: "GraphML all overridden", text: `<graphml><graph edgedefault="directed"><edge source="a" target="b" directed="false"/></graph></graphml>`, want: "a|b: a-b"},
	{name: "yEd", text: `<graphml xmlns:y="y"><graph edgedefault="directed"><node id="n0"><data key="d"><y:ShapeNode><y:Geometry x="1" y="2"/><y:NodeLabel>a<y:LabelModel/></y:NodeLabel></y:ShapeNode></data>
		<graph><node id="n0::n0"/></graph></node><edge source="n0" target="n0::n0"/></graph></graphml>`, want: "a|n0::n0: a>n0::n0", attrs: `x=[1 NaN] y=[2 NaN] id=["n0" "n0::n0"]`},
	{name: "prefixes and a doctype", text: `<?xml version='1.1'?><!DOCTYPE graphml SYSTEM "graphml.dtd"><g:graphml xmlns:g="g"><g:graph><g:node id="a"/></g:graph></g:graphml>`, want: "a:"},
	{name: "declared encoding", text: "<?xml version=\"1.0\" encoding=\"windows-1251\"?><graphml><graph><node id=\"\xc4\xe0\"/></graph></graphml>", want: "Да:"},
	{name: "hyperedge", text: "<graphml><graph>\n<hyperedge/></graph></graphml>", err: "line 2: a hyperedge"},
	{name: "two graphs", text: `<graphml><graph><node id="a"/></graph><graph/></graphml>`, err: "second graph"},
	{name: "wrong count", text: `<graphml><graph parse.edges="2"><edge source="a" target="b"/></graph></graphml>`, err: "declares 2 edges but ends after 1"},
	{name: "entities are not expanded", text: `<!DOCTYPE graphml [<!ENTITY a "aaaa">]><graphml><graph><node id="&a;"/></graph></graphml>`, err: "malformed"},
	{name: "mismatched tags", text: "<graphml>\n<graph>\n</graphml>", err: "line 3"},
	{name: "deep", text: "<graphml>" + strings.Repeat("<a>", 1e5), err: "nesting"},
	{name: "other XML", text: `<?xml version="1.0"?><svg/>`, err: "neither GraphML nor GEXF"},
	{name: "GEXF", text: `<gexf xmlns:viz="v"><graph><attributes class="node"><attribute id="0" title="zone"><default>9</default></attribute></attributes>
		<attributes class="edge"><attribute id="0" title="Weight"/></attributes><nodes><node id="a"><viz:position x="1" y="2"/><attvalues><attvalue for="0" value="3"/></attvalues></node><node id="b" label="b"/><node id="c"/></nodes>
		<edges><edge source="a" target="b" weight="1.5"/><edge source="b" target="c"><attvalues><attvalue for="0" value="2"/></attvalues></edge></edges></graph></gexf>`, opts: useWeights, want: weighted},
	{name: "GEXF mutual", text: `<gexf><graph defaultedgetype="directed"><edges><edge source="a" target="b"/><edge source="b" target="c" type="mutual"/></edges></graph></gexf>`, want: "a|b|c: a>b b>c c>b"},
	{name: "GEXF name twice", text: `<gexf><graph><nodes><node id="1" label="a"/><node id="2" label="a"/></nodes><edges><edge source="1" target="2"/></edges></graph></gexf>`, want: "a (1)|a (2): a (1)-a (2)"},
}

var dotCases = []readCase{
	{name: "chain", text: "/* c */\n# c\nDiGraph \"g\" { rankdir=LR; node [shape=box] a:p:n->b -> \"c\" // c\n}", want: abcArcs},
	{name: "defaults in scope", text: "graph { edge [weight=2]; { edge [weight=1.5] a -- b } b -- c }", opts: useWeights, want: weighted},
	{name: "subgraphs as ends", text: "digraph { a -> {b c} -> subgraph s { d }; e, f -> a }", want: "a|b|c|d|e|f: a>b a>c b>d c>d e>a f>a"},
	{name: "strings", text: "graph { \"a\\\"\" + \"b\\\nc\" -- <<b>x</b>> -- -1.5 -- \"node\" }", want: `a"bc|<b>x</b>|-1.5|node: a"bc-<b>x</b> <b>x</b>--1.5 -1.5-node`},
	{name: "places", text: `graph { a [pos="1,2!", label="A"] }`, want: "a:", attrs: `x=[1] y=[2] pos=["1,2!"] label=["A"]`},
	{name: "strict", text: "strict graph { a -- b [weight=1]; b -- a [weight=3] }", opts: useWeights, want: "a|b: a-b=3"},
	{name: "igraph", text: `graph { 0 [name=a]; 1 [name=b]; 0 -- 1 }`, want: "a|b: a-b", note: "btdw.LabelColumn"},
	{name: "wrong arrow", text: "graph {\na -> b }", err: "line 2"},
	{name: "hyphen", text: "digraph { a-1 -> b }", err: "hyphen"},
	{name: "two graphs", text: "graph { a }\ngraph { b }", err: "line 2"},
	{name: "deep", text: "graph " + strings.Repeat("{", 1e5), err: "nesting"},
	{name: "a label, not a keyword", text: "graph tree {}\ntree leaf {}\n", want: "graph|tree|leaf: graph-tree tree-leaf"},
}

var jsonCases = []readCase{
	{name: "NetworkX", text: `{"links": [{"source": "a", "target": "b", "x": NaN}, {"target": "c", "source": "b"}], "graph": {"name": "g"}, "nodes": [{"id": "a", "pos": [1, 2]}, {"id": "b"}, {"id": "c"}], "directed": true}`,
		want: abcArcs, attrs: "x=[1 NaN NaN] y=[2 NaN NaN]"},
	{name: "graph attributes named like lists", text: `{"graph": {"nodes": 2, "edges": 1, "directed": true}, "directed": false, "nodes": [{"id": 1}, {"id": 2}], "edges": [{"source": 1, "target": 2}]}`, want: "1|2: 1-2"},
	{name: "NetworkX adjacency", text: `{"directed": false, "nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "adjacency": [[{"id": "b", "weight": 1.5}], [{"id": "a", "weight": 1.5}, {"id": "c", "weight": 2}], [{"id": "b", "weight": 2}]]}`, opts: useWeights, want: weighted},
	{name: "positions", text: `{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": [{"source": 0, "target": 1}, {"source": 1.0, "target": 2}]}`, want: abc},
	{name: "positions beside ids", text: `{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}`, want: abc, note: "position"},
	{name: "names", text: `{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]}`, want: abc},
	{name: "ids or positions", text: `{"nodes": [{"id": 1}, {"id": 0}], "links": [{"source": 0, "target": 1}], "directed": true}`, want: "1|0: 0>1", note: "could be positions"},
	{name: "ids from 1 and positions from 0", text: `{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}`, err: "position"},
	{name: "tuples", text: `{"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "links": [{"source": [0, 0], "target": [0, 1]}]}`, want: "(0, 0)|(0, 1): (0, 0)-(0, 1)"},
	{name: "Cytoscape", text: `{"data": {"name": "g"}, "elements": {"nodes": [{"data": {"id": "a"}, "position": {"x": 1, "y": 2}}, {"data": {"id": "b"}}], "edges": [{"data": {"id": "e", "source": "a", "target": "b"}}]}}`, want: "a|b: a-b"},
	{name: "Cytoscape in one list", text: `[{"data": {"id": "a"}}, {"data": {"id": "b"}}, {"data": {"id": "e", "source": "a", "target": "b"}}]`, want: "a|b: a-b"},
	{name: "graph format", text: `{"graph": {"directed": true, "nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}`, want: "a|b: a>b"},
	{name: "graphology", text: `{"options": {"type": "directed"}, "nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"source": "a", "target": "b", "attributes": {"weight": 3}}]}`, opts: useWeights, want: "a|b: a>b=3"},
	{name: "pairs", text: "// note\n[[\"a\", \"b\", 1.5], [\"b\", \"c\", \"2\"],]", opts: useWeights, want: weighted},
	{name: "lines", text: `{"from": "a", "to": "\u0062"}` + "\n" + `{"from": "b", "to": "c"}`, want: abc},
	{name: "pairs under a header", text: `[["to", "from"], ["b", "a"], ["c", "b"]]`, want: abc, note: "header"},
	{name: "three pairs or a matrix", text: `[[0, 1, 0], [1, 0, 1], [0, 1, 0]]`, want: "0|1: 0-1 1-0 0-1", note: "matrix"},
	{name: "a source that is no end", text: `[{"from": "a", "to": "b", "source": "wiki"}]`, want: "a|b: a-b"},
	{name: "labels that look alike", text: `[{"from": "a", "to": "b"}, {"from": "B ", "to": "a"}]`, want: "a|b|B : a-b B -a", note: "look alike"},
	{name: "other keys", text: `[{"p": "a", "q": "b"}]`, opts: Options{Source: "p", Target: "q"}, want: "a|b: a-b"},
	{name: "a matrix", text: `[[0, 1, 0, 0], [1, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]]`, err: "matrix"},
	{name: "null end", text: "{\"links\": [\n{\"source\": null, \"target\": 1}]}", err: "line 2"},
	{name: "no links", text: `{"nodes": [{"id": 1}]}`, err: "links"},
	{name: "Python's repr", text: `{'nodes': [], 'links': []}`, err: "double quotes"},
	{name: "deep", text: `{"a": ` + strings.Repeat("[", 1e5), err: "nesting"},
}

func TestPajek(t *testing.T) { checkNetworks(t, pajekCases) }

func TestGML(t *testing.T) { checkNetworks(t, gmlCases) }

func TestXML(t *testing.T) { checkNetworks(t, xmlCases) }

func TestDOT(t *testing.T) { checkNetworks(t, dotCases) }

func TestJSON(t *testing.T) { checkNetworks(t, jsonCases) }

// A format with brackets shows wherever it is cut, with or without a name to go by.
func TestEveryPrefixIsRefused(t *testing.T) {
	for name, c := range map[string]readCase{"g.gml": gmlCases[0], "g.graphml": xmlCases[0], "g.gexf": xmlCases[13], "g.dot": dotCases[0], "g.json": jsonCases[0]} {
		for n := range len(c.text) {
			for _, name := range []string{name, ""} {
				if net, err := Read(context.Background(), file(name, c.text[:n]), Options{}); err == nil && (name != "" || n > 30) {
					t.Errorf("%q named %q gave %s", c.text[:n], name, drawn(net))
				}
			}
		}
	}
}
