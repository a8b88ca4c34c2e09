// Package layout places the nodes of a graph in the plane.
package layout

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// A Point is a position, in units of the ideal length of an edge.
type Point struct{ X, Y float64 }

const (
	allPairs = 700 // a larger component is measured against pivots only
	pivots   = 40
	epochs   = 24
)

// Stress places n nodes so that their distances are close to the lengths d of the shortest paths
// between them, ignoring direction: it minimises Σ (‖pᵢ − pⱼ‖ − dᵢⱼ)²/dᵢⱼ² by stochastic gradient
// descent. Components are laid out alone and packed in rows. The result is the same on every run.
func Stress(n int, edges [][2]int32) []Point {
	adj := make([][]int32, n)
	for _, e := range edges {
		adj[e[0]] = append(adj[e[0]], e[1])
		adj[e[1]] = append(adj[e[1]], e[0])
	}
	l := layout{adj: adj, pos: make([]Point, n), dist: slices.Repeat([]int32{-1}, n), rng: rand.New(rand.NewPCG(1, 2))}
	var parts [][]int32
	for v := range adj {
		if l.dist[v] < 0 {
			parts = append(parts, l.search(int32(v)))
		}
	}
	for _, part := range parts {
		if len(part) > 1 {
			l.place(part)
			l.align(part)
		}
	}
	l.pack(parts)
	return l.pos
}

type layout struct {
	adj  [][]int32
	pos  []Point
	dist []int32
	rng  *rand.Rand
}

// A term asks that node i lie at distance d from node j. If the term stands for the many nodes
// around a pivot j, it has their weight and moves only i.
type term struct {
	i, j   int32
	d, w   float32
	oneWay bool
}

// search fills in dist from start, for nodes that have none, and returns the nodes that it reached.
func (l *layout) search(start int32) []int32 {
	l.dist[start] = 0
	queue := []int32{start}
	for head := 0; head < len(queue); head++ {
		for _, u := range l.adj[queue[head]] {
			if l.dist[u] < 0 {
				l.dist[u] = l.dist[queue[head]] + 1
				queue = append(queue, u)
			}
		}
	}
	return queue
}

func (l *layout) terms(part []int32) []term {
	var terms []term
	measure := func(from int32) {
		for _, v := range part {
			l.dist[v] = -1
		}
		l.search(from)
	}
	if len(part) <= allPairs {
		for k, j := range part {
			measure(j)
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
		measure(part[k])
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

// place keeps the best of several descents when they are cheap.
func (l *layout) place(part []int32) {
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

// align turns a component's long axis to the horizontal, with its first node on the left.
func (l *layout) align(part []int32) {
	var mean Point
	for _, v := range part {
		mean.X += l.pos[v].X / float64(len(part))
		mean.Y += l.pos[v].Y / float64(len(part))
	}
	var xx, xy, yy float64
	for _, v := range part {
		p := &l.pos[v]
		p.X, p.Y = p.X-mean.X, p.Y-mean.Y
		xx, xy, yy = xx+p.X*p.X, xy+p.X*p.Y, yy+p.Y*p.Y
	}
	sin, cos := math.Sincos(math.Atan2(2*xy, xx-yy) / 2)
	if p := l.pos[part[0]]; cos*p.X+sin*p.Y > 0 {
		sin, cos = -sin, -cos
	}
	for _, v := range part {
		p := l.pos[v]
		l.pos[v] = Point{cos*p.X + sin*p.Y, cos*p.Y - sin*p.X}
	}
}

// pack sets the components in rows, tallest first.
func (l *layout) pack(parts [][]int32) {
	type box struct {
		nodes   []int32
		low     Point
		w, tall float64
	}
	boxes, gap, area, widest := make([]box, len(parts)), 1.0, 0.0, 0.0
	for k, part := range parts {
		low, high := l.pos[part[0]], l.pos[part[0]]
		for _, v := range part {
			p := l.pos[v]
			low, high = Point{min(low.X, p.X), min(low.Y, p.Y)}, Point{max(high.X, p.X), max(high.Y, p.Y)}
		}
		boxes[k] = box{part, low, high.X - low.X, high.Y - low.Y}
		if len(part) > 30 { // keep no wider apart than the nodes of a dense component
			gap = min(gap, max(0.15, 2*max(boxes[k].w, boxes[k].tall)/math.Sqrt(float64(len(part)))))
		}
	}
	for k := range boxes {
		b := &boxes[k]
		b.w, b.tall = b.w+gap, b.tall+gap
		area, widest = area+b.w*b.tall, max(widest, b.w)
	}
	slices.SortStableFunc(boxes, func(a, b box) int { return cmp.Compare(b.tall, a.tall) })
	width := max(widest, math.Sqrt(1.2*area))
	var x, top, row float64
	for _, b := range boxes {
		if x+b.w > width {
			x, top, row = 0, top-row, 0
		}
		for _, v := range b.nodes {
			l.pos[v] = Point{l.pos[v].X - b.low.X + x, l.pos[v].Y - b.low.Y + top - b.tall}
		}
		x, row = x+b.w, max(row, b.tall)
	}
}
