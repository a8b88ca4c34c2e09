package format

import (
	"strings"
	"testing"
)

const (
	abc      = "a|b|c: a-b b-c"
	abcArcs  = "a|b|c: a>b b>c"
	path123  = "1|2|3: 1-2 2-3"
	weighted = "a|b|c: a-b=1.5 b-c=2"
)

var useWeights = Options{Weighted: true}

var layoutCases = []readCase{
	{name: "header", text: "source,target\na,b\nb,c\n", want: abc, note: "does not state a direction"},
	{name: "no header", text: "a,b\nb,c\n", want: abc, note: "btdw.Header(true)"},
	{name: "one row", text: "a,b", want: "a|b: a-b"},
	{name: "one row of numbers", text: "1 2", want: "1|2: 1-2"},
	{name: "disjoint rows", text: "Ann,Bob\nCy,Di\n", want: "Ann|Bob|Cy|Di: Ann-Bob Cy-Di", note: "read as an edge"},
	{name: "numbered labels", text: "node1,node2\nnode3,node4\n", want: "node1|node2|node3|node4: node1-node2 node3-node4"},
	{name: "numbered headings", text: "Protein1,Protein2\na,b\nb,c\n", want: abc, note: "btdw.Header(false)"},
	{name: "unknown headings over numbers", text: "wer,wen\n1,2\n2,3\n", want: path123, note: "read as a header"},
	{name: "unknown headings over words", text: "wer,wen\na,b\nb,c\n", opts: Options{Header: yes}, want: abc},
	{name: "common nouns as headings", text: "person,friend\na,b\nb,c\n", want: abc},
	{name: "header forced to be an edge", text: "from,to\nto,fro\n", opts: Options{Header: no}, want: "from|to|fro: from-to to-fro"},
	{name: "pandas default header", text: "0,1\na,b\nb,c\n", want: abc},
	{name: "pandas index", text: ",source,target\n0,a,b\n1,b,c\n", want: abc},
	{name: "pandas index and default header", text: ",0,1\n0,a,b\n1,b,c\n", want: abc},
	{name: "pandas index over numbers", text: ",0,1\n0,5,6\n1,6,7\n2,7,8\n", want: "5|6|7|8: 5-6 6-7 7-8"},
	{name: "R write.csv", text: `"","V1","V2"` + "\n" + `"1",1,2` + "\n" + `"2",2,3` + "\n" + `"3",3,1` + "\n", want: "1|2|3: 1-2 2-3 3-1"},
	{name: "R write.table", text: `"from" "to"` + "\n" + `"1" "a" "b"` + "\n" + `"2" "b" "c"` + "\n", want: abc},
	{name: "columns in any order and case", text: "WEIGHT;TARGET;Source \n1,5;b;a\n2;c;b\n", opts: useWeights, want: weighted},
	{name: "names with a stem", text: "trip,start_time,end_time,start_station,end_station\n1,5,6,a,b\n2,7,8,b,c\n", want: abc, note: `"start_station"`},
	{name: "times named start and end", text: "person,friend,start,end\na,b,1,2\nb,c,2,3\n", want: abc},
	{name: "years named from and to", text: "person1,person2,from,to\na,b,1990,1995\nb,c,1991,1999\n", want: abc},
	{name: "same name twice", text: "LayerID NodeID NodeID EdgeWeight\n4 1 2 1\n5 2 3 1\n", want: path123},
	{name: "one end named", text: "gene,target\na,b\nb,c\n", want: abc},
	{name: "relation between the ends", text: "a\tpp\tb\nb\tpd\tc\n", want: abc, note: "column 3"},
	{name: "edge ids", text: "id,left,right\n1,a,b\n2,b,c\n", want: abc},
	{name: "columns by name", text: "p,q,r\nx,b,a\ny,c,b\n", opts: Options{Source: "R", Target: "q"}, want: abc},
	{name: "columns by position", text: "9 2 1\n9 3 2\n", opts: Options{Source: "3", Target: "2"}, want: path123},
	{name: "unknown column", text: "p,q\n1,2\n", opts: Options{Source: "p", Target: "z"}, err: `the columns are "p", "q"`},
	{name: "no source column", text: "Target,Type,weight,book\na,Directed,1,1\n", err: "btdw.Columns"},
	{name: "table of nodes", text: "name,lat,lon\na,51.5,0.1\nb,51.6,0.2\nc,51.7,0.3\n", err: "btdw.LoadTable"},
	{name: "one column", text: "a\nb\nc\n", err: "line 1: the row \"a\" is one cell"},

	{name: "title", text: "Tube network\n\nsource,target\na,b\nb,c\n", want: abc, note: "Tube network"},
	{name: "title with a comma", text: "London, 2017\nsource;target\na;b\nb;c\n", want: abc},
	{name: "padded title", text: "My network,\n,\nsource,target\na,b\nb,c\n", want: abc},
	{name: "title without a header", text: "The network of my friends\n1 2\n2 3\n", want: path123, note: "friends"},
	{name: "title over words", text: "Friends\n\na,b\nb,c\n", want: abc},
	{name: "details of the export", text: "Exported,today\nBy,me\nVersion,2\nRegion,UK\nUnit,none\n\nsource,target\na,b\nb,c\n", want: abc},
	{name: "group names", text: "Details,,Values\nsource,target,weight\na,b,1\nb,c,1\n", want: abc},
	{name: "units", text: "source,target,weight\n,,km\na,b,1.5\nb,c,2\n", opts: useWeights, want: weighted, note: "units"},
	{name: "total", text: "source,target,weight\na,b,1.5\nb,c,2\nTotal,,3.5\n", opts: useWeights, want: weighted, note: "total"},
	{name: "node count on top", text: "3\n1 2\n2 3\n", want: path123, note: "skipped"},
	{name: "counts on top", text: "6 5\n1 2\n2 3\n3 4\n4 5\n5 6\n", want: "6|5|1|2|3|4: 6-5 1-2 2-3 3-4 4-5 5-6", note: "if it holds counts"},
	{name: "skipped lines", text: "x,y\nz,w\na,b\nb,c\n", opts: Options{Skip: 2}, want: abc},
	{name: "words that look like a header, further down", text: "go,from\nfrom,to\nto,go\n", want: "go|from|to: go-from from-to to-go"},
	{name: "two files joined", text: "source,target\na,b\n\ufeffsource,target\nb,c\n", want: abc, note: "repeat"},
	{name: "blank rows and empty columns", text: "\n,,,\n,source,target,\n,a,b,\n   \n,b,c,\n,,,\n", want: abc},
	{name: "Excel's hint", text: "sep=:\na:b\nb:c\n", want: abc},

	{name: "tabs and spaces mixed", text: "1\t2\n2   3 \n", want: path123},
	{name: "aligned numbers", text: "   1   2\n   2   3\n", want: path123},
	{name: "doubled tabs", text: "1\t\t2\n2\t\t3\n", want: path123},
	{name: "spaces in labels", text: "Ann Lee,Bo Ek\nBo Ek,Cy Wu\n", want: "Ann Lee|Bo Ek|Cy Wu: Ann Lee-Bo Ek Bo Ek-Cy Wu"},
	{name: "commas in tabbed labels", text: "Lee, A\tEk, B\n", want: "Lee, A|Ek, B: Lee, A-Ek, B"},
	{name: "commas in barred labels", text: "Lee, A|Ek, B\n", want: "Lee, A|Ek, B: Lee, A-Ek, B"},
	{name: "semicolons in a last column", text: "a,b,x;y\nb,c,z;w\n", opts: Options{Delimiter: ','}, want: abc},
	{name: "rival delimiters", text: "a,b,x;y\nb,c,z;w\n", want: abc, note: "btdw.Delimiter(';')"},
	{name: "spaces and decimal commas", text: "a b 1,5\nb c 2,0\n", opts: useWeights, want: weighted},
	{name: "semicolons and decimal commas", text: "a;b;1,5\nb;c;2,0\n", opts: useWeights, want: weighted},
	{name: "quoted labels between spaces", text: `"New York" Boston` + "\n" + `Boston "San Jose"`, want: "New York|Boston|San Jose: New York-Boston Boston-San Jose"},
	{name: "arrows", text: "a -> b\nb -> c\n", want: abc},
	{name: "arrow between disjoint labels", text: "a -> b\nc -> d\n", want: "a|b|c|d: a-b c-d"},
	{name: "comments", text: "# one\n% two\n1 2 # three\n#4 5\n2 3\n", want: path123, note: "1 comment line"},
	{name: "commented header", text: "#target,source\nb,a\nc,b\n", want: abc},
	{name: "hashtags", text: "#a,#b\n#b,#c\n", want: "#a|#b|#c: #a-#b #b-#c", note: "read as data"},
	{name: "hashtags under a header", text: "source,target\n#a,b\nb,c\n", want: "#a|b|c: #a-b b-c"},
	{name: "hashtag that is a number", text: "source,target\n1,2\n2,3\n#3,4\n", want: path123, note: "comment"},
	{name: "label that starts like a comment", text: "source,target\n% share,b\n# 1,b\nb,c\n", want: "b|c: b-c", note: "2 comment lines among the data skipped"},
	{name: "NetworkX's dicts", text: "a b {'weight': 1.5, 'colour': 'red, dark'}\nb c {'weight': np.float64(2.0)}\n", opts: useWeights, want: weighted},
	{name: "NetworkX's dicts after commas", text: "a,b,{'colour': 'red', 'weight': 1.5}\nb,c,{'weight': 2}\n", opts: useWeights, want: weighted},
	{name: "empty dicts", text: "1 2 {}\n2 3 {}\n", want: path123},
	{name: "adjacency list", file: "g.adjlist", text: "# x\na b c\nb c\nd\n", want: "a|b|c|d: a-b a-c b-c"},
	{name: "adjacency list without its name", text: "1 2 3 4\n2 3\n3 4 5\n", err: "adjlist"},
}

