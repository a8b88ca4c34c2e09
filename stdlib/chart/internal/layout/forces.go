package layout

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// cluster moves a component towards the least of Noack's LinLog energy with edge repulsion,
//
//	Σ_edges wᵢⱼ ‖pᵢ − pⱼ‖ − Σ_pairs (mᵢ mⱼ / M) ln ‖pᵢ − pⱼ‖,
//
// where mᵢ is a node's strength and M their sum. Two groups then lie the further apart the fewer
// edges join them, beside the number that chance would give, which is what modularity measures too.
func (l *layout) cluster(part []int32) {
	l.favourTriangles(part)
	mass := make([]float64, len(part))
	for k, v := range part {
		mass[k] = floats.Sum(l.pull[v])
	}
	total := floats.Sum(mass)
	for k := range mass { // leaves repel a little too, and so stand clear of the core
		mass[k] += 0.15 * total / float64(len(part))
	}
	total = floats.Sum(mass)
	l.scale(part, 0.6)

	const (
		gravity  = 0.12 // towards the middle, which keeps a loosely tied group on the page
		momentum = 0.8
		reach    = 0.08 // a shorter edge is a spring: a constant pull would draw a group into one point
	)
	steps := max(60, min(1_000_000/len(part), 300))
	velocity := make([]Point, len(part))
	points := make([]Point, len(part))
	var tree quadtree
	for step := range steps {
		for k, v := range part {
			points[k] = l.pos[v]
		}
		tree.build(points, mass)
		longest := 0.2 * math.Pow(0.01, float64(step)/float64(steps))
		for _, k := range tree.order {
			v, p := part[k], points[k]
			push := tree.repulsion(p)
			inwards := gravity * mass[k]
			force := Point{push.X*mass[k]/total - inwards*p.X, push.Y*mass[k]/total - inwards*p.Y}
			stiffness := 2 * mass[k]
			for e, u := range l.adj[v] {
				dx, dy := l.pos[u].X-p.X, l.pos[u].Y-p.Y
				spring := l.pull[v][e] / (math.Sqrt(dx*dx+dy*dy) + reach)
				force.X, force.Y = force.X+spring*dx, force.Y+spring*dy
				stiffness += spring
			}
			move := Point{momentum*velocity[k].X + force.X/stiffness, momentum*velocity[k].Y + force.Y/stiffness}
			if length := math.Sqrt(move.X*move.X + move.Y*move.Y); length > longest {
				move = Point{move.X * longest / length, move.Y * longest / length}
			}
			velocity[k], l.pos[v] = move, Point{p.X + move.X, p.Y + move.Y}
		}
	}
	l.drawInStragglers(part)
	l.scale(part, 0.7*math.Sqrt(float64(len(part))))
}

// favourTriangles strengthens each edge by the share of neighbours that its ends have in common,
// since the edges within a community close triangles and those between communities seldom do.
func (l *layout) favourTriangles(part []int32) {
	work := 0
	for _, v := range part {
		work += len(l.adj[v]) * len(l.adj[v])
	}
	if work > 200e6 {
		return
	}
	nextTo := l.dist // nextTo[u] is −2−v while u is a neighbour of v, which no distance can be
	for _, v := range part {
		for _, u := range l.adj[v] {
			nextTo[u] = -2 - v
		}
		for e, u := range l.adj[v] {
			shared := 0.0
			for _, w := range l.adj[u] {
				if nextTo[w] == -2-v {
					shared++
				}
			}
			l.pull[v][e] *= 1 + 2*shared/float64(len(l.adj[u])+len(l.adj[v]))
		}
	}
	l.measure(part, part[0])
}

// drawInStragglers shortens the distances from the middle beyond that of nine nodes in ten,
// so that a few far nodes do not shrink all the others.
func (l *layout) drawInStragglers(part []int32) {
	l.scale(part, 1)
	radii := make([]float64, len(part))
	for k, v := range part {
		radii[k] = math.Hypot(l.pos[v].X, l.pos[v].Y)
	}
	rim := slices.Sorted(slices.Values(radii))[len(part)*9/10]
	for k, v := range part {
		if radii[k] > rim {
			band := rim / 5
			shrink := (rim + band*math.Tanh((radii[k]-rim)/band)) / radii[k]
			l.pos[v] = Point{shrink * l.pos[v].X, shrink * l.pos[v].Y}
		}
	}
}

func (l *layout) mean(nodes []int32) (mean Point) {
	for _, v := range nodes {
		mean.X += l.pos[v].X / float64(len(nodes))
		mean.Y += l.pos[v].Y / float64(len(nodes))
	}
	return mean
}

// centre moves a component's mean to the origin, and returns its root mean square distance from there.
func (l *layout) centre(part []int32) float64 {
	mean, squares := l.mean(part), 0.0
	for _, v := range part {
		p := &l.pos[v]
		p.X, p.Y = p.X-mean.X, p.Y-mean.Y
		squares += p.X*p.X + p.Y*p.Y
	}
	return math.Sqrt(squares / float64(len(part)))
}

// scale centres a component, and gives it a root mean square radius.
func (l *layout) scale(part []int32, radius float64) {
	factor := radius / l.centre(part)
	for _, v := range part {
		l.pos[v] = Point{factor * l.pos[v].X, factor * l.pos[v].Y}
	}
}
