package cli

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/internal/advice"
)

// rank runs the command on a network in its standard input.
func rank(network string, flags ...string) (stdout, stderr string, code int) {
	var out, messages strings.Builder
	root := commands()
	root.SetArgs(append([]string{"rank", "-"}, flags...))
	root.SetIn(strings.NewReader(network))
	root.SetOut(&out)
	root.SetErr(&messages)
	code = report(&messages, root.Execute())
	return out.String(), messages.String(), code
}

const triangle = "from,to,weight\na,b,2\nb,=c,2\n=c,a,2\n"

// On a ring, a walk goes on in one way and back in another: q_k·1 = 2(1+θ)^(k−1).
func ringKatz(alpha, theta float64) float64 { return 1 + 2*alpha/(1-alpha*(1+theta)) }

func TestRankScores(t *testing.T) {
	for flags, want := range map[string]float64{
		"":                             ringKatz(0.567, 0.5), // 0.85 of the radius, 1/1.5
		"--alpha 0.2 --theta 0":        ringKatz(0.2, 0),
		"--of-radius 0.5 -t 1":         ringKatz(0.25, 1),
		"-a 0.1 --weighted":            ringKatz(0.2, 0.5),
		"-a 0.1 --log-scale":           math.Log(ringKatz(0.1, 0.5)),
		"-a 0.5 --directed":            2,
		"--measure exp --theta 1":      math.Exp(2),
		"--measure subgraph --theta 1": (math.Exp(2) + 2*math.Exp(-1)) / 3,
		"--measure eigenvector":        1 / math.Sqrt(3),
		"--measure walks --length 2":   3,
		"--measure degree":             2,
		"-m strength -w":               4,
		"-m pagerank --damping 0.5 -t 0 --seed-node a": 4.0 / 7, // the surfer is back at a after every third step
		"-m mean-length -t 1 -a 0.25":                  1,
		"-m mean-backtracks -t 1 -a 0.25":              0.25,
		"-m betweenness --directed":                    1,
		"-m closeness":                                 1,
		"-m harmonic -w --inverse-lengths":             4,
		"-m harmonic -w --weights-as-lengths":          1,
		"-m coreness":                                  2,
		"-m clustering":                                1,
	} {
		out, messages, code := rank(triangle, append(strings.Fields(flags), "--format", "csv")...)
		rows, err := csv.NewReader(strings.NewReader(out)).ReadAll()
		if code != 0 || err != nil || len(rows) != 4 || !strings.Contains(out, ",'=c,") {
			t.Errorf("%s: exit %d\n%s%s", flags, code, out, messages)
		} else if got, _ := strconv.ParseFloat(rows[1][2], 64); math.Abs(got-want) > 1e-9*want {
			t.Errorf("%s: got %v, want %v", flags, got, want)
		}
	}
}

const relay = "from,to,date\na,b,2024-01-01\nb,c,2024-01-02\n"

func TestRankTables(t *testing.T) {
	const twoTriangles = "a b\nb c\nc a\nc d\nd e\ne f\nf d\n"
	for _, c := range []struct{ network, flags, want string }{
		{relay, "--every day -t 0 -a 0.5", "rank,node,score 1,b,2 2,a,1.75 3,c,1.5"},
		{relay, "--every day -t 0 -a 0.5 --arriving", "rank,node,score 1,b,2 2,c,1.75 3,a,1.5"},
		{relay, "--every day -t 0 -a 0.5 --each --directed -k 1", "time,node,score,rank 2024-01-01,a,1.5,1 2024-01-02,b,1.5,1"},
		{relay, "--every month -m degree -k 1", "time,node,score,rank 2024-01-01,b,2,1"},
		{relay, "-m edge-shares --directed -a 1 --seed-node c -k 1", "source,target,share b,c,0.666666667"},
		{relay, "-m katz-by-length --directed -a 1 --node b --length 1", "length,score,share,cumulative 0,1,0.5,0.5 1,1,0.5,1"},
		{twoTriangles, "-m distance --node f -k 4", "node,distance f,0 d,1 e,1 c,2"},
		{twoTriangles, "-m path --node a --to e", "node,distance a,0 c,1 d,2 e,3"},
		{twoTriangles, "-m betweenness --samples 6 -k 1", "rank,node,score,std_err 1,c,6,0"},
		{twoTriangles, "-m communities", "node,community a,1 b,1 c,1 d,2 e,2 f,2"},
	} {
		out, messages, _ := rank(c.network, append(strings.Fields(c.flags), "-f", "csv")...)
		rounded := regexp.MustCompile(`\d\.\d{9,}`).ReplaceAllStringFunc(out, func(number string) string {
			x, _ := strconv.ParseFloat(number, 64)
			return strconv.FormatFloat(x, 'g', 9, 64)
		})
		if got := strings.Join(strings.Fields(rounded), " "); got != c.want {
			t.Errorf("%s: got %s, want %s\n%s", c.flags, got, c.want, messages)
		}
		if out, _, _ := rank(c.network, append(strings.Fields(c.flags), "-f", "json")...); !json.Valid([]byte(out)) {
			t.Errorf("%s: this is not JSON:\n%s", c.flags, out)
		}
	}
}

