package format

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

var sifCases = []readCase{
	{name: "several targets", file: "g.sif", text: "a pp b c\nb pd c\nd\n", want: "a|b|c|d: a-b a-c b-c"},
	{name: "spaces between tabs", file: "g.sif", text: "Ann Lee\tworks with\tBo\nCy Wu\n", want: "Ann Lee|Bo|Cy Wu: Ann Lee-Bo"},
	{name: "a header", file: "g.sif", text: "source\tinteraction\ttarget\na\t1\tb\nb\t-1\tc\n", want: abc},
	{name: "no target", file: "g.sif", text: "a pp b\nb pp", err: "line 2"},
}

var dlCases = []readCase{
	{name: "full matrix", text: "DL N = 3\nData:\n0 1 0\n1 0 1\n0 1 0\n", want: path123},
	{name: "as UCINET writes", text: "DL\nN=3 NM=2\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\n\"a\"\n\"b\"\n\"c\"\nCOLUMN LABELS:\n\"a\"\n\"b\"\n\"c\"\n" +
		"LEVEL LABELS:\n\"kin\"\n\"work\"\nDATA:\n 0 1 0 1 0 0\n 0 0 0\n 0 0 0\n 0 0 1\n 0 1 0\n", want: abc, note: "pooled"},
	{name: "labels in the matrix", text: "dl n=3 labels embedded data:\nc a b\na 0 0 1\nb 1 0 0\nc 0 NA 0\n", want: "c|a|b: a>b b>c"},
	{name: "lower half", text: "dl n=3 format=lowerhalf diagonal=absent\nlabels: a,b,c\ndata:\n1.5\n0 2\n", opts: useWeights, want: "a|b|c: b-a=1.5 c-b=2"},
	{name: "upper half", text: "dl n=3 format=uh\ndata:\n0 1 0\n0 1\n0\n", want: path123},
	{name: "edge list", text: "dl\nformat=edgelist1\nn=3\nlabels:\na, b, c\ndata:\n1 2 1.5\n2 3\n", opts: useWeights, want: "a|b|c: a>b=1.5 b>c=1"},
	{name: "labels in the edges", text: "DL n=4 format=edgelist1\nlabels embedded:\ndata:\na \"b c\"\n\"b c\" d\n", want: "a|b c|d|4: a>b c b c>d", note: "never names"},
	{name: "node list", text: "dl n=3 format=nodelist1\ndata:\n1 2 3\n3\n", want: "1|2|3: 1>2 1>3"},
	{name: "counted node list", text: "dl n=3 format=nodelist1b\ndata:\n1 2\n1 3\n0\n", want: "1|2|3: 1>2 2>3"},
	{name: "edge array", text: "dl labels embedded n=3 nm=2 format=edgearray1\ndata:\na b 1.5 0\nb c 0 2\n", opts: useWeights, want: "a|b|c: a>b=1.5 b>c=2"},
	{name: "labels against their colon", text: "dl n=3 format=lowerhalfmatrix\nlabels:a,b,c\ndata:0\n1 0\n0 1 0\n", want: "a|b|c: b-a c-b"},
	{name: "two modes", text: "dl nr=1, nc=2\nrow labels: a\ncol labels: x y\ndata:\n0 1\n", want: "left:a|right:x|right:y: left:a-right:y"},
	{name: "two modes as edges", text: "dl nr=2 nc=2 format=edgelist2\ndata:\n1 1\n", want: "left:1|left:2|right:1|right:2: left:1-right:1"},
	{name: "cut off", text: "dl n=2\ndata:\n0 1\n1", err: "cut off"},
	{name: "too long", text: "dl n=2\ndata:\n0 1\n1 0 1\n", err: "line 4"},
	{name: "too few labels", text: "dl n=3\nlabels:\na b\ndata:\n0 1 0\n", err: "2 labels for 3"},
	{name: "too many labels", text: "dl n=2 format=el1 labels embedded data:\na b\nb c\n", err: "line 3"},
	{name: "a second size", text: "dl n=3 labels: a b c n=2 format=el1 data:\n1 2\n", err: "changes"},
	{name: "no such node", text: "dl n=2 format=el1 data:\n1 3\n", err: "line 2"},
	{name: "another layout", text: "dl n=2 format=blockmatrix data:\n", err: "not read"},
	{name: "billions of nodes", text: "dl n=4000000000 format=el1 data:\n1 2\n", err: "limit"},
	{name: "millions of idle nodes", text: "dl n=90000000 format=el1 data:\n1 2\n", err: "limit"},
}

