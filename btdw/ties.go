package btdw

import (
	"cmp"
	"math"
	"slices"
)

// tieTolerance is the relative gap below which two scores count as equal.
// Scores that are equal by symmetry are summed in different orders, and differ in their last bits.
const tieTolerance = 1e-12

// widestTie is the largest relative gap that is ever a tie. A result with a larger error has a note.
const widestTie = 2e-3

// A tieRule says which values of one vector are equal.
type tieRule struct {
	relative float64
	floor    float64 // the least magnitude that the tolerance is relative to
	// rounding is a wider gap that the result's own error may explain, or 0.
	// It is relative, unless the values are logarithms, which is when there is a floor.
	rounding float64
}

// tiesIn returns the rule for a vector. Whole numbers that a float64 holds exactly, such as counts, have no rounding to forgive.
func tiesIn(values []float64) tieRule {
	for _, x := range values {
		if x != math.Trunc(x) || math.Abs(x) > 1<<53 {
			return tieRule{relative: tieTolerance}
		}
	}
	return tieRule{}
}

func (r tieRule) tied(a, b float64) bool {
	gap := math.Abs(a - b)
	return a == b || gap <= r.reach(max(math.Abs(a), math.Abs(b))) && !math.IsInf(gap, 0)
}

// reach returns the largest gap that is a tie between values of some size.
func (r tieRule) reach(size float64) float64 {
	if r.floor > 0 {
		return max(r.relative*max(size, r.floor), r.rounding)
	}
	return max(r.relative, r.rounding) * size
}

// A ranking lists nodes from the highest value down, in groups of ties.
type ranking struct {
	nodes  []int // ascending within a group, so that rounding never decides the order
	starts []int // group g is nodes[starts[g]:starts[g+1]]
}

// rank orders the given nodes, in place.
func (r tieRule) rank(values []float64, nodes []int) ranking {
	entries := make([]rankEntry, len(nodes))
	for i, node := range nodes {
		entries[i] = rankEntry{values[node], node}
	}
	entries = sortDescending(entries)
	for i, e := range entries {
		nodes[i] = e.node
	}
	result := ranking{nodes: nodes, starts: r.appendGroups(make([]int, 1, len(nodes)+1), entries)}
	for g := range result.numGroups() {
		slices.Sort(result.group(g))
	}
	return result
}

// appendGroups appends the end of each group of ties in entries, which descend, and which begin
// where starts ends. A value joins a group if it ties with the next higher value.
//
// Under a wide rule, close values could chain into one group whose ends clearly differ.
// Such a chain is grouped again by a narrower rule, and so breaks at its widest gaps.
func (r tieRule) appendGroups(starts []int, entries []rankEntry) []int {
	const longestChain = 8 // in gaps that are ties
	first := 0
	for i, e := range entries {
		if i+1 < len(entries) && r.tied(e.value, entries[i+1].value) {
			continue
		}
		chain, top := entries[first:i+1], entries[first].value
		if r.rounding > r.relative && top-e.value > longestChain*r.reach(math.Abs(top)) {
			starts = tieRule{r.relative, r.floor, r.rounding / 4}.appendGroups(starts, chain)
		} else {
			starts = append(starts, starts[len(starts)-1]+len(chain))
		}
		first = i + 1
	}
	return starts
}

type rankEntry struct {
	value float64
	node  int
}

// sortDescending sorts by value, which is never NaN. On long lists a radix sort is several times faster than comparing.
func sortDescending(entries []rankEntry) []rankEntry {
	const bits, passes = 11, 6
	if len(entries) < 1<<bits {
		slices.SortFunc(entries, func(a, b rankEntry) int { return cmp.Compare(b.value, a.value) })
		return entries
	}
	// The bits of a negative float64 already rise as it falls. Those of a positive one do once they are flipped.
	digit := func(e rankEntry, pass int) uint64 {
		key := math.Float64bits(e.value)
		key ^= (key>>63 - 1) >> 1
		return key >> (bits * pass) % (1 << bits)
	}
	spare := make([]rankEntry, len(entries))
	for pass := range passes {
		var next [1 << bits]int
		for _, e := range entries {
			next[digit(e, pass)]++
		}
		if next[digit(entries[0], pass)] == len(entries) {
			continue
		}
		for d, place := 0, 0; d < len(next); d++ {
			next[d], place = place, place+next[d]
		}
		for _, e := range entries {
			place := &next[digit(e, pass)]
			spare[*place] = e
			*place++
		}
		entries, spare = spare, entries
	}
	return entries
}

func (r ranking) numGroups() int    { return len(r.starts) - 1 }
func (r ranking) group(g int) []int { return r.nodes[r.starts[g]:r.starts[g+1]] }

// bestRanks gives each node of a complete ranking the first place of its group: 1, 2, 2, 4.
func (r ranking) bestRanks() []float64 {
	return r.byNode(func(g int) float64 { return float64(r.starts[g] + 1) })
}

// meanRanks gives each node of a complete ranking the mean place of its group: 1, 2.5, 2.5, 4.
func (r ranking) meanRanks() []float64 {
	return r.byNode(func(g int) float64 { return float64(r.starts[g]+1+r.starts[g+1]) / 2 })
}

func (r ranking) byNode(ofGroup func(g int) float64) []float64 {
	ranks := make([]float64, len(r.nodes))
	for g := range r.numGroups() {
		for _, node := range r.group(g) {
			ranks[node] = ofGroup(g)
		}
	}
	return ranks
}

// tiedPairs counts the pairs of nodes that share a group.
func (r ranking) tiedPairs() int64 {
	var pairs int64
	for g := range r.numGroups() {
		pairs += pairsOf(len(r.group(g)))
	}
	return pairs
}

func pairsOf(n int) int64 { return int64(n) * int64(n-1) / 2 }
