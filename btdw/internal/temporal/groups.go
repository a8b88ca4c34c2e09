package temporal

import "iter"

// A grouper cuts snapshots into their connected groups of contacts, by union–find.
type grouper struct {
	parent []int32
	first  []int // at a group's root, its first arc
	next   []int // each arc's successor in its group, or −1
	places []int
}

func newGrouper(nodes int) *grouper {
	return &grouper{parent: make([]int32, nodes), first: make([]int, nodes)}
}

func (g *grouper) root(i int32) int32 {
	for g.parent[i] != i {
		g.parent[i] = g.parent[g.parent[i]]
		i = g.parent[i]
	}
	return i
}

// of yields the places of each group's arcs, in ascending order. A list lasts until the next.
func (g *grouper) of(arcs []Arc) iter.Seq[[]int] {
	for _, arc := range arcs {
		g.parent[arc.From], g.parent[arc.To] = arc.From, arc.To
		g.first[arc.From], g.first[arc.To] = -1, -1
	}
	for _, arc := range arcs {
		g.parent[g.root(arc.To)] = g.root(arc.From)
	}
	g.next = zeros(g.next, len(arcs))
	for k := len(arcs) - 1; k >= 0; k-- {
		root := g.root(arcs[k].From)
		g.next[k] = g.first[root]
		g.first[root] = k
	}
	return func(yield func([]int) bool) {
		for k, arc := range arcs {
			if g.first[g.root(arc.From)] != k {
				continue
			}
			g.places = g.places[:0]
			for place := k; place >= 0; place = g.next[place] {
				g.places = append(g.places, place)
			}
			if !yield(g.places) {
				return
			}
		}
	}
}