var metisCases = []readCase{
	{name: "plain", file: "g.graph", text: "% c\n4 2\n2\n1 3\n2\n\n", want: "1|2|3|4: 1-2 2-3"},
	{name: "by sight", text: "4 4\n2 3\n1 3\n1 2 4\n3\n", want: "1|2|3|4: 1-2 1-3 2-3 3-4", note: "METIS"},
	{name: "weights", file: "g.metis", text: "3 2 011 2\n7 1 2 5\n8 1 1 5 3 6\n9 1 2 6\n", opts: useWeights, want: "1|2|3: 1-2=5 2-3=6", attrs: "weight 1=[7 8 9] weight 2=[1 1 1]"},
	{name: "cut off", file: "g.graph", text: "3 3\n2 3\n1 3\n", err: "cut off"},
	{name: "from one end", file: "g.graph", text: "3 1\n2\n3\n\n", err: "both their ends"},
	{name: "an edge list", file: "g.graph", text: "1 2\n2 3\n3 1\n", err: `btdw.Format("edgelist")`},
	{name: "millions of idle nodes", file: "g.graph", text: "90000000 1\n2\n1\n", err: "limit"},
}

var frameCases = []readCase{
	{name: "by columns", text: `{"target":{"0":"b","1":"c"},"source":{"0":"a","1":"b"},"weight":{"0":1.5,"1":2}}`, opts: useWeights, want: weighted},
	{name: "after a comment", text: "// note\n" + `{"source": ["a", "b"], "target": ["b", "c"]}`, want: abc},
	{name: "by rows", text: `{"0":{"from":"a","to":"b"},"1":{"from":"b","to":"c"}}`, want: abc},
	{name: "unnamed columns", text: `{"0":{"0":1,"1":2,"2":3},"1":{"0":2,"1":3,"2":1}}`, want: "1|2|3: 1-2 2-3 3-1"},
	{name: "unnamed columns, by rows", text: `{"0":{"0":1,"1":2},"1":{"0":2,"1":3},"2":{"0":3,"1":1}}`, want: "1|2|3: 1-2 2-3 3-1"},
	{name: "lines with other names", text: `{"p":1,"q":2}` + "\n" + `{"p":2,"q":3}`, err: "btdw.Columns"},
	{name: "other names", text: `{"predator":{"3":"a","8":"b"},"prey":{"3":"b","8":"c"}}`, want: abc},
	{name: "lists as columns", text: `{"source": ["a", "b"], "target": ["b", "c"]}`, want: abc},
	{name: "a column cut short", text: `{"source": ["a", "b"], "target": ["b"]}`, err: "JSON"},
	{name: "split", text: `{"columns":["source","target"],"index":[0,1],"data":[["a","b"],["b","c"]]}`, want: abc},
	{name: "edge index", text: `{"edge_index": [[1, 2], [2, 3]]}`, want: path123},
	{name: "dict of lists", text: `{"a": ["b"], "b": ["a", "c"], "c": ["b"], "d": []}`, want: "a|b|c|d: a-b b-c"},
	{name: "dict of lists of numbers", text: `{"1": [2], "2": [3]}`, opts: Options{Directed: yes}, want: "1|2|3: 1>2 2>3"},
	{name: "dict of dicts", text: `{"a": {"b": {"weight": 1.5}}, "b": {"a": {"weight": 1.5}, "c": {"weight": 2}}, "c": {"b": {"weight": 2}}}`, opts: useWeights, want: weighted},
	{name: "dict of weights", text: `{"a": {"b": 1.5}, "b": {"c": 2}}`, opts: useWeights, want: weighted},
	{name: "a matrix", text: `{"a": {"a": 0, "b": 1}, "b": {"a": 0, "b": 0}}`, want: "a|b: a>b", note: "pandas"},
}

