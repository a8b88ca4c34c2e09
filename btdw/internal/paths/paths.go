// Package paths finds shortest paths, and the measures that are sums over them.
//
// A graph is a matrix whose entries are the lengths of its arcs, all positive.
// A matrix with no values has arcs of length 1, and is searched breadth first.
package paths

import (
	"context"
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// pollEvery is the number of nodes that a search settles between two looks at its context.
const pollEvery = 1 << 12

// Distances returns the length of a shortest path from source to each node, or +Inf.
func Distances(ctx context.Context, a *csr.Matrix, source int) ([]float64, error) {
	s := newSearch(a)
	s.run(ctx, int32(source), noTarget)
	return s.distance, ctx.Err()
}

// Shortest returns the nodes of a shortest path, and their distances from source. Both are nil if there is no path.
func Shortest(ctx context.Context, a *csr.Matrix, source, target int) (nodes []int32, distances []float64, err error) {
	s := newSearch(a)
	s.run(ctx, int32(source), int32(target))
	if ctx.Err() != nil || math.IsInf(s.distance[target], 1) {
		return nil, nil, ctx.Err()
	}
	for v := int32(target); ; v = s.previous[v] {
		nodes, distances = append(nodes, v), append(distances, s.distance[v])
		if v == int32(source) {
			break
		}
	}
	slices.Reverse(nodes)
	slices.Reverse(distances)
	return nodes, distances, nil
}

// A search finds the distances from one source after another, in time that depends only on what each reaches.
type search struct {
	a        *csr.Matrix
	distance []float64 // +Inf until reached
	previous []int32   // the node before, on one shortest path
	settled  []int32   // nearest first
	waiting  heap
}

const noTarget = -1

func newSearch(a *csr.Matrix) *search {
	return &search{a: a, distance: slices.Repeat([]float64{math.Inf(1)}, a.N()), previous: make([]int32, a.N())}
}

// run settles the nodes that source reaches. If it stops early, at target or because ctx is done, s cannot run again.
func (s *search) run(ctx context.Context, source, target int32) {
	for _, v := range s.settled {
		s.distance[v] = math.Inf(1)
	}
	s.settled = s.settled[:0]
	s.distance[source] = 0
	if s.a.Val == nil {
		s.breadthFirst(ctx, source, target)
	} else {
		s.dijkstra(ctx, source, target)
	}
}

func (s *search) breadthFirst(ctx context.Context, source, target int32) {
	s.settled = append(s.settled, source)
	for next := 0; next < len(s.settled); next++ {
		v := s.settled[next]
		if v == target || (next+1)%pollEvery == 0 && ctx.Err() != nil {
			return
		}
		for _, w := range s.a.Row(int(v)) {
			if s.distance[w] > math.MaxFloat64 {
				s.distance[w], s.previous[w] = s.distance[v]+1, v
				s.settled = append(s.settled, w)
			}
		}
	}
}

func (s *search) dijkstra(ctx context.Context, source, target int32) {
	distance := s.distance
	s.waiting = append(s.waiting[:0], entry{0, source})
	for len(s.waiting) > 0 {
		nearest := s.waiting.pop()
		v := nearest.node
		if nearest.distance > distance[v] { // a shorter path to v was found after this one
			continue
		}
		s.settled = append(s.settled, v)
		if v == target || len(s.settled)%pollEvery == 0 && ctx.Err() != nil {
			return
		}
		lengths := s.a.Weights(int(v))
		for k, w := range s.a.Row(int(v)) {
			if d := nearest.distance + lengths[k]; d < distance[w] {
				distance[w], s.previous[w] = d, v
				s.waiting.push(entry{d, w})
			}
		}
	}
}

// A heap is a binary heap with the nearest node on top. container/heap would call through an interface at every step.
type heap []entry

type entry struct {
	distance float64
	node     int32
}

func (h *heap) push(e entry) {
	*h = append(*h, e)
	h.raise(len(*h)-1, e)
}

// raise puts e in the hole at position i, or as far above as it belongs.
func (h heap) raise(i int, e entry) {
	for i > 0 && e.distance < h[(i-1)/2].distance {
		h[i] = h[(i-1)/2]
		i = (i - 1) / 2
	}
	h[i] = e
}

// pop sinks the hole to a leaf before it fills it, which needs no comparison that is hard to predict.
func (h *heap) pop() entry {
	list := *h
	top, last := list[0], len(list)-1
	hole := 0
	for child := 1; child < last; child = 2*hole + 1 {
		child += vec.Bit(list[child+1].distance < list[child].distance)
		list[hole] = list[child]
		hole = child
	}
	if hole < last {
		list.raise(hole, list[last])
	}
	*h = list[:last]
	return top
}
