package btdw

import (
	"context"
	"fmt"
	"strings"
)

// A Walk is a sequence of nodes, each joined to the next. It adds Weight·θᴮᵃᶜᵏᵗʳᵃᶜᵏˢ to its entry of q_k.
type Walk struct {
	Nodes      []string
	Backtracks int     // the steps that return to the node just left
	Weight     float64 // the product of the edges' weights
}

// String returns the walk as in "1 → 2 → 3 → 2 (1 backtrack)".
func (w Walk) String() string {
	detail := counted(w.Backtracks, "backtrack")
	if w.Weight != 1 {
		detail += fmt.Sprintf(", weight %.7g", w.Weight)
	}
	return strings.Join(w.Nodes, " → ") + " (" + detail + ")"
}

// The limits of ListWalks.
const (
	maxListedWalks  = 100_000
	maxListedLength = 200
	maxListedReach  = 20_000_000 // nodes, summed over the steps, from which the end can be reached
)

// ListWalks returns every walk of length k from one node to another, ordered by the nodes that they pass.
// More than 100,000 walks, or a k past 200, give a [*SizeError]; [Graph.Polynomial] counts any number.
func (g *Graph) ListWalks(ctx context.Context, k int, from, to string) ([]Walk, error) {
	return unlessDone(ctx, g.size(), func() ([]Walk, error) { return g.listWalks(ctx, k, from, to) })
}

func (g *Graph) listWalks(ctx context.Context, k int, from, to string) ([]Walk, error) {
	ends, err := g.indicesOf([]string{from, to})
	if err != nil {
		return nil, err
	}
	if err := atLeast("k", k, 0); err != nil {
		return nil, err
	}
	const advice = "take a smaller k, or count the walks with Polynomial"
	if k > maxListedLength {
		return nil, &SizeError{What: "k", Size: k, Limit: maxListedLength, Advice: advice}
	}

	// ways[s][i] counts the walks of length s from i to the end. With it, the search never enters a dead end.
	ways := []map[int32]float64{{ends[1]: 1}}
	reversed, reach := g.Reverse(), 0
	for s := range k {
		next := map[int32]float64{}
		for j, count := range ways[s] {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			for _, i := range reversed.neighbors(int(j)) {
				next[i] += count
			}
		}
		if reach += len(next); reach > maxListedReach {
			return nil, &SizeError{What: "the number of nodes to search, over all steps,", Size: reach, Limit: maxListedReach, Advice: advice}
		}
		ways = append(ways, next)
	}
	if count := ways[k][ends[0]]; count > maxListedWalks {
		what := "the number of walks"
		if count > 1e15 {
			what = "a lower bound on " + what
		}
		return nil, &SizeError{What: what, Size: int(min(count, 1e15)), Limit: maxListedWalks, Advice: advice}
	}

	var walks []Walk
	var extend func(path []int32, backtracks int, weight float64)
	extend = func(path []int32, backtracks int, weight float64) {
		last := len(path) - 1
		if ways[k-last][path[last]] == 0 || ctx.Err() != nil {
			return
		}
		if last == k {
			walks = append(walks, Walk{Nodes: labelsOf(g.names, path), Backtracks: backtracks, Weight: weight})
			return
		}
		for at, j := range g.neighbors(int(path[last])) {
			total := backtracks
			if last > 0 && j == path[last-1] {
				total++
			}
			extend(append(path, j), total, weight*g.adj.Value(g.adj.Ptr[path[last]]+at))
		}
	}
	extend(append(make([]int32, 0, k+1), ends[0]), 0, 1)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return walks, nil
}
