package paths

import (
	"context"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/locality"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A levelGraph is a graph with arcs of length 1, laid out for a levelSearch.
type levelGraph struct {
	order   locality.Numbering
	out, in *quads
}

func newLevelGraph(ctx context.Context, a, transpose *csr.Matrix) *levelGraph {
	g := &levelGraph{order: locality.BreadthFirst(ctx, a)}
	g.out = newQuads(ctx, a, g.order)
	g.in = g.out
	if transpose != a {
		g.in = newQuads(ctx, transpose, g.order)
	}
	return g
}

// A levelSearch is Brandes's algorithm for arcs of length 1, a whole level of distance at a time.
//
// The usual form tests the distance at the end of every arc, and the processor guesses a third of those tests wrong.
// Here a level's values are stored only once the level is complete, and all others that an arc could lead to are still 0.
// So a plain sum over a node's neighbours takes in just the right ones.
type levelSearch struct {
	*levelGraph
	queue  []int32 // the nodes reached, level by level
	starts []int   // level d is queue[starts[d]:starts[d+1]]

	arrived []float64 // the paths that have come to a node so far; not 0 once it is reached
	paths   []float64 // σ, for the levels that are complete
	pull    []float64 // (1 + δ)/σ, for the levels that the way back has passed
	unseen  []int32   // the nodes not reached, while the search looks from their side
}

// mostPaths leaves room for σ to be summed, and for 1/σ to keep all its digits.
const mostPaths = 1e280

func newLevelSearch(g *levelGraph) *levelSearch {
	n := len(g.order.New)
	return &levelSearch{
		levelGraph: g, queue: make([]int32, 0, n+1), unseen: make([]int32, 0, n+1),
		arrived: make([]float64, n), paths: make([]float64, n), pull: make([]float64, n),
	}
}

// count finds the levels and σ. It reports false if σ grows too large, or ctx is done.
func (s *levelSearch) count(ctx context.Context, source int32) bool {
	s.forget()
	s.queue, s.starts = append(s.queue, source), append(s.starts, 0)
	s.arrived[source] = 1
	unseenCost := len(s.in.heads) + len(s.paths)
	listed := false // whether unseen is up to date
	for first := 0; first < len(s.queue); first = s.starts[len(s.starts)-1] {
		level := s.queue[first:]
		s.starts = append(s.starts, len(s.queue))
		levelCost, tooMany := 0, false
		for _, v := range level {
			s.paths[v] = s.arrived[v]
			tooMany = tooMany || s.paths[v] > mostPaths
			levelCost += s.out.size(v)
			unseenCost -= s.in.size(v) + 1
		}
		if tooMany || len(level) >= pollEvery && ctx.Err() != nil {
			return false
		}
		// Reading an arc costs about half as much as writing along it. Listing the unseen costs a pass over all nodes.
		if unseenCost < 2*levelCost && (listed || levelCost > len(s.paths)/8) {
			if !listed {
				s.listUnseen()
			}
			listed = true
			s.lookBack()
		} else {
			listed = false
			s.spread(level)
		}
	}
	return true
}

// forget undoes the last search.
func (s *levelSearch) forget() {
	if len(s.queue) > len(s.paths)/8 {
		clear(s.arrived)
		clear(s.paths)
		clear(s.pull)
	} else {
		for _, v := range s.queue {
			s.arrived[v], s.paths[v], s.pull[v] = 0, 0, 0
		}
	}
	s.queue, s.starts = s.queue[:0], s.starts[:0]
}

// spread queues the next level by sending paths along the arcs that leave this one.
func (s *levelSearch) spread(level []int32) {
	queue, end, arrived := s.queue[:cap(s.queue)], len(s.queue), s.arrived
	for _, v := range level {
		paths := s.paths[v]
		send := func(w int32) {
			before := arrived[w]
			arrived[w] = before + paths
			queue[end] = w // it stays there only if it is new
			end += vec.Bit(math.Float64bits(before) == 0)
		}
		row := s.out.row(v)
		for i := range row {
			send(row[i][0])
			send(row[i][1])
			send(row[i][2])
			send(row[i][3])
		}
	}
	s.queue = queue[:end]
}

func (s *levelSearch) listUnseen() {
	unseen, end := s.unseen[:cap(s.unseen)], 0
	for v, paths := range s.arrived {
		unseen[end] = int32(v)
		end += vec.Bit(math.Float64bits(paths) == 0)
	}
	s.unseen = unseen[:end]
}

// lookBack queues the next level by asking each unseen node for the paths to its predecessors.
func (s *levelSearch) lookBack() {
	queue, end, left := s.queue[:cap(s.queue)], len(s.queue), 0
	for _, w := range s.unseen {
		s.arrived[w] = gather(s.in.row(w), s.paths)
		reached := vec.Bit(math.Float64bits(s.arrived[w]) != 0)
		queue[end], s.unseen[left] = w, w
		end, left = end+reached, left+1-reached
	}
	s.queue, s.unseen = queue[:end], s.unseen[:left]
}

// accumulate goes back through the levels with δ(v) = σ(v)·Σ (1 + δ(w))/σ(w), over v's successors w in the next level.
func (s *levelSearch) accumulate(into dependencySums) {
	deepest := len(s.starts) - 2
	onward := s.arrived // which is no longer needed
	for d := deepest; d > 0; d-- {
		level := s.queue[s.starts[d]:s.starts[d+1]]
		if d == deepest {
			for _, v := range level {
				s.pull[v] = 1 / s.paths[v]
			}
			continue
		}
		for _, v := range level {
			onward[v] = gather(s.out.row(v), s.pull)
		}
		for _, v := range level {
			s.pull[v] = 1/s.paths[v] + onward[v]
			into.add(s.order.Old[v], s.paths[v]*onward[v])
		}
	}
}
