package leiden

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/mem"
)

// A graph is symmetric, with no loops. A row may name a neighbour twice.
// A node's strength includes the edges within it, and so may be more than its row's.
type graph struct {
	rows      [][]arc
	strengths []strength
}

func (g *graph) size() int { return len(g.rows) }

// An arc packs a node and a float32, which halves the memory that each phase reads.
// The rounding can only sway a choice between near equals: the modularity is computed from the true weights.
type arc uint64

// lightest keeps every weight positive as a float32.
const lightest = 1e-30

func newArc(head int32, weight float64) arc {
	return arc(uint32(head)) | arc(math.Float32bits(float32(weight)))<<32
}
func (a arc) head() int32     { return int32(a) }
func (a arc) weight() float64 { return float64(math.Float32frombits(uint32(a >> 32))) }

// A strength is the weight that leaves a set of nodes' members, and that arrives at them.
type strength struct{ out, in float64 }

func (a strength) plus(b strength) strength  { return strength{a.out + b.out, a.in + b.in} }
func (a strength) minus(b strength) strength { return strength{a.out - b.out, a.in - b.in} }

// links adds up the weight from some nodes to each group of nodes.
type links struct {
	weight []float64 // by group
	groups []int32   // the group of each arc that was added
}

func newLinks(groups int) *links { return &links{weight: mem.Make[float64](groups)} }

// addRow adds each arc's weight to the group of its head.
// It looks up all the groups first, so that those waits for memory overlap.
func (l *links) addRow(row []arc, groupOf []int32) {
	before := len(l.groups)
	l.groups = slices.Grow(l.groups, len(row))[:before+len(row)]
	groups, weight := l.groups[before:][:len(row)], l.weight
	for k, a := range row {
		groups[k] = groupOf[a.head()]
	}
	for k, a := range row {
		weight[groups[k]] += a.weight()
	}
}

// drain returns the groups that were added to, with repeats. The caller must take each before it adds again.
func (l *links) drain() []int32 {
	groups := l.groups
	l.groups = l.groups[:0]
	return groups
}

// take returns a group's weight, and sets it to 0, which is therefore what a repeat gets.
func (l *links) take(group int32) float64 {
	weight := l.weight[group]
	l.weight[group] = 0
	return weight
}

// aggregate returns the graph with a node for each part of g. It keeps its arcs in space, which it may replace.
func (s *solver) aggregate(g *graph, part []int32, parts int, space *[]arc) *graph {
	members := membersOf(identity(g.size()), part, parts)
	small := &graph{rows: make([][]arc, parts), strengths: make([]strength, parts)}
	start := make([]int, parts+1) // a part has at most the arcs of its members
	for v, p := range part {
		start[p+1] += len(g.rows[v])
		small.strengths[p] = small.strengths[p].plus(g.strengths[v])
	}
	for p := range parts {
		start[p+1] += start[p]
	}
	if len(*space) < start[parts] {
		*space = mem.Make[arc](start[parts])
	}
	s.inParallel(parts, 1+parts/256, func(lo, hi int, l *links) {
		free := (*space)[start[lo]:start[lo]]
		for p := lo; p < hi; p++ {
			for _, v := range members[p] {
				l.addRow(g.rows[v], part)
			}
			row := free
			for _, other := range l.drain() {
				if weight := l.take(other); weight > 0 && other != int32(p) {
					row = append(row, newArc(other, weight))
				}
			}
			small.rows[p], free = row, row[len(row):]
		}
	})
	return small
}

// connectedParts splits each community into its connected parts, which cannot lower the modularity.
func (g *graph) connectedParts(community []int32) []int32 {
	part := slices.Repeat([]int32{-1}, g.size())
	var stack []int32
	for root := range int32(g.size()) {
		if part[root] < 0 {
			part[root], stack = root, append(stack, root)
		}
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, a := range g.rows[v] {
				if w := a.head(); part[w] < 0 && community[w] == community[v] {
					part[w], stack = root, append(stack, w)
				}
			}
		}
	}
	return part
}

// membersOf lists the nodes of each group, in the order given.
func membersOf(order, groupOf []int32, groups int) [][]int32 {
	sizes := make([]int32, groups)
	for _, group := range groupOf {
		sizes[group]++
	}
	members, free := make([][]int32, groups), make([]int32, len(order))
	for group, size := range sizes {
		members[group], free = free[:0], free[size:]
	}
	for _, v := range order {
		members[groupOf[v]] = append(members[groupOf[v]], v)
	}
	return members
}

// renumber numbers the groups from 0, in the order of their first nodes, and returns their count.
func renumber(groupOf []int32) int {
	number, count := make([]int32, len(groupOf)), int32(0) // from 1
	for v, group := range groupOf {
		if number[group] == 0 {
			count++
			number[group] = count
		}
		groupOf[v] = number[group] - 1
	}
	return int(count)
}

func identity(n int) []int32 {
	list := make([]int32, n)
	for i := range list {
		list[i] = int32(i)
	}
	return list
}
