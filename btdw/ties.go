package btdw

import (
	"cmp"
	"math"
	"slices"
)

// tieTolerance is the relative gap below which two scores count as equal.
// Scores that are equal by symmetry are summed in different orders, and differ in their last bits.
const tieTolerance = 1e-12

// A tieRule says which values of one vector are equal.
type tieRule struct {
	relative float64
	floor    float64 // the least magnitude that the tolerance is relative to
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
	return a == b || gap <= r.relative*max(math.Abs(a), math.Abs(b), r.floor) && !math.IsInf(gap, 0)
}

// A ranking lists nodes from the highest value down, in groups of ties.
type ranking struct {
	nodes  []int // ascending within a group, so that rounding never decides the order
	starts []int // group g is nodes[starts[g]:starts[g+1]]
}

// rank orders the given nodes, in place. A value joins a group if it ties with the next higher value.
func (r tieRule) rank(values []float64, nodes []int) ranking {
	entries := make([]rankEntry, len(nodes))
	for i, node := range nodes {
		entries[i] = rankEntry{values[node], node}
	}
	entries = sortDescending(entries)
	starts := make([]int, 1, len(nodes)+1)
	for i, e := range entries {
		nodes[i] = e.node
		if i+1 == len(entries) || !r.tied(e.value, entries[i+1].value) {
			if first := starts[len(starts)-1]; first < i {
				slices.Sort(nodes[first : i+1])
			}
			starts = append(starts, i+1)
		}
	}
	return ranking{nodes: nodes, starts: starts}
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
