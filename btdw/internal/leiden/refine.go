package leiden

// A part is a connected set of nodes within one community. It has the number of the node that it grew from.
type part struct {
	strength
	toRest float64 // the weight from it to the rest of its community
	grown  bool    // another node has joined
}

// refine splits each community into parts, and returns each node's part.
//
// Every node starts as a part. In the given order, each that is still alone joins the neighbouring part that gains
// most, if both are well connected: tied to the rest of their community by at least the weight expected.
// Communities do not affect each other, so each is one core's work.
func (s *solver) refine(g *graph, order, community []int32, count int) []int32 {
	partOf, parts := identity(g.size()), make([]part, g.size())
	s.inParallel(g.size(), 1<<10, func(lo, hi int, _ *links) {
		for v := lo; v < hi; v++ {
			parts[v] = part{strength: g.strengths[v], toRest: weightWithin(g.rows[v], community, community[v])}
		}
	})
	members := membersOf(order, community, count)
	s.inParallel(count, 1+count/1024, func(lo, hi int, l *links) {
		var inner []arc
		for c := lo; c < hi; c++ {
			var whole strength
			for _, v := range members[c] {
				whole = whole.plus(g.strengths[v])
			}
			wellConnected := func(p *part) bool { return p.toRest >= s.expected(p.strength, whole.minus(p.strength)) }
			for _, v := range members[c] {
				own := &parts[v]
				if own.grown || !wellConnected(own) || s.ctx.Err() != nil {
					continue
				}
				inner = arcsWithin(inner, g.rows[v], community, int32(c))
				l.addRow(inner, partOf)
				best, toBest, most := v, 0.0, 0.0
				for _, p := range l.drain() {
					weight := l.take(p)
					if weight <= most {
						continue
					}
					if gain := weight - s.expected(own.strength, parts[p].strength); gain > most && wellConnected(&parts[p]) {
						best, toBest, most = p, weight, gain
					}
				}
				if best != v {
					partOf[v] = best
					parts[best] = part{parts[best].plus(own.strength), parts[best].toRest + own.toRest - 2*toBest, true}
				}
			}
		}
	})
	return partOf
}

// weightWithin returns the weight of the arcs of a row that end in community c.
func weightWithin(row []arc, community []int32, c int32) float64 {
	sum := 0.0
	for _, a := range row {
		if community[a.head()] != c {
			a = 0 // which weighs nothing; this form needs no branch
		}
		sum += a.weight()
	}
	return sum
}

// arcsWithin returns the arcs of a row that end in community c, in space if it has the room.
func arcsWithin(space, row []arc, community []int32, c int32) []arc {
	space = append(space[:0], row...)
	count := 0
	for _, a := range row {
		space[count] = a
		if community[a.head()] == c {
			count++
		}
	}
	return space[:count]
}
