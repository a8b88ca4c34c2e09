// Package cores peels a graph into its k-cores.
package cores

import (
	"context"
	"math"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/tally"
)

// batch is the number of nodes whose rows are fetched from memory together.
const batch = 256

// Numbers returns each node's core number: the largest k for which it lies in a subgraph whose degrees are all k or more.
// A node's edges are its rows in all the matrices: one for an undirected graph, and A and Aᵀ for a directed one.
//
// It removes the nodes of the least degree k, and then those that fall to k, until none is left.
// That is one pass over the edges, which threads would spend in contending for the degrees.
func Numbers(ctx context.Context, report tally.Report, matrices ...*csr.Matrix) ([]float64, error) {
	n := matrices[0].N()
	degree := make([]int32, n) // among the nodes not yet removed; it goes on falling after a node's own removal
	left := make([]int32, n)
	for v := range left {
		left[v] = int32(v)
		for _, a := range matrices {
			degree[v] += int32(a.Ptr[v+1] - a.Ptr[v])
		}
	}
	core := make([]float64, n)
	queue := make([]int32, n+1)
	var heads []int32
	for k, removed := int32(-1), 0; removed < n; {
		left, k = survivors(left, degree, k)
		end := 0
		for _, v := range left {
			queue[end] = v
			end += oneIf(degree[v] == k)
		}
		for next := 0; next < end; {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			nodes := queue[next:min(end, next+batch)]
			next += len(nodes)
			for _, v := range nodes {
				core[v] = float64(k)
			}
			for _, a := range matrices {
				heads = appendRows(heads[:0], a, nodes)
				for _, w := range heads {
					degree[w]--
					queue[end] = w // it stays there only if it has just fallen to k
					end += oneIf(degree[w] == k)
				}
			}
		}
		removed += end
		report(removed, n)
	}
	return core, ctx.Err()
}

// survivors keeps the nodes whose degree is over k, and returns the least of those degrees.
func survivors(nodes, degree []int32, k int32) ([]int32, int32) {
	end := 0
	for _, v := range nodes {
		nodes[end] = v
		end += oneIf(degree[v] > k)
	}
	least := int32(math.MaxInt32)
	for _, v := range nodes[:end] {
		least = min(least, degree[v])
	}
	return nodes[:end], least
}

// appendRows finds all the rows before it copies any, so that the waits for memory overlap.
func appendRows(heads []int32, a *csr.Matrix, nodes []int32) []int32 {
	var rows [batch][]int32
	for i, v := range nodes {
		rows[i] = a.Row(int(v))
	}
	for _, row := range rows[:len(nodes)] {
		heads = append(heads, row...)
	}
	return heads
}

// oneIf compiles to no branch, so that a loop which adds it does not stall on a condition that is as good as random.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
