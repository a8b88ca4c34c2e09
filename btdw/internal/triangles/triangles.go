// Package triangles counts the triangles at each node of a graph.
package triangles

import (
	"context"
	"sync"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/par"
	"github.com/walkbook/walkbook/btdw/internal/tally"
)

// grain is the number of nodes in one task.
const grain = 1 << 10

// Count returns half the diagonal of S³, for a symmetric S whose entries are 1 or 2. If all are 1, that is the
// number of triangles at each node. For S = A + Aᵀ it counts the directed triangles of A.
//
// Each edge is kept only at its end of lower degree. A triangle is then found once, and no node keeps more than √(2m) edges.
func Count(ctx context.Context, s *csr.Matrix, report tally.Report) ([]int64, error) {
	n := s.N()
	up := upward(ctx, s)
	var mu sync.Mutex
	var counters []*counter
	done := 0
	par.Workers((n+grain-1)/grain, func() func(int) {
		c := &counter{up: up, marks: make([]uint8, n), counts: make([]int64, n)}
		mu.Lock()
		defer mu.Unlock()
		counters = append(counters, c)
		return func(task int) {
			first, end := task*grain, min(n, (task+1)*grain)
			for u := first; u < end && ctx.Err() == nil; u++ {
				c.countFrom(u)
			}
			mu.Lock()
			defer mu.Unlock()
			done += end - first
			report(done, n)
		}
	})
	total := counters[0].counts
	for _, c := range counters[1:] {
		for v, count := range c.counts {
			total[v] += count
		}
	}
	return total, ctx.Err()
}

// An oriented graph keeps each edge at one end.
type oriented struct {
	rows    [][]int32
	entries [][]uint8 // beside the rows; nil if all are 1
}

// upward keeps each edge at its end of lower degree, or of lower number if the degrees are equal.
func upward(ctx context.Context, s *csr.Matrix) *oriented {
	n := s.N()
	// A degree in two bytes keeps more of them in the cache, and any order would give the same counts.
	degree := make([]uint16, n)
	for v := range degree {
		degree[v] = uint16(min(s.Ptr[v+1]-s.Ptr[v], 1<<16-1))
	}
	up := &oriented{rows: make([][]int32, n)}
	if s.Val != nil {
		up.entries = make([][]uint8, n)
	}
	par.Workers((n+grain-1)/grain, func() func(int) {
		var kept []int // the positions in s of a task's edges
		var ends [grain]int
		return func(task int) {
			if ctx.Err() != nil {
				return
			}
			first, end := task*grain, min(n, (task+1)*grain)
			if room := s.Ptr[end] - s.Ptr[first] + 1; len(kept) < room {
				kept = make([]int, 2*room)
			}
			count := 0
			for u := first; u < end; u++ {
				rank, offset := int64(degree[u])<<32|int64(u), s.Ptr[u]
				for k, v := range s.Row(u) {
					kept[count] = offset + k // it stays there only if v ranks higher, which sets the sign bit
					count += int(uint64(rank-(int64(degree[v])<<32|int64(v))) >> 63)
				}
				ends[u-first] = count
			}
			up.store(s, first, ends[:end-first], kept[:count])
		}
	})
	return up
}

// store copies the kept entries of s to the rows from first on, which end at the given places in kept.
func (up *oriented) store(s *csr.Matrix, first int, ends, kept []int) {
	heads := make([]int32, len(kept))
	for i, k := range kept {
		heads[i] = s.Col[k]
	}
	var entries []uint8
	if s.Val != nil {
		entries = make([]uint8, len(kept))
		for i, k := range kept {
			entries[i] = uint8(s.Val[k])
		}
	}
	start := 0
	for i, end := range ends {
		up.rows[first+i] = heads[start:end]
		if s.Val != nil {
			up.entries[first+i] = entries[start:end]
		}
		start = end
	}
}

func (up *oriented) entry(v, k int) uint8 {
	if up.entries == nil {
		return 1
	}
	return up.entries[v][k]
}

// A counter is one goroutine's share of the counts.
type counter struct {
	up     *oriented
	marks  []uint8 // the entry from the current node to each other, or 0
	counts []int64
	rows   [][]int32
	warmth int32 // of no use but to keep the compiler from dropping the reads that warm the cache
}

// countFrom finds the triangles whose lowest node is u.
func (c *counter) countFrom(u int) {
	row, marks := c.up.rows[u], c.marks
	if len(row) < 2 {
		return
	}
	// Touching all the neighbours' rows before reading any lets the waits for memory overlap.
	c.rows = c.rows[:0]
	for k, v := range row {
		marks[v] = c.up.entry(u, k)
		c.rows = append(c.rows, c.up.rows[v])
	}
	for _, next := range c.rows {
		if len(next) > 0 {
			c.warmth += next[0] + next[len(next)-1]
		}
	}
	for i, v := range row {
		for k, w := range c.rows[i] {
			if marks[w] != 0 {
				product := int64(marks[v] * marks[w] * c.up.entry(int(v), k))
				c.counts[u] += product
				c.counts[v] += product
				c.counts[w] += product
			}
		}
	}
	for _, v := range row {
		marks[v] = 0
	}
}
