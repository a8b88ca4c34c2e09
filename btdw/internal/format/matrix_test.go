package format

import "testing"

var adjacencyCases = []readCase{
	{name: "symmetric", text: ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", want: abc, note: "symmetric"},
	{name: "symmetric weights count once", text: "id;a;b;c\na;0;1,5;0\nb;1,5;0;2\nc;0;2;0\n", opts: useWeights, want: weighted},
	{name: "asymmetric weights", text: ",a,b\na,0,1\nb,2,0\n", want: "a|b: a>b b>a"},
	{name: "symmetric as arcs", text: ",a,b\na,0,1\nb,1,0\n", opts: Options{Directed: yes}, want: "a|b: a>b b>a"},
	{name: "columns in another order", text: ",c,a,b\na,0,0,1\nb,1,0,0\nc,0,0,0\n", want: abcArcs},
	{name: "labels last", text: "c,b,a,\n0,1,0,a\n1,0,0,b\n0,0,0,c\n", want: abcArcs},
	{name: "remarks and totals", text: ",a,b,c,Total,Remarks\na,0,1,0,1,ok\nb,0,0,1,1,ok\nc,0,0,0,0,ok\nTotal,0,1,1,2,\n", want: abcArcs, note: "Remarks"},
	{name: "numeric labels", text: ",10,20,30\n10,0,1,0\n20,0,0,1\n30,0,0,0\n", want: "10|20|30: 10>20 20>30"},
	{name: "pandas defaults", text: ",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", want: "0|1|2: 0-1 1-2"},
	{name: "numeric header only", text: "0,1,2,3\n0,1,0,0\n1,0,1,0\n0,1,0,0\n0,0,0,0\n", want: "0|1|2|3: 0-1 1-2"},
	{name: "no corner", text: "a b c\na 0 1 0\nb 0 0 1\nc 0 0 0\n", want: abcArcs},
	{name: "names as R mangles them", text: ",West.Ham,X1st\nWest Ham,0,1\n1st,1,0\n", want: "West Ham|1st: West Ham-1st"},
	{name: "rows numbered", text: ",a,b,c\n1,0,1,0\n2,0,0,1\n3,0,0,0\n", want: abcArcs},
	{name: "header only", text: "a,b,c\n0,1,0\n1,0,1\n0,1,0\n", want: abc},
	{name: "row labels only", text: "a,0,1,0\nb,1,0,1\nc,0,1,0\n", want: abc},
	{name: "no labels", text: "0 1 0\n1 0 1\n0 1 0\n", want: path123, note: "could be an edge list"},
	{name: "no labels, as NumPy writes", text: "0.000e+00 1.000e+00\n1.000e+00 0.000e+00\n", opts: Options{Format: "adjacency"}, want: "1|2: 1-2"},
	{name: "three edges are no matrix", text: "1 2 1\n2 3 1\n3 1 1\n", want: "1|2|3: 1-2 2-3 3-1", note: "adjacency"},
	{name: "edges from node 0", text: "0 1 0 5\n1 0 0 6\n1 2 0 7\n2 3 0 0\n3 4 0 9\n", want: "0|1|2|3|4: 0-1 1-0 1-2 2-3 3-4"},
	{name: "blanks and truth values", text: "Title\n,a,b,c\na,NA,TRUE,\nb,,-,TRUE\nc,FALSE,,\n", want: abcArcs, note: "missing"},
	{name: "a name twice", text: ",a,a\na,0,1\na,1,0\n", want: "a (1)|a (2): a (1)-a (2)"},
	{name: "a row short", text: ",a,b,c\na,0,1,0\nb,1,0,1\n", err: "line 3: the matrix has 2 rows and 3 columns"},
	{name: "one row left", text: ",a,b,c\na,0,1,0\n", err: "cut off"},
	{name: "a row short, with a corner", text: "name,a,b,c,d\na,0,5,0,7\nb,5,0,3,0\n", err: "cut off"},
	{name: "a row short, unlabelled", text: "0 1 0 0\n1 0 1 0\n0 1 0 1\n", err: "cut off"},
	{name: "a row short, with a header only", text: "a,b,c,d\n0,1,0,0\n1,0,1,0\n", err: "cut off"},
	{name: "cut in a row", text: ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1", err: "line 4"},
	{name: "bad entry", text: ",a,b,c\na,0,1,0\nb,1,0,x\nc,0,1,0\n", err: "line 3"},
	{name: "two modes", text: ",x,y\na,1,0\nb,1,1\n", err: "btdw.Bipartite(true)"},
	{name: "two modes, as asked", text: ",x,y,z\na,1,0,0\nb,0,0,1\n", opts: Options{Bipartite: true}, want: "left:a|left:b|right:x|right:y|right:z: left:a-right:x left:b-right:z"},
}

const banner = "%%MatrixMarket matrix "

var mtxCases = []readCase{
	{name: "general", text: banner + "coordinate real general\n% c\n\n4 4 2\n3 1 .5\n1 2 1.0D+01\n", opts: useWeights, want: "1|2|3|4: 3>1=0.5 1>2=10"},
	{name: "symmetric", text: banner + "coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n", want: "1|2|3: 2-1 3-2"},
	{name: "symmetric as arcs", text: banner + "coordinate pattern symmetric\n2 2 1\n2 1\n", opts: Options{Directed: yes}, want: "1|2: 2>1 1>2"},
	{name: "general as edges", text: banner + "coordinate real general\n2 2 2\n2 1 3\n1 2 3\n", opts: Options{Directed: no, Weighted: true}, want: "1|2: 1-2=3"},
	{name: "stored zero", text: banner + "coordinate integer general\n2 2 2\n2 1 0\n1 2 3\n", want: "1|2: 1>2", note: "zero"},
	{name: "array", text: banner + "array real general\n2 2\n0\n3\n0\n0\n", want: "1|2: 2>1"},
	{name: "symmetric array", text: banner + "array real symmetric\n3 3\n0\n1\n0\n0\n1\n0\n", want: "1|2|3: 2-1 3-2"},
	{name: "skew array", text: banner + "array real skew-symmetric\n3 3\n1\n0\n-1\n", want: "1|2|3: 2-1 3-2"},
	{name: "complex", text: banner + "coordinate complex hermitian\n2 2 1\n2 1 0 1\n", want: "1|2: 2-1"},
	{name: "complex weights", text: banner + "coordinate complex general\n2 2 1\n2 1 0 1\n", opts: useWeights, err: "complex"},
	{name: "one per cent sign", text: "%MatrixMarket MATRIX Coordinate Pattern Symmetric \n2 2 1\n2 1\n", want: "1|2: 2-1"},
	{name: "no banner", file: "g.mtx", text: "% c\n3 3 2\n1 2\n2 3\n", want: path123},
	{name: "no banner and no name", text: "3 3 2\n1 2\n2 3\n", want: path123, note: "numbers of nodes and edges"},
	{name: "rectangular", text: banner + "coordinate pattern general\n1 2 1\n1 2\n", err: "btdw.Bipartite"},
	{name: "rectangular, as asked", text: banner + "coordinate pattern general\n1 2 1\n1 2\n", opts: Options{Bipartite: true}, want: "left:1|right:1|right:2: left:1-right:2"},
	{name: "cut off", text: banner + "coordinate pattern general\n3 3 2\n1 2\n", err: "line 3: the file declares 2 entries but ends after 1"},
	{name: "cut in an entry", text: banner + "coordinate real general\n3 3 2\n1 2 1\n2 3", err: "line 4"},
	{name: "perhaps cut in the last number", text: banner + "coordinate pattern general\n2 2 1\n2 1", want: "1|2: 2>1", note: "no line end"},
	{name: "too many", text: banner + "coordinate pattern general\n3 3 1\n1 2\n2 3\n", err: "holds 2"},
	{name: "index 0", text: banner + "coordinate pattern general\n3 3 1\n0 2\n", err: "line 3"},
	{name: "index too high", text: banner + "coordinate pattern general\n3 3 1\n1 4\n", err: "line 3"},
	{name: "billions of nodes", text: banner + "coordinate pattern general\n4000000000 4000000000 1\n1 2\n", err: "limit"},
	{name: "millions of idle nodes", text: banner + "coordinate pattern general\n90000000 90000000 1\n1 2\n", err: "limit"},
	{name: "billions of entries", text: banner + "coordinate pattern general\n90000000 90000000 9000000000000\n1 2\n", err: "cut off"},
}

func TestAdjacencyMatrices(t *testing.T) { checkNetworks(t, adjacencyCases) }
func TestMatrixMarket(t *testing.T)      { checkNetworks(t, mtxCases) }
