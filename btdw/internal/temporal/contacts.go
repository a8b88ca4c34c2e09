// Package temporal counts the walks that respect the order of time, in a list of snapshots.
//
// A walk takes any number of steps in each snapshot, in order, and each reversal costs θ, within
// a snapshot or across them. The work grows with the number of contacts: a snapshot touches only
// the nodes that have a contact in it.
package temporal

import (
	"cmp"
	"slices"
)

// An Arc is one direction of a contact.
type Arc struct {
	From, To int32
	Weight   float64
}

func compareEnds(a, b Arc) int {
	if a.From != b.From {
		return cmp.Compare(a.From, b.From)
	}
	return cmp.Compare(a.To, b.To)
}

// Contacts holds the arcs of every snapshot. An undirected contact is two arcs.
type Contacts struct {
	Nodes              int
	Directed, Weighted bool

	arcs []Arc
	ends []int // snapshot t is arcs[ends[t-1]:ends[t]]
}

// Add appends a snapshot, and returns how many of its arcs repeated another. Their weights add up if
// there are weights. The arcs must have positive weights and no loops. Add reorders them, but keeps a copy.
func (c *Contacts) Add(arcs []Arc) (repeats int) {
	slices.SortStableFunc(arcs, compareEnds) // stable, so that both arcs of an edge add up alike
	for k, arc := range arcs {
		if k == 0 || compareEnds(arc, arcs[k-1]) != 0 {
			c.arcs = append(c.arcs, arc)
			continue
		}
		repeats++
		if c.Weighted {
			c.arcs[len(c.arcs)-1].Weight += arc.Weight
		}
	}
	c.ends = append(c.ends, len(c.arcs))
	return repeats
}

// Len returns the number of snapshots.
func (c *Contacts) Len() int { return len(c.ends) }

// All returns the arcs of one snapshot after another. The caller must not change them.
func (c *Contacts) All() []Arc { return c.arcs }

// Of returns the arcs of snapshot t, sorted by their ends. The caller must not change them.
func (c *Contacts) Of(t int) []Arc { return c.arcs[c.start(t):c.ends[t]] }

func (c *Contacts) start(t int) int {
	if t == 0 {
		return 0
	}
	return c.ends[t-1]
}

// Reverse returns the contacts with time and every arc turned round.
func (c *Contacts) Reverse() *Contacts {
	reverse := &Contacts{Nodes: c.Nodes, Directed: c.Directed, Weighted: c.Weighted, arcs: make([]Arc, 0, len(c.arcs))}
	var arcs []Arc
	for t := c.Len() - 1; t >= 0; t-- {
		arcs = append(arcs[:0], c.Of(t)...)
		for k := 0; c.Directed && k < len(arcs); k++ {
			arcs[k].From, arcs[k].To = arcs[k].To, arcs[k].From
		}
		reverse.Add(arcs)
	}
	return reverse
}