var labelCases = []readCase{
	{name: "numbers stay text", text: "7 007\n7.0 +7\n1e1 10\n-7 0\n00 7\n", want: "7|007|7.0|+7|1e1|10|-7|0|00: 7-007 7.0-+7 1e1-10 -7-0 00-7", note: "look alike"},
	{name: "long numbers", text: "123456789012345678901 123456789012345678902\n999999999999999999 4294967297\n1 4294967297\n",
		want: "123456789012345678901|123456789012345678902|999999999999999999|4294967297|1: 123456789012345678901-123456789012345678902 999999999999999999-4294967297 1-4294967297"},
	{name: "words for nothing", text: "source,target\nNA,null\nNaN,None\nTRUE,true\n", want: "NA|null|NaN|None|TRUE|true: NA-null NaN-None TRUE-true"},
	{name: "stray spaces", text: "source , target\n a ,\u00a0b\n\"b\" , c\t\n", want: abc},
	{name: "spaces kept by quotes", text: "source,target\n\" a\",a\n", want: " a|a:  a-a", note: "look alike"},
	{name: "spaces where all is quoted", text: "\"source\",\"target\"\n\"a\",\"b \"\n\"b\",\"c\"\n", want: abc},
	{name: "quotes", text: "source,target\n\"a,\"\"b\"\"\",5\" disk\n\"Al\" Y,\"x\\\"y\"\n", want: `a,"b"|5" disk|"Al" Y|x"y: a,"b"-5" disk "Al" Y-x"y`},
	{name: "line break in a label", text: "source,target\n\"a\r\n\r\nb\",c\n", want: "a\n\nb|c: a\n\nb-c", note: "line 2"},
	{name: "guarded formulas", text: "source,target\n'=1+1,''=2\n'tis,=3\n", want: "=1+1|'=2|'tis|=3: =1+1-'=2 'tis-=3"},
	{name: "accents stored two ways", text: "source,target\nZo\u00eb,a\nZoe\u0308,b\n", want: "Zoë|a|b: Zoë-a Zoë-b", note: "accent"},
	{name: "footer among numbers", text: "1 2\n3 4\n5 6\n7 8\n9 1\n(5 rows)\n", want: "1|2|3|4|5|6|7|8|9|(5|rows): 1-2 3-4 5-6 7-8 9-1 (5-rows)", note: "footer"},
}

