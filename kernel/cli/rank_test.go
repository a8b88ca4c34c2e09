package cli

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw"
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
	} {
		out, messages, code := rank(triangle, append(strings.Fields(flags), "--format", "csv")...)
		rows, err := csv.NewReader(strings.NewReader(out)).ReadAll()
		if code != 0 || err != nil || len(rows) != 4 || rows[3][1] != "'=c" {
			t.Errorf("%s: exit %d\n%s%s", flags, code, out, messages)
		} else if got, _ := strconv.ParseFloat(rows[1][2], 64); math.Abs(got-want) > 1e-9*want {
			t.Errorf("%s: got %v, want %v", flags, got, want)
		}
	}
}

func TestRankSaysWhatItChose(t *testing.T) {
	out, messages, _ := rank(triangle, "--top", "1")
	if want := "Katz (α = 0.567, θ = 0.5): the top 1 of 3 nodes\nrank  node  score\n1     a     8.585284\n"; out != want {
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
		{"1 2 3 4\n2 3\n3 4 5\n", "", `--input-format "adjlist"`, exitFailure},
		{triangle, "--theta 2", "from 0 to 1", exitUsage},
		{triangle, "--alpha NaN", "finite", exitUsage},
		{triangle, "--measure pagerank", "choose katz", exitUsage},
		{triangle, "--measure degree --alpha 1", "does not apply", exitUsage},
		{triangle, "--format gml", "--input-format", exitUsage},
		{triangle, "--directed --undirected", "not both", exitUsage},
		{triangle, "--columns a", "two names", exitUsage},
	} {
		if out, messages, code := rank(c.network, strings.Fields(c.flags)...); out != "" || code != c.code || !strings.Contains(messages, c.want) {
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
