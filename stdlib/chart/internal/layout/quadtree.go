package layout

// A quadtree sums the repulsion of many points as Barnes and Hut do: a far square counts as one point.
type quadtree struct {
	squares []square // each is followed by those within it
	order   []int    // the points, with near ones together
	points  []Point
	mass    []float64
}

type square struct {
	centre Point // of mass
	mass   float64
	near   float64 // within this squared distance, the parts of the square count one by one
	end    int     // the first square that is not within this one
}

func (t *quadtree) build(points []Point, mass []float64) {
	t.squares, t.points, t.mass = t.squares[:0], points, mass
	for len(t.order) < len(points) {
		t.order = append(t.order, len(t.order))
	}
	t.add(t.order)
}

// add appends the square that bounds some points, and then its quarters.
func (t *quadtree) add(members []int) {
	if len(members) == 0 {
		return
	}
	var s square
	low, high := t.points[members[0]], t.points[members[0]]
	for _, k := range members {
		p, m := t.points[k], t.mass[k]
		low, high = Point{min(low.X, p.X), min(low.Y, p.Y)}, Point{max(high.X, p.X), max(high.Y, p.Y)}
		s.centre, s.mass = Point{s.centre.X + m*p.X, s.centre.Y + m*p.Y}, s.mass+m
	}
	s.centre = Point{s.centre.X / s.mass, s.centre.Y / s.mass}
	at := len(t.squares)
	t.squares = append(t.squares, s)
	if side := max(high.X-low.X, high.Y-low.Y); side > 1e-9 {
		t.squares[at].near = 1.5 * side * side
		left, right := split(members, func(k int) bool { return t.points[k].X < (low.X+high.X)/2 })
		for _, half := range [][]int{left, right} {
			below, above := split(half, func(k int) bool { return t.points[k].Y < (low.Y+high.Y)/2 })
			t.add(below)
			t.add(above)
		}
	}
	t.squares[at].end = len(t.squares)
}

// split reorders members, and returns those that pass a test and those that fail it.
func split(members []int, test func(int) bool) (pass, fail []int) {
	n := 0
	for i, k := range members {
		if test(k) {
			members[i], members[n] = members[n], k
			n++
		}
	}
	return members[:n], members[n:]
}

// repulsion returns Σ mⱼ (p − pⱼ)/‖p − pⱼ‖², to which a point at p adds nothing.
func (t *quadtree) repulsion(p Point) (sum Point) {
	for i := 0; i < len(t.squares); {
		s := &t.squares[i]
		dx, dy := p.X-s.centre.X, p.Y-s.centre.Y
		squared := dx*dx + dy*dy
		if squared < s.near {
			i++
			continue
		}
		f := s.mass / (squared + 1e-6)
		sum.X, sum.Y = sum.X+f*dx, sum.Y+f*dy
		i = s.end
	}
	return sum
}