var faultCases = []readCase{
	{name: "empty", text: " \n\n", err: "empty"},
	{name: "only comments", text: "# a\n# b\n", err: "no rows"},
	{name: "only a header", text: "source,target\n", err: "no edges"},
	{name: "short row", text: "a,b\nb,c\nd\nc,e\n", err: "line 3"},
	{name: "short first row", text: "1\n1 2\n2 3\n3 4\n", err: "line 1"},
	{name: "no target in the first row", text: "a,\nb,c\nc,d\n", err: "line 1"},
	{name: "no source", text: "1\t2\n\t3\n2\t3\n", err: "line 2"},
	{name: "long row", text: "source,target\nSmith, J,b\nb,c\n", err: "line 2: the row \"Smith, J, b\" has 3 cells"},
	{name: "long row without a header", text: "a,b\nb,c\nRoom,1,2\nc,d\n", err: "line 3"},
	{name: "label with a bare space", text: "a b\nNew York b\nb c\n", err: "line 2"},
	{name: "first label with a bare space", text: "New York b\na b\nb c\n", err: "line 1"},
	{name: "cut in the target", text: "source,target\na,b\nb,", err: "line 3: the last row \"b, \" has no target, so the file seems to be cut off"},
	{name: "cut before the weight", text: "source,target,weight\na,b,1\nb,c", err: "cut off"},
	{name: "cut before an unnamed weight", text: "1 2 0.5\n2 3 0.5\n3 4", err: "cut off"},
	{name: "cut in a quote", text: "source,target\na,b\n\"b,c\nc,d\n", err: "line 3: a quote opens"},
	{name: "stray quote", text: "source,target\n\"a,b\nb,c\n\"c\",d\n", err: "line 2: a quote opens"},
	{name: "cut in a dict", text: "a b {'weight': 1}\nb c {'wei", err: "line 2"},
	{name: "total in the middle", text: "source,target\na,b\nTotal,\nb,c\n", err: "line 3"},
	{name: "zeros from a crash", text: "1 2\n2 3\n\x00\x00\x00\x00", err: "line 3"},
	{name: "long line", text: "1 2\n" + strings.Repeat("x", 17<<20) + " y\n", err: "line 2: the line is longer"},
	{name: "DIMACS", text: "c x\np edge 2 1\ne 1 2\n", err: "DIMACS"},
	{name: "web page", file: "edges.csv", text: "\n<!DOCTYPE html>\n<html lang=en>\n", err: "web page"},
	{name: "LFS pointer", text: "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n", err: "LFS"},
	{name: "unknown format", text: "a,b\n", opts: Options{Format: "ucinet"}, err: "not known"},
}

