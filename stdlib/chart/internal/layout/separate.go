package layout

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// separate gives each node a disc, and pushes apart those whose discs overlap. Together the discs
// cover a share of the component's area. A disc grows with its node's strength and not with any
// score, so that hubs have room under most measures, and no node moves when the scores change.
func (l *layout) separate(part []int32, share float64) {
	const hubArea = 16 // in the areas of the least node
	radius := make([]float64, len(part))
	for k, v := range part {
		radius[k] = floats.Sum(l.pull[v])
	}
	strongest, area := slices.Max(radius), 0.0
	for k, strength := range radius {
		radius[k] = math.Sqrt(1 + (hubArea-1)*strength/strongest)
		area += radius[k] * radius[k]
	}
	// An even disc of radius R has a mean square radius of R²/2.
	floats.Scale(l.centre(part)*math.Sqrt(2*share/area), radius)

	discs := make([]disc, len(part))
	for k, v := range part {
		// Twins may lie on one point, from which there is no direction to part in.
		nudge := Point{radius[k] * l.rng.NormFloat64() / 100, radius[k] * l.rng.NormFloat64() / 100}
		discs[k] = disc{Point{l.pos[v].X + nudge.X, l.pos[v].Y + nudge.Y}, radius[k], v}
	}
	for range max(20, min(500_000/len(part), 300)) {
		if deepest := pushApart(discs); deepest < 0.02 {
			break
		}
	}
	for _, d := range discs {
		l.pos[d.node] = d.Point
	}
}

type disc struct {
	Point
	radius float64
	node   int32
}

// pushApart sweeps from left to right, and parts each pair that overlaps; the smaller moves further.
// It returns the deepest overlap that it met, as a share of the pair's radii.
func pushApart(discs []disc) (deepest float64) {
	slices.SortFunc(discs, func(a, b disc) int { return cmp.Compare(a.X-a.radius, b.X-b.radius) })
	lefts := make([]float64, len(discs))
	for i, d := range discs {
		lefts[i] = d.X - d.radius
	}
	for i := range discs {
		a := &discs[i]
		for j := i + 1; j < len(discs) && lefts[j] < a.X+a.radius; j++ {
			b := &discs[j]
			dx, dy, apart := b.X-a.X, b.Y-a.Y, a.radius+b.radius
			if dx*dx+dy*dy >= apart*apart {
				continue
			}
			length := math.Sqrt(dx*dx+dy*dy) + 1e-12
			deepest = max(deepest, 1-length/apart)
			move := 1.4 * (apart - length) / length                                // going too far settles a crowd sooner
			massA, massB := a.radius*a.radius*a.radius, b.radius*b.radius*b.radius // or its leaves would jostle a hub out of their midst
			forA, forB := move*massB/(massA+massB), move*massA/(massA+massB)
			a.X, a.Y = a.X-forA*dx, a.Y-forA*dy
			b.X, b.Y = b.X+forB*dx, b.Y+forB*dy
		}
	}
	return deepest
}
