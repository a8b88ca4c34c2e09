// Package labelling finds places for labels beside their marks, off other marks and off one another.
package labelling

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/plot/vg"
)

// A Disc is a mark on the page.
type Disc struct {
	At     vg.Point
	Radius vg.Length
	Cost   float64 // of covering a square point of it, beside 1 for each point that a label stands away
}

// Forbidden is the cost of a disc that no label may cover.
var Forbidden = math.Inf(1)

// A Label asks for a box of a size, near a mark.
type Label struct {
	Mark     Disc
	Size     vg.Point
	Required bool // it is placed even where there is no room
}

// A Place is where a label goes. A label that stands away from its mark is tied to it by a line.
type Place struct {
	Box      vg.Rectangle
	Tied     bool
	From, To vg.Point // of the line
	cost     float64
}

// Arrange places labels within bounds, the first with the first choice. No label covers a forbidden
// disc, another label or its line, and no two lines cross. A label for which there is no room gets nil.
func Arrange(labels []Label, discs []Disc, bounds vg.Rectangle) []*Place {
	page := newSurvey(discs, bounds)
	a := arrangement{choices: make([][]Place, len(labels)), chosen: make([]*Place, len(labels))}
	for i, l := range labels {
		// Many long lines would be a tangle, though none crossed.
		a.choices[i] = byCost(page.around(l, 24+2400/vg.Length(len(labels))))
		a.chosen[i] = a.firstFree(i)
	}
	if slices.Contains(a.chosen, nil) && len(labels) <= few {
		for i, l := range labels {
			a.choices[i] = byCost(slices.Concat(a.choices[i], page.anywhere(l)))
			a.chosen[i] = a.firstFree(i)
		}
	}
	a.improve()
	for i, l := range labels {
		if a.chosen[i] == nil && l.Required {
			a.chosen[i] = &a.choices[i][0]
		}
	}
	return a.chosen
}

// few is the most labels for which the whole page is searched.
const few = 24

func byCost(places []Place) []Place {
	slices.SortStableFunc(places, func(a, b Place) int { return cmp.Compare(a.cost, b.cost) })
	return places
}

type arrangement struct {
	choices [][]Place // for each label, the cheapest first
	chosen  []*Place
}

// cost returns the cost of label i's place. To have none is worse than any, and the more so for an earlier label.
func (a *arrangement) cost(i int) float64 {
	if a.chosen[i] == nil {
		return 1e6 * (1 + 1/float64(1+i))
	}
	return a.chosen[i].cost
}

func (a *arrangement) total() (sum float64) {
	for i := range a.chosen {
		sum += a.cost(i)
	}
	return sum
}

// firstFree returns the cheapest place for label i that no other is in the way of, or nil.
func (a *arrangement) firstFree(i int) *Place {
	var rival *Place // what is in the way of one place is often in the way of the next
	for k := range a.choices[i] {
		p := &a.choices[i][k]
		if rival != nil && clash(p, rival) {
			continue
		}
		j := slices.IndexFunc(a.chosen, func(other *Place) bool { return other != nil && other != a.chosen[i] && clash(p, other) })
		if j < 0 {
			return p
		}
		rival = a.chosen[j]
	}
	return nil
}

// improve gives a label that came off badly a better place, lets those in its way choose again, and does so
// many times over. A change for the worse stands if it is small, less and less so, since it may open the way to a better.
func (a *arrangement) improve() {
	const rounds, bearable, tolerance = 600, 8, 60
	rng := rand.New(rand.NewPCG(1, 2))
	best, least := slices.Clone(a.chosen), a.total()
	for round := range min(rounds, 50*len(a.chosen)) {
		i := rng.IntN(len(a.chosen))
		better := sort.Search(len(a.choices[i]), func(k int) bool { return a.choices[i][k].cost >= a.cost(i)-bearable })
		if better == 0 {
			continue
		}
		before, total := slices.Clone(a.chosen), a.total()
		a.force(i, &a.choices[i][rng.IntN(1+rng.IntN(better))], rng)
		switch now := a.total(); {
		case now < least:
			best, least = slices.Clone(a.chosen), now
		case now > total+tolerance*(1-float64(round)/rounds):
			a.chosen = before
		}
	}
	a.chosen = best
	for i := range a.chosen { // each takes up any room that the last changes left
		a.chosen[i] = a.firstFree(i)
	}
}

// force puts label i in a place, and moves those that were in its way.
func (a *arrangement) force(i int, p *Place, rng *rand.Rand) {
	var ousted []int
	for j, other := range a.chosen {
		if j != i && other != nil && clash(p, other) {
			ousted, a.chosen[j] = append(ousted, j), nil
		}
	}
	a.chosen[i] = p
	for _, k := range rng.Perm(len(ousted)) {
		a.chosen[ousted[k]] = a.firstFree(ousted[k])
	}
}