var meaningCases = []readCase{
	{name: "SNAP", text: "# Directed graph (each unordered pair of nodes is saved once)\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", want: "1|2|3: 1>2 2>3", note: "SNAP"},
	{name: "SNAP overridden", text: "# Directed graph\n1\t2\n2\t3\n", opts: Options{Directed: no}, want: path123, note: "direction was dropped"},
	{name: "SNAP cut off", text: "# Undirected graph\n# Nodes: 4 Edges: 3\n1\t2\n2\t3\n", err: "line 4: the file declares 3 edges but ends after 2"},
	{name: "SNAP cut off before the edges", text: "# Undirected graph\n# Nodes: 4 Edges: 3\n", err: "no rows"},
	{name: "SNAP trimmed on purpose", text: "# Nodes: 4 Edges: 3\n1\t2\n2\t3\n", opts: Options{Lenient: true}, want: path123, note: "cut off"},
	{name: "comment that mentions direction", text: "# Directed by Orson Welles\n1 2\n2 3\n", want: path123},
	{name: "KONECT", text: "% asym positive\n% 2 3 3\n1 2 3 1000\n2 3 4 1001\n", opts: useWeights, want: "1|2|3: 1>2=3 2>3=4"},
	{name: "KONECT cut off", text: "% sym unweighted\n% 3 3 3\n1 2\n2 3\n", err: "cut off"},
	{name: "KONECT bipartite", text: "% bip unweighted\n% 2 2 2\n1 1\n2 1\n", want: "left:1|right:1|left:2: left:1-right:1 left:2-right:1", note: "bipartite"},
	{name: "KONECT without spaces", text: "%asym unweighted\n%2 3 3\n1 2\n2 3\n", want: "1|2|3: 1>2 2>3"},
	{name: "Gephi", text: "Source,Target,Type\na,b,Directed\nb,c,DIRECTED\n", want: abcArcs},
	{name: "Gephi mixed", text: "Source,Target,Type\na,b,Directed\nb,c,Undirected\n", want: "a|b|c: a>b b>c c>b", note: "mixes"},
	{name: "Gephi mixed, undirected", text: "Source,Target,Type,Weight\na,b,Directed,1.5\nb,c,Undirected,2\n", opts: Options{Directed: no, Weighted: true}, want: weighted},
	{name: "Gephi with a bad type", text: "Source,Target,Type\na,b,Directed\nb,c,Dir", err: "line 3"},
	{name: "a type of another kind", text: "source,target,type\na,b,friend\nb,c,foe\n", want: abc},
	{name: "column of truth values", text: "source,target,directed\na,b,TRUE\nb,c,true\n", want: abcArcs},

	{name: "weights unused", text: "a b -1\nb c 0\n", want: abc, note: "2 edges of weight 0 or less"},
	{name: "weights optional", text: "1 2\n2 3 0.5\n", want: path123, note: "btdw.Weighted(true)"},
	{name: "the only numbers", text: "from,to,trips\na,b,1.5\nb,c,2\n", opts: useWeights, want: weighted, note: `"trips"`},
	{name: "times are no weights", text: "from,to,timestamp\na,b,1000\nb,c,2000\n", opts: useWeights, err: "btdw.WeightColumn"},
	{name: "several numbers", text: "from,to,trips,km\na,b,9,1.5\nb,c,9,2\n", opts: useWeights, err: `"trips", "km"`},
	{name: "named weights", text: "from,to,weight,km\na,b,9,1.5\nb,c,9,2\n", opts: Options{Weighted: true, Weight: "KM"}, want: weighted},
	{name: "no weights", text: "a,b\nb,c\n", opts: useWeights, want: "a|b|c: a-b=1 b-c=1", note: "no weights"},
	{name: "negative weight", text: "1 2 1\n2 3 -1\n", opts: useWeights, err: "line 2"},
	{name: "missing weight", text: "from,to,weight\na,b,\nb,c,1\n", opts: useWeights, err: "line 2"},
	{name: "thousands", text: "from,to,weight\na,b,\"1,234\"\nb,c,2.5\n", opts: useWeights, want: "a|b|c: a-b=1234 b-c=2.5"},
	{name: "German thousands", text: "from;to;weight\na;b;1.234\nb;c;2,5\n", opts: useWeights, want: "a|b|c: a-b=1234 b-c=2.5"},
	{name: "ambiguous comma", text: "from,to,weight\na,b,\"1,234\"\nb,c,2\n", opts: useWeights, err: "btdw.DecimalComma"},
	{name: "ambiguous point", text: "from;to;weight\na;b;1.234\nb;c;2\n", opts: useWeights, want: "a|b|c: a-b=1.234 b-c=2", note: "btdw.DecimalComma(true)"},
	{name: "settled point", text: "from;to;weight\na;b;1.234\n", opts: Options{Weighted: true, DecimalComma: yes}, want: "a|b: a-b=1234"},
	{name: "two decimal marks", text: "from;to;weight\na;b;1.5\nb;c;2,5\n", opts: useWeights, err: "line 3"},
}

func TestEdgeListLayouts(t *testing.T)  { checkNetworks(t, layoutCases) }
func TestEdgeListLabels(t *testing.T)   { checkNetworks(t, labelCases) }
func TestEdgeListFaults(t *testing.T)   { checkNetworks(t, faultCases) }
func TestEdgeListMeanings(t *testing.T) { checkNetworks(t, meaningCases) }
