package chart

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/walkbook/walkbook/btdw"
)

const maxRanks = 30

// KatzRanks draws how the top Katz ranks at α change as θ goes from 0 to 1. See [Ranks].
// α must be within the radius of convergence at θ = 1.
func KatzRanks(ctx context.Context, g *btdw.Graph, alpha float64, top int) *Chart {
	if g == nil {
		return New().fail("KatzRanks: the graph is nil")
	}
	const steps = 20
	thetas, scores := make([]float64, steps+1), make([]*btdw.Scores, steps+1)
	for i := steps; i >= 0; i-- { // θ = 1 has the least radius, so it is the first to fail
		var err error
		thetas[i] = float64(i) / steps
		if scores[i], err = g.Walks(thetas[i]).Katz(ctx, alpha); err != nil {
			return New().fail("KatzRanks: %w", err)
		}
	}
	return Ranks(thetas, scores, top).YLabel(fmt.Sprintf("Katz rank (α = %.4g)", alpha))
}

// Ranks draws rank against θ, where scores[i] was computed at thetas[i]. There is a line for each
// node that is among the top at the least θ or at the greatest; top is at most 30.
// Tied nodes share their best rank, and their lines run side by side.
func Ranks(thetas []float64, scores []*btdw.Scores, top int) *Chart {
	c := New().XLabel("θ").YLabel("rank")
	switch {
	case len(thetas) != len(scores):
		return c.fail("Ranks: there are %s of θ but %s of scores", count(len(thetas), "value"), count(len(scores), "set"))
	case slices.Contains(scores, nil) || slices.ContainsFunc(thetas, func(v float64) bool { return !finite(v) }):
		return c.fail("Ranks: want finite values of θ, and scores that are not nil")
	case top < 1 || top > maxRanks:
		return c.fail("Ranks: top = %d is not valid: want 1 to %d", top, maxRanks)
	case len(scores) == 0:
		return c
	}
	order, rising := sorted(thetas)
	r := &ranks{thetas: rising, top: top}
	ends := []*btdw.Scores{scores[order[len(order)-1]], scores[order[0]]}
	for _, end := range ends {
		names, err := end.Top(top).Text("node")
		if err != nil {
			return c.fail("Ranks: %w", err)
		}
		for _, name := range names {
			if !slices.Contains(r.labels, name) {
				r.labels = append(r.labels, name)
			}
		}
		c.notes = append(c.notes, end.Info().Notes...)
	}
	if n := r.leftOut(ends); n > 0 {
		c.Note(fmt.Sprintf("Not drawn: %s tied for these ranks.", count(n, "more node")))
	}
	r.ranks = make([][]float64, len(r.labels))
	for _, i := range order {
		at, found := byLabel(r.labels, scores[i].Labels(), scores[i].Ranks())
		if found < len(r.labels) {
			return c.fail("Ranks: scores[%d] lacks nodes that the others have: want scores of one graph", i)
		}
		for k, rank := range at {
			r.ranks[k] = append(r.ranks[k], rank)
		}
	}
	return c.add(r)
}

type ranks struct {
	thetas []float64
	labels []string
	ranks  [][]float64 // for each label, at each θ
	top    int
}

func (r *ranks) describe() string { return "ranks of " + count(len(r.labels), "node") }

// leftOut counts the nodes that have no line, though a tie puts them among the top of one of the scores.
func (r *ranks) leftOut(scores []*btdw.Scores) int {
	missing := map[string]bool{}
	for _, s := range scores {
		for i, rank := range s.Ranks() {
			if rank <= float64(r.top) && !slices.Contains(r.labels, s.Label(i)) {
				missing[s.Label(i)] = true
			}
		}
	}
	return len(missing)
}

// lane returns how far node k's line lies above its rank at the ith θ, so that it hides none that tie with it.
// The lines keep the given order from the top down, and together stay within a height.
func (r *ranks) lane(order []int, k, i int, height vg.Length) vg.Length {
	tied := slices.DeleteFunc(slices.Clone(order), func(j int) bool { return r.ranks[j][i] != r.ranks[k][i] })
	n := vg.Length(len(tied))
	return ((n-1)/2 - vg.Length(slices.Index(tied, k))) * min(2.6, height/n)
}

// depth returns the last rank shown. One node that falls far would squeeze the rest together.
func (r *ranks) depth() float64 {
	worst := 1.0
	for _, line := range r.ranks {
		worst = max(worst, slices.Max(line))
	}
	return min(worst, float64(2*r.top+2))
}

func (r *ranks) height(*Chart) vg.Length {
	return max(3*vg.Inch, 80+13*max(vg.Length(r.depth()), vg.Length(len(r.labels))))
}

func (r *ranks) prepare(s *scene) func(*frame) {
	depth := r.depth()
	s.x.log, s.y.log, s.y.reversed, s.y.tightLow, s.y.tightHigh, s.noXGrid = false, false, true, true, true, true
	s.x.include(r.thetas...)
	s.x.fractions = true
	s.y.include(0.5, depth+0.5)
	for rank := 1; rank <= int(depth); rank++ {
		s.y.ticks = append(s.y.ticks, plot.Tick{Value: float64(rank), Label: strconv.Itoa(rank)})
	}
	last := len(r.thetas) - 1
	order, names := make([]int, len(r.labels)), make([]string, len(r.labels))
	for k, line := range r.ranks {
		order[k] = k
		names[k] = fmt.Sprintf("%s (%.0f → %.0f)", tickText.fit(r.labels[k], s.width/4), line[0], line[last])
		s.right = max(s.right, tickText.width(names[k])+23)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(r.ranks[a][last], r.ranks[b][last]) })

	return func(f *frame) {
		const spacing = 10
		above := f.Max.Y + spacing
		for place, k := range order {
			style := draw.LineStyle{Color: seriesColor(k), Width: 1.6, Dashes: seriesLine(k / 7).Dashes}
			line := make([]vg.Point, len(r.thetas))
			for i, theta := range r.thetas {
				line[i] = f.point(theta, r.ranks[k][i])
				line[i].Y += r.lane(order, k, i, 0.6*f.Size().Y/vg.Length(depth))
			}
			f.StrokeLines(style, f.ClipLinesXY(line)...)
			for _, end := range []vg.Point{line[0], line[last]} {
				if f.Contains(end) {
					disc(f, style.Color, end, 2.8)
				}
			}
			f.live.addPoints(f, r.labels[k], line, f.x.field("θ", r.thetas), f.y.field("rank", r.ranks[k]))
			// Each name stands level with its line if that leaves room for the names above and below.
			above = min(above-spacing, max(line[last].Y, f.Min.Y+spacing*vg.Length(len(order)-1-place)))
			f.StrokeLine2(style, f.Max.X+3, above, f.Max.X+17, above)
			tickText.write(f, names[k], vg.Point{X: f.Max.X + 21, Y: above}, 0, ink)
		}
	}
}
