package page

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/kernel"
)

var notebookCount = flag.Int("notebooks", 6, "how many random notebooks TestStaleRuleOnRandomNotebooks edits")

// The first cell declares every name, so that any order of the others compiles. K stands for a random number.
const (
	firstCell = `a, b, xs, m, p := K, 1, []int{K, 2, 1}, map[int]int{}, new(int)
ys, other := []int{0}, 1
func f() int { return K }
func fill(v []int) { v[0] = K }`
	allValues = `fmt.Sprint(a, b, xs, ys, m, *p, f(), other)`
)

var randomCells = []string{
	"a := K", "a = K", "a += K; a", "b := a + K; b", "a, b = b, a", "a := a + K", "if b%2 == 0 { a = K }",
	"xs := []int{K, a}", "xs = append(xs, K)", "xs[0] += b", "sort.Ints(xs)", "fill(xs)", "for i := range xs {\n\txs[i]++\n}",
	"ys = xs[:1]", "ys := slices.Clone(xs)", "ys[0] = K",
	"m[K%3] = a", "delete(m, K%3)", "m := map[int]int{1: K}", "*p += K", "p := new(int)",
	"func f() int { return a + K }", "func f() int { return len(xs) }", "b = f()",
	"a", "b", "xs", "ys", "m", "*p", "f()",
}

// A step is something that a user does to the notebook. The script in testdata carries it out.
type step struct {
	Do     string `json:"do"`
	At     int    `json:"at"`
	To     int    `json:"to"`
	Source string `json:"source"`
}

// A snapshot is the notebook after a step.
type snapshot []struct {
	Source, Output, Stale string
	Current               bool // it has run with the text that it has
}

func randomSteps(r *rand.Rand) []step {
	fill := func(code string) string { return strings.ReplaceAll(code, "K", fmt.Sprint(r.IntN(9)+1)) }
	cell := func() string { return fill(randomCells[r.IntN(len(randomCells))]) }
	// Cell 1 has a variable to itself.
	steps := []step{{Do: "insert", Source: fill(firstCell)}, {Do: "insert", At: 1, Source: "lone := 1; lone"}}
	n := 2
	for range 4 + r.IntN(6) {
		steps = append(steps, step{Do: "insert", At: n, Source: cell()})
		n++
	}
	steps = append(steps, step{Do: "insert", At: n, Source: allValues}, step{Do: "run all"})
	for range 16 {
		at, to := 2+r.IntN(n-2), 2+r.IntN(n-2)
		switch roll := r.IntN(14); {
		case roll < 4:
			steps = append(steps, step{Do: "run", At: r.IntN(n + 1)})
		case roll < 6:
			steps = append(steps, step{Do: "edit", At: at, Source: cell()}, step{Do: "run", At: at})
		case roll == 6:
			steps = append(steps, step{Do: "edit", At: at, Source: cell()})
		case roll == 7:
			steps = append(steps, step{Do: "edit", Source: fill(firstCell)})
		case roll == 8:
			steps = append(steps, step{Do: "insert", At: at, Source: cell()}, step{Do: []string{"run", "wait"}[r.IntN(2)], At: at})
			n++
		case roll == 9 && n > 4:
			steps = append(steps, step{Do: "delete", At: at})
			n--
		case roll == 10:
			steps = append(steps, step{Do: "move", At: at, To: to})
		case roll == 11:
			steps = append(steps, step{Do: []string{"run all", "restart"}[r.IntN(2)]})
		default:
			steps = append(steps, step{Do: "refresh"})
		}
	}
	return append(steps, step{Do: "refresh"})
}

// fromTheTop returns what each cell shows when a new kernel runs them in order.
func fromTheTop(t *testing.T, cells snapshot) (outputs []string) {
	k, err := kernel.New(kernel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = k.Close() }()
	for _, cell := range cells {
		result, err := k.Execute(t.Context(), cell.Source)
		if err != nil {
			t.Fatalf("%s: %v", cell.Source, err)
		}
		outputs = append(outputs, string(result.Data["text/plain"]))
	}
	return outputs
}

// breach tells how a snapshot breaks the rule, given the outputs of a run from the top.
func breach(after step, cells snapshot, want []string) string {
	settled := after.Do == "run all" || after.Do == "refresh"
	known := true // the page knows what all the cells so far do
	for i, cell := range cells {
		known = known && cell.Current
		switch {
		case cell.Stale != "" && (settled || i == 1 || i == 0 && cell.Current):
			return fmt.Sprintf("cell %d is stale", i)
		case known && cell.Stale == "" && cell.Output != want[i]:
			return fmt.Sprintf("cell %d is not stale, but a run from the top gives %q", i, want[i])
		}
	}
	return ""
}

// The page's own modules run the cells in a real kernel, and a new kernel says what each should show.
func TestStaleRuleOnRandomNotebooks(t *testing.T) {
	s := serve(t)
	s.writeNotebook("book.ipynb")
	b := s.open("")
	for seed := range *notebookCount {
		steps := randomSteps(rand.New(rand.NewPCG(uint64(seed), 18)))
		var snapshots []snapshot
		b.call("testdata/steps.js", steps, &snapshots)
		var want []string
		for i, cells := range snapshots {
			if steps[i].Do == "insert" && !slices.ContainsFunc(steps[:i], func(s step) bool { return s.Do == "run all" }) {
				continue
			}
			if want == nil || !slices.Contains([]string{"run", "run all", "refresh", "restart", "wait"}, steps[i].Do) {
				want = fromTheTop(t, cells)
			}
			if fault := breach(steps[i], cells, want); fault != "" {
				t.Fatalf("seed %d, after %+v: %s\nbefore:%v\nnow:%v", seed, steps[max(i-4, 0):i+1], fault, snapshots[i-1], cells)
			}
		}
	}
}

func (cells snapshot) String() (text string) {
	for i, cell := range cells {
		text += fmt.Sprintf("\n%2d %q => %q %v %s", i, cell.Source, cell.Output, cell.Current, cell.Stale)
	}
	return text
}
