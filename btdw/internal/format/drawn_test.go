package format

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/internal/advice"
)

// drawEdges returns a star, a tree, or a dense or sparse graph, perhaps sorted.
func drawEdges(rng *rand.Rand, size int) (edges [][2]int, nodes int) {
	shape := rng.IntN(6)
	nodes = []int{size + 1, size + 1, size/4 + 4, size/4 + 4, size/2 + 3, size + 2}[shape]
	lowerFirst := rng.IntN(2) == 0
	for len(edges) < size {
		e := [2]int{rng.IntN(nodes), rng.IntN(nodes)}
		switch {
		case shape < 2:
			e = [2]int{shape * rng.IntN(len(edges)+1), len(edges) + 1}
		case lowerFirst:
			slices.Sort(e[:])
		}
		if e[0] != e[1] && !slices.Contains(edges, e) && !slices.Contains(edges, [2]int{e[1], e[0]}) {
			edges = append(edges, e)
		}
	}
	if rng.IntN(2) == 0 {
		slices.SortFunc(edges, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	}
	return edges, nodes
}

// A drawnLayout is a format of the source, the target, a weight, a time, the row's number, and the classes of the ends.
type drawnLayout struct {
	top, row string // top is a format of the numbers of nodes and edges
	contacts bool   // pairs come again
	usual    bool   // the ends are the first two cells of every row
}

var drawnLayouts = []drawnLayout{
	{row: "%[1]s %[2]s", usual: true},
	{row: "%[1]s %[2]s %[3]d", usual: true},
	{row: "%[1]s %[2]s %[4]d", usual: true, contacts: true},
	{row: "%[1]s %[2]s %[3]d %[4]d", usual: true, contacts: true},
	{row: "%[1]s %[2]s %[6]d %[7]d", usual: true},
	{row: "%[4]d %[1]s %[2]s", contacts: true},
	{row: "%[4]d %[1]s %[2]s C%[6]d C%[7]d", contacts: true},
	{row: "%[4]d %[1]s %[2]s %[3]d", contacts: true},
	{row: "%[5]d %[1]s %[2]s"},
	{top: "%[1]d %[2]d", row: "%[1]s %[2]s"},
	{top: "%[1]d %[2]d", row: "%[1]s %[2]s %[3]d"},
	{top: "winner loser", row: "%[1]s %[2]s"},
	{top: "sec kuka kenet", row: "%[4]d %[1]s %[2]s", contacts: true},
}

// draw returns a file, and its edges as edgesOf shows them.
func (d drawnLayout) draw(rng *rand.Rand, size int) (text, want string) {
	edges, nodes := drawEdges(rng, size)
	first, isWord := []int{0, 1, 1, 1101}[rng.IntN(4)], rng.IntN(4) == 0
	var lines []string
	switch {
	case strings.Contains(d.top, "%"):
		first, isWord = min(first, 1), false
		lines = append(lines, fmt.Sprintf(d.top, nodes, size))
	case d.top != "":
		lines = append(lines, d.top)
	}
	label := func(i int) string {
		if isWord {
			return string([]byte{"bdfgklmnprst"[i%12], "aeiou"[i/12%5], "bdfgklmnprst"[i/60%12], 'o'})
		}
		return fmt.Sprint(first + i)
	}
	step, heaviest := []int{1, 20}[rng.IntN(2)], []int{1, 5, 100}[rng.IntN(3)]
	time := step
	for k, e := range edges {
		if d.contacts && k > 2 && rng.IntN(2) == 0 {
			e = edges[rng.IntN(k)]
		}
		lines = append(lines, fmt.Sprintf(d.row, label(e[0]), label(e[1]), 1+rng.IntN(heaviest), time, k, e[0]%3, e[1]%3))
		want += " " + label(e[0]) + "-" + label(e[1])
		time += step * min(rng.IntN(3), 1)
	}
	return strings.ReplaceAll(strings.Join(lines, "\n")+"\n", " ", []string{" ", "\t", ","}[rng.IntN(3)]), want
}

func edgesOf(net *network.Network) string {
	_, edges, _ := strings.Cut(drawn(net), ":")
	return edges
}

// Files of random graphs in random layouts give their graph, or a refusal whose advice does. Small numbers
// may be just what the usual layout would give too, as row numbers and a tree are. Those few are read as that layout.
func TestDrawnLayouts(t *testing.T) {
	const files = 600 // of each size
	for _, c := range []struct{ rows, mostRefused, mostMisread int }{{4, 90, 30}, {8, 48, 15}, {20, 24, 6}, {100, 18, 6}} {
		rng := rand.New(rand.NewPCG(uint64(c.rows), 1))
		var refused, misread int
		for k := range files {
			layout := drawnLayouts[k%len(drawnLayouts)]
			text, want := layout.draw(rng, c.rows)
			isRight := func(o Options) bool {
				net, err := Read(t.Context(), file("", text), o)
				return err == nil && edgesOf(net) == want
			}
			if isRight(Options{}) {
				continue
			}
			options, refusal := advised(t, text)
			switch {
			case refusal == nil && layout.usual:
				t.Errorf("misread %q", text)
			case refusal == nil:
				misread++
			case slices.ContainsFunc(options, func(o advice.Option) bool {
				chosen := following(t, o)
				asEdge := chosen // 0,1,2 raises a second doubt
				asEdge.Header = no
				return isRight(chosen) || isRight(asEdge)
			}):
				refused++
			default:
				t.Errorf("no advice reads %q: %v", text, refusal)
			}
		}
		t.Logf("of %d files of %d rows, %d were refused and %d misread", files, c.rows, refused, misread)
		if refused > c.mostRefused || misread > c.mostMisread {
			t.Errorf("at most %d may be refused, and %d misread", c.mostRefused, c.mostMisread)
		}
	}
}
