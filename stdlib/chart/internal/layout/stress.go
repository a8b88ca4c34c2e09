package layout

import (
	"math"
	"slices"
)

const (
	allPairs = 700 // a larger component is measured against pivots only
	pivots   = 40
	epochs   = 24
)

// A term asks that node i lie at distance d from node j. If the term stands for the many nodes
// around a pivot j, it has their weight and moves only i.
type term struct {
	i, j   int32
	d, w   float32
	oneWay bool
}

func (l *layout) terms(part []int32) []term {
	var terms []term
	if len(part) <= allPairs {
		for k, j := range part {
			l.measure(part, j)
			for _, i := range part[:k] {
				d := float32(l.dist[i])
				terms = append(terms, term{i, j, d, 1 / (d * d), false})
			}
		}
		return terms
	}
	share := float32(len(part)) / pivots
	nearest := slices.Repeat([]int32{math.MaxInt32}, len(part)) // each node's distance from a pivot
	for p := range pivots {
		k := l.rng.IntN(len(part))
		if p%2 == 1 { // every other pivot is as far as can be from the rest, to hold out the corners
			k = slices.Index(nearest, slices.Max(nearest))
		}
		l.measure(part, part[k])
		for at, i := range part {
			nearest[at] = min(nearest[at], l.dist[i])
			if d := float32(l.dist[i]); d > 0 {
				terms = append(terms, term{i, part[k], d, min(share, d*d) / (d * d), true})
			}
		}
	}
	for _, i := range part {
		for _, j := range l.adj[i] {
			if i < j {
				terms = append(terms, term{i, j, 1, 1, false})
			}
		}
	}
	return terms
}

// minimiseStress places a component's nodes so that their distances are close to the lengths d of
// the shortest paths between them: it minimises Σ (‖pᵢ − pⱼ‖ − dᵢⱼ)²/dᵢⱼ² by stochastic gradient
// descent, and keeps the best of several descents when they are cheap.
func (l *layout) minimiseStress(part []int32) {
	terms := l.terms(part)
	best, least := make([]Point, len(part)), math.Inf(1)
	for range max(1, min(12, len(part)/2, 100_000/len(terms))) {
		for _, v := range part {
			l.pos[v] = Point{l.rng.Float64(), l.rng.Float64()}
		}
		if stress := l.descend(terms); stress < least {
			least = stress
			for k, v := range part {
				best[k] = l.pos[v]
			}
		}
	}
	for k, v := range part {
		l.pos[v] = best[k]
	}
}

// descend returns the stress met in its last pass. The step falls geometrically from one that
// satisfies any term at once to one that barely moves an edge.
func (l *layout) descend(terms []term) (stress float64) {
	first := 1.0
	for _, t := range terms {
		first = max(first, 1/float64(t.w))
	}
	passes := epochs
	if len(terms) < 2000 {
		passes *= 6
	}
	for pass := range passes {
		if pass == 0 || len(terms) < 500_000 {
			l.rng.Shuffle(len(terms), func(a, b int) { terms[a], terms[b] = terms[b], terms[a] })
		}
		step := first * math.Pow(0.01/first, float64(pass)/float64(passes-1))
		stress = 0
		for _, t := range terms {
			p, q := &l.pos[t.i], &l.pos[t.j]
			dx, dy := p.X-q.X, p.Y-q.Y
			length := math.Sqrt(dx*dx+dy*dy) + 1e-9
			excess := length - float64(t.d)
			stress += float64(t.w) * excess * excess
			move := min(1, step*float64(t.w)) * excess / (2 * length)
			p.X, p.Y = p.X-move*dx, p.Y-move*dy
			if !t.oneWay {
				q.X, q.Y = q.X+move*dx, q.Y+move*dy
			}
		}
	}
	return stress
}
