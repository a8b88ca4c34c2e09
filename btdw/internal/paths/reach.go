package paths

import (
	"context"
	"math/bits"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/locality"
	"github.com/walkbook/walkbook/btdw/internal/tally"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// Reach holds, for each node, sums over the other nodes that it has a path to.
type Reach struct {
	Count     []float64 // how many they are
	Distances []float64 // Σ d
	Inverses  []float64 // Σ 1/d
}

// ReachOf returns the sums for every node. The transpose is needed only if a has no values.
func ReachOf(ctx context.Context, a, transpose *csr.Matrix, report tally.Report) (Reach, error) {
	if a.Val == nil {
		return reachInSteps(ctx, transpose, report)
	}
	n := a.N()
	sums, err := tally.Sum(ctx, n, 3*n, report, func() tally.Adder {
		s := newSearch(a)
		return func(source int, sums []float64) {
			s.run(ctx, int32(source), noTarget)
			own := (*[3]float64)(sums[3*source:])
			for _, v := range s.settled[1:] {
				own[0]++
				own[1] += s.distance[v]
				own[2] += 1 / s.distance[v]
			}
		}
	})
	return splitReach(sums), err
}

// splitReach parts the sums, which lie in threes so that a node's share a line of the cache.
func splitReach(sums []float64) Reach {
	n := len(sums) / 3
	r := Reach{Count: make([]float64, n), Distances: make([]float64, n), Inverses: make([]float64, n)}
	for v := range n {
		r.Count[v], r.Distances[v], r.Inverses[v] = sums[3*v], sums[3*v+1], sums[3*v+2]
	}
	return r
}

// lanes is the number of searches that run at once, each in one bit of a word.
const lanes = 64

// reachInSteps searches backwards from 64 targets at a time. The number of searches that come to a node at step d
// is then the number of those targets that lie at distance d from it. Targets that lie close together come to
// a node in the same few steps, and so share most of the work even on a road map.
func reachInSteps(ctx context.Context, transpose *csr.Matrix, report tally.Report) (Reach, error) {
	n := transpose.N()
	order := locality.InBalls(ctx, transpose, lanes)
	back := newQuads(ctx, transpose, order)
	sums, err := tally.Sum(ctx, (n+lanes-1)/lanes, 3*n, report, func() tally.Adder {
		s := &laneSearch{back: back, seen: make([]uint64, n), coming: make([]uint64, n), touched: make([]int32, n+1)}
		return func(batch int, sums []float64) { s.run(ctx, batch*lanes, min(n, (batch+1)*lanes), sums) }
	})
	if err != nil {
		return Reach{}, err
	}
	r := splitReach(sums)
	return Reach{Count: order.Restore(r.Count), Distances: order.Restore(r.Distances), Inverses: order.Restore(r.Inverses)}, nil
}

// A laneSearch is a breadth-first search from several nodes at once. A word holds a bit for each of them.
type laneSearch struct {
	back     *quads
	seen     []uint64 // the searches that have been at a node
	coming   []uint64 // those that come to it for the first time in this step
	touched  []int32  // the nodes that any comes to in this step
	frontier []arrival
	visited  []int32 // the nodes at which seen is not 0
}

// An arrival is the searches that have just come to a node for the first time.
type arrival struct {
	searches uint64
	node     int32
}

// run searches from the nodes first…end−1.
func (s *laneSearch) run(ctx context.Context, first, end int, sums []float64) {
	for _, v := range s.visited {
		s.seen[v] = 0
	}
	s.visited, s.frontier = s.visited[:0], s.frontier[:0]
	for v := first; v < end; v++ {
		s.seen[v] = 1 << (v - first)
		s.visited, s.frontier = append(s.visited, int32(v)), append(s.frontier, arrival{s.seen[v], int32(v)})
	}
	for distance := 1.0; len(s.frontier) > 0 && ctx.Err() == nil; distance++ {
		touched, inverse := s.step(), 1/distance
		s.frontier = s.frontier[:0]
		for _, v := range touched {
			fresh := s.coming[v]
			if s.seen[v] == 0 {
				s.visited = append(s.visited, v)
			}
			s.seen[v], s.coming[v] = s.seen[v]|fresh, 0
			s.frontier = append(s.frontier, arrival{fresh, v})
			count, own := float64(bits.OnesCount64(fresh)), (*[3]float64)(sums[3*int(v):])
			own[0] += count
			own[1] += count * distance
			own[2] += count * inverse
		}
	}
}

// step moves the frontier's searches along its arcs, and returns the nodes that any comes to for the first time.
func (s *laneSearch) step() []int32 {
	seen, coming, touched, end := s.seen, s.coming, s.touched, 0
	for _, at := range s.frontier {
		send := func(w int32) {
			before, fresh := coming[w], at.searches&^seen[w]
			coming[w] = before | fresh
			touched[end] = w // it stays there only if this is the first to come
			end += vec.Bit(before == 0) & vec.Bit(fresh != 0)
		}
		row := s.back.row(at.node)
		for i := range row {
			send(row[i][0])
			send(row[i][1])
			send(row[i][2])
			send(row[i][3])
		}
	}
	return touched[:end]
}
