// Package layout places the nodes of a graph in the plane.
package layout

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// A Point is a position. One unit is about the distance from a node to the nearest other.
type Point struct{ X, Y float64 }

// An Edge joins two nodes, counted from 0. A heavier edge pulls harder.
type Edge struct {
	From, To int32
	Weight   float64
}

// Place lays out n nodes, ignoring direction. The result is the same on every run.
//
// Each component is first drawn so that distances match shortest paths, which suits roads, grids and
// trees. In a small world nearly all paths have the same length, and that drawing is a ball, so forces
// then pull its communities apart. Last, nodes are moved off one another, and the components packed in rows.
func Place(n int, edges []Edge) []Point {
	l := newLayout(n, edges)
	var parts [][]int32
	for v := range n {
		if l.dist[v] < 0 {
			parts = append(parts, l.search(int32(v)))
		}
	}
	for _, part := range parts {
		if len(part) == 1 {
			continue
		}
		l.minimiseStress(part)
		switch {
		case len(part) <= small:
		case l.isSmallWorld(part):
			l.cluster(part)
			l.separate(part, 0.3)
		default:
			l.separate(part, 0.05) // more room for each node would crumple a long path
		}
		l.align(part)
	}
	l.pack(parts)
	return l.pos
}

// small is the number of nodes up to which a reader follows each edge, and looks for no communities.
const small = 30

type layout struct {
	adj  [][]int32
	pull [][]float64 // of each edge in adj; about 1
	pos  []Point
	dist []int32
	rng  *rand.Rand
}

func newLayout(n int, edges []Edge) *layout {
	l := &layout{
		adj: make([][]int32, n), pull: make([][]float64, n), pos: make([]Point, n),
		dist: slices.Repeat([]int32{-1}, n), rng: rand.New(rand.NewPCG(1, 2)),
	}
	meanLog := 0.0
	for _, e := range edges {
		meanLog += math.Log(e.Weight) / float64(len(edges))
	}
	for _, e := range edges {
		// Weights may span many powers of ten, and the weakest edge must still hold its nodes.
		pull := max(0.25, min(math.Exp((math.Log(e.Weight)-meanLog)/2), 4))
		l.adj[e.From], l.pull[e.From] = append(l.adj[e.From], e.To), append(l.pull[e.From], pull)
		l.adj[e.To], l.pull[e.To] = append(l.adj[e.To], e.From), append(l.pull[e.To], pull)
	}
	return l
}

// isSmallWorld reports whether a component's mean distance, from a few nodes, is short for its size.
func (l *layout) isSmallWorld(part []int32) bool {
	const samples = 8
	total := 0.0
	for k := range samples {
		l.measure(part, part[k*len(part)/samples])
		for _, v := range part {
			total += float64(l.dist[v])
		}
	}
	n := float64(len(part))
	return total/(samples*n) < 0.7*math.Log2(n)
}

// measure fills in dist for a component.
func (l *layout) measure(part []int32, from int32) {
	for _, v := range part {
		l.dist[v] = -1
	}
	l.search(from)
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

// align turns a component's long axis to the horizontal, with its first node on the left.
func (l *layout) align(part []int32) {
	l.centre(part)
	var xx, xy, yy float64
	for _, v := range part {
		p := l.pos[v]
		xx, xy, yy = xx+p.X*p.X, xy+p.X*p.Y, yy+p.Y*p.Y
	}
	angle := math.Atan2(2*xy, xx-yy) / 2
	if len(part) > small { // a small graph's symmetry matters more than its room
		angle = l.bestFit(part)
	}
	sin, cos := math.Sincos(angle)
	if p := l.pos[part[0]]; cos*p.X+sin*p.Y > 0 {
		sin, cos = -sin, -cos
	}
	for _, v := range part {
		p := l.pos[v]
		l.pos[v] = Point{cos*p.X + sin*p.Y, cos*p.Y - sin*p.X}
	}
}

// bestFit returns the direction that, turned to the horizontal, lets a component be largest on a page a little wider than tall.
func (l *layout) bestFit(part []int32) (best float64) {
	const turns, pageShape = 90, 1.25
	least := math.Inf(1)
	for turn := range turns {
		angle := math.Pi * float64(turn) / turns
		sin, cos := math.Sincos(angle)
		var low, high Point // the component is centred, so it spans the origin
		for _, v := range part {
			x, y := cos*l.pos[v].X+sin*l.pos[v].Y, cos*l.pos[v].Y-sin*l.pos[v].X
			low, high = Point{min(low.X, x), min(low.Y, y)}, Point{max(high.X, x), max(high.Y, y)}
		}
		if size := max((high.X-low.X)/pageShape, high.Y-low.Y); size < least {
			best, least = angle, size
		}
	}
	return best
}

// pack sets the components in rows, tallest first.
func (l *layout) pack(parts [][]int32) {
	if len(parts) == 0 {
		return
	}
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
		if len(part) > small { // keep no wider apart than the nodes of a dense component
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
	if first := boxes[0]; first.w*first.tall > area/2 { // the rest go under a giant, and leave no hole beside it
		width = widest
	}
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