var quirkCases = []readCase{
	{name: "Pajek with a date", text: "*Network x\n*Date \"3/4/2011\"\n*Vertices 3\n*Author me\n*Edges\n1 2\n2 3\n", want: path123, note: "*Date"},
	{name: "Pajek with a slip", text: "*Vertices 3\n*Edges\n1 2\n*Acrs\n2 3\n", err: "*Acrs"},
	{name: "Pajek cut in a keyword", text: "*Vertices 3\n*Edges\n1 2\n*Ar", err: "cut off"},
	{name: "two symmetric relations", text: "*Vertices 3\n*Matrix :1\n0 1 0\n1 0 0\n0 0 0\n*Matrix :2\n0 0 0\n0 0 1\n0 1 0\n", want: path123},
	{name: "one symmetric relation", text: "*Vertices 3\n*Matrix :1\n0 1 0\n1 0 0\n0 0 0\n*Matrix :2\n0 0 0\n0 0 1\n0 0 0\n", want: "1|2|3: 1>2 2>1 2>3"},
	{name: "size in a comment", text: banner + "coordinate integer general\n% 4 4 2\n2 2 1\n3 2 1\n", want: "1|2|3|4: 2>2 3>2"},
	{name: "size in a comment too", text: banner + "coordinate pattern general\n% 2 2 1\n2 2 1\n2 1\n", want: "1|2: 2>1"},
	{name: "size in a comment, and cut off", text: banner + "coordinate pattern general\n% 4 4 3\n2 1\n", err: "cut off"},

	{name: "Feather", text: "ARROW1\x00\x00\xff\xff", err: "read_feather"},
	{name: "pickle", text: "\x80\x04\x95\x00", err: "pickle"},
	{name: "graph-tool", text: gzipped("⛾ gt\x01\x00"), err: "graph_tool.load_graph"},
	{name: "LGL", text: "# a\nb 2\nc 3\n# b\nc 1\n", err: "LGL"},
	{name: "comments of one word", text: "# edges\n1 2\n# more\n2 3\n", want: path123},
}

func TestSIF(t *testing.T)    { checkNetworks(t, sifCases) }
func TestDL(t *testing.T)     { checkNetworks(t, dlCases) }
func TestMETIS(t *testing.T)  { checkNetworks(t, metisCases) }
func TestFrames(t *testing.T) { checkNetworks(t, frameCases) }
func TestQuirks(t *testing.T) { checkNetworks(t, quirkCases) }

// samples returns the files in testdata that match, which testdata/make.py wrote with other programs.
// Each is the path a, b, c or 0, 1, 2 with the weights 1.5 and 2.
func samples(t testing.TB, pattern string) map[string]string {
	paths, _ := filepath.Glob(filepath.Join("testdata", pattern))
	if len(paths) == 0 {
		t.Fatalf("no file is like %s", pattern)
	}
	files := map[string]string{}
	for _, path := range paths {
		files[filepath.Base(path)] = string(must(os.ReadFile(path)))
	}
	return files
}

func TestBinarySamples(t *testing.T) {
	for pattern, want := range map[string]string{"*.parquet": weighted, "*.xz": weighted, "*.npz": "0|1|2: 0-1=1.5 1-2=2"} {
		for name, data := range samples(t, pattern) {
			checkNetworks(t, []readCase{{name: name, text: data, opts: useWeights, want: want}})
			for n := 12; n < len(data); n += 7 {
				if net, err := Read(t.Context(), file("", data[:n]), Options{}); err == nil {
					t.Errorf("%s cut to %d of %d bytes gave %s", name, n, len(data), drawn(net))
				}
			}
		}
	}
}

// A few bytes that stand for gigabytes are refused before memory is taken for them.
func TestBinaryBombs(t *testing.T) {
	array := func(descr, shape, data string) string {
		header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", descr, shape)
		return "\x93NUMPY\x01\x00" + string([]byte{byte(len(header)), 0}) + header + data
	}
	matrix := func(shape, data string) string {
		return zipped("format.npy", array("|S3", "", "coo"), "shape.npy", array("<u4", "2,", shape), "data.npy", data)
	}
	greedy := []byte(samples(t, "path.csv.xz")["path.csv.xz"])
	header := greedy[12 : 12+4*(int(greedy[12])+1)]
	header[bytes.IndexByte(header, 0x21)+2] = 40 // a dictionary of 4 GiB
	binary.LittleEndian.PutUint32(header[len(header)-4:], crc32.ChecksumIEEE(header[:len(header)-4]))
	footer := func(thrift string) string {
		return "PAR1\x15" + thrift + string(binary.LittleEndian.AppendUint32(nil, uint32(len(thrift)))) + "PAR1"
	}
	for name, data := range map[string]string{
		"long array":     matrix("\x02\x00\x00\x00\x02\x00\x00\x00", array("<f8", "4000000000,", "")),
		"idle nodes":     matrix("\x00\x00\x00\x08\x00\x00\x00\x08", array("<f8", "0,", "")),
		"xz dictionary":  string(greedy),
		"Parquet runs":   samples(t, "runs.bomb")["runs.bomb"],
		"Parquet list":   footer("\x29\xfc\xff\xff\xff\xff\x07"),
		"Parquet nested": footer(strings.Repeat("\x1c", 1<<16)),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Read(t.Context(), file("", data), Options{})
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), "limit") || taken > 16<<20 {
			t.Errorf("%s: took %d bytes, and gave %v", name, taken, err)
		}
	}
}