func TestRankTableIsWholeAndAligned(t *testing.T) {
	network := "東京 a\n"
	for i := range 1500 {
		network += "東京 n" + strconv.Itoa(i) + "\n"
	}
	out, _, _ := rank(network, "-m", "degree", "-k", "0")
	if want := "   1  東京    1501\n   2  a          1\n"; strings.Count(out, "\n") != 1504 || !strings.Contains(out, want) {
		t.Errorf("got %d lines, starting\n%.200s", strings.Count(out, "\n"), out)
	}
}

func TestAdviceIsSpeltAsFlags(t *testing.T) {
	for want, option := range map[string]advice.Option{
		"--undirected":              advice.Use("Directed", false),
		"--header=false":            advice.Use("Header", false),
		"--columns 2,3":             advice.Use("Columns", "2", "3"),
		`--columns '"a,b",it'\''s'`: advice.Use("Columns", "a,b", "it's"),
		`--delimiter ";"`:           advice.Use("Delimiter", ';'),
		"--delimiter tab":           advice.Use("Delimiter", '\t'),
		"--weight-column 'US$'":     advice.Use("WeightColumn", "US$"),
	} {
		if got := asFlag(option); got != want {
			t.Errorf("%v is spelt %s, want %s", option, got, want)
		}
	}
	for _, flag := range flagOf {
		if rankCommand().Flags().Lookup(flag) == nil {
			t.Errorf("there is no flag --%s", flag)
		}
	}
}

func TestRankSaysWhatItChose(t *testing.T) {
	out, messages, _ := rank(triangle, "--top", "1")
	if want := "Katz (α = 0.567, θ = 0.5): the top 1 of 3 nodes\nrank  node     score\n   1  a     8.585284\n"; out != want {
		t.Errorf("got\n%swant\n%s", out, want)
	}
	for _, want := range []string{"θ = 0.5 and α = 0.567", "; --directed reads each edge", "; --weighted uses them", "tied"} {
		if !strings.Contains(messages, want) {
			t.Errorf("the messages lack %q:\n%s", want, messages)
		}
	}
	if _, messages, _ := rank(triangle, "--quiet"); messages != "" {
		t.Errorf("--quiet printed %q", messages)
	}
	if out, _, _ := rank("a\x1b[2J,b\n"); strings.Contains(out, "\x1b") || !strings.Contains(out, "[2J") {
		t.Errorf("a label can drive the terminal: %q", out)
	}
}

// On an acyclic graph the radius is infinite, and a default α must come from elsewhere.
func TestRankJSON(t *testing.T) {
	out, messages, _ := rank("digraph { a -> c; b -> c }", "--arriving", "-f", "json")
	var got struct {
		Alpha   float64
		Ranking []struct {
			Rank  int
			Node  string
			Score float64
		}
	}
	if err := json.Unmarshal([]byte(out), &got); err != nil {
		t.Fatal(err, messages)
	}
	if r := got.Ranking; got.Alpha != 0.425 || len(r) != 3 || r[0].Node != "c" || math.Abs(r[0].Score-1.85) > 1e-12 || r[2].Rank != 2 {
		t.Errorf("got %+v", got)
	}
}

func TestRankErrors(t *testing.T) {
	for _, c := range []struct {
		network, flags, want string
		code                 int
	}{
		{triangle, "--alpha 0.7", "below 1 with --of-radius", exitFailure},
		{"a,b\nc\n", "", "line 2", exitFailure},
		{"1 2 3 4\n2 3\n3 4 5\n", "", "--input-format adjlist", exitFailure},
		{triangle, "--theta 2", "from 0 to 1", exitUsage},
		{triangle, "--alpha NaN", "finite", exitUsage},
		{triangle, "--measure hits", "choose katz", exitUsage},
		{triangle, "--measure path --node a", "needs --to", exitUsage},
		{triangle, "--measure communities --every day", "no ranking", exitUsage},
		{triangle, "--each", "need --every", exitUsage},
		{triangle, "--measure strength", "--weighted", exitFailure},
		{triangle, "--measure exp --alpha 1000", "overflows a float64: use --log-scale", exitFailure},
		{"from,to,weight\na,b,-1\n", "--weighted", "leave out --weighted", exitFailure},
		{"from,to,date\na,b,1/2/2024\n", "--every day", `--time-format "day first"`, exitFailure},
		{relay, "--every day -t 1 -a 1", "in snapshot 0, at time 2024-01-01: α = 1 is at or past", exitFailure},
		{triangle, "--measure degree --alpha 1", "does not apply", exitUsage},
		{triangle, "--format gml", "--input-format", exitUsage},
		{triangle, "--directed --undirected", "not both", exitUsage},
		{triangle, "--columns a", "two names", exitUsage},
	} {
		if out, messages, code := rank(c.network, strings.Fields(c.flags)...); out != "" || code != c.code || strings.Contains(messages, "btdw") || !strings.Contains(messages, c.want) {
			t.Errorf("%s: exit %d, want %d and %q\n%s%s", c.flags, code, c.code, c.want, out, messages)
		}
	}
}

func TestRankProgressBar(t *testing.T) {
	var out strings.Builder
	s := &status{out: &out, columns: 40}
	s.progress(btdw.Progress{Task: "reading edges.csv", Done: 1, Total: 4})
	s.say("done")
	if want := "\r[######------------------]  25% reading\x1b[K\r\x1b[Kdone\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}
