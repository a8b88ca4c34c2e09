// Package leiden finds communities of high modularity, by the method of Traag, Waltman and van Eck,
// "From Louvain to Leiden" (2019).
//
// A pass repeats three phases. Nodes move to the neighbouring community that gains most; each community is
// refined into well-connected parts; and each part becomes one node of a smaller graph.
// All three use every core, and give a result that the number of cores does not change.
package leiden

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/locality"
	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/par"
	"github.com/walkbook/walkbook/btdw/internal/tally"
)

// Modularity returns (1/m) Σ [a_ij − γ·out_i·in_j/m] over the pairs i, j in one community, where m = Σ a_ij.
// That is Newman's modularity if a is symmetric, and Leicht and Newman's if not. It is 0 for a graph with no edges.
// Communities are numbered below the number of nodes.
func Modularity(a *csr.Matrix, community []int32, resolution float64) float64 {
	if len(a.Col) == 0 {
		return 0
	}
	heaviest := heaviestIn(a)
	totals := make([]strength, slices.Max(community)+1)
	var inside, all float64
	for v, c := range community {
		var out, within float64
		for k := a.Ptr[v]; k < a.Ptr[v+1]; k++ {
			weight, other := a.Value(k)/heaviest, community[a.Col[k]]
			out += weight
			totals[other].in += weight
			if other == c {
				within += weight
			}
		}
		totals[c].out += out
		inside, all = inside+within, all+out
	}
	expected := 0.0
	for _, total := range totals {
		expected += (total.out / all) * (total.in / all)
	}
	return inside/all - resolution*expected
}

// heaviestIn returns the unit in which weights are taken, so that no sum or product of them overflows.
func heaviestIn(a *csr.Matrix) float64 {
	if len(a.Val) == 0 {
		return 1
	}
	return slices.Max(a.Val)
}

// A Result is the best partition that was found.
type Result struct {
	Community  []int32 // of each node; each is connected
	Modularity float64
	Passes     int
}

// Find returns communities of a. The transpose is a itself if the graph is undirected.
func Find(ctx context.Context, a, transpose *csr.Matrix, resolution float64, random *rand.Rand, report tally.Report) (Result, error) {
	if len(a.Col) == 0 {
		return Result{Community: identity(a.N())}, ctx.Err()
	}
	s := &solver{ctx: ctx, random: random}
	order := locality.BreadthFirst(ctx, a)
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	g := s.firstGraph(a, transpose, order, resolution)
	s.scratch.New = func() any { return newLinks(a.N()) }
	passes, most := 0, passesFor(a.N()+len(a.Col))
	s.beat = func() { report(passes, most) }
	best := Result{Modularity: math.Inf(-1)}
	for passes < most {
		// Once a pass changes nothing, a new start is likelier to do better than another pass.
		attempt := identity(a.N())
		for changed := true; changed && passes < most; passes++ {
			before := attempt
			attempt = s.pass(g, slices.Clone(before))
			if err := ctx.Err(); err != nil {
				return Result{}, err
			}
			changed = !slices.Equal(attempt, before)
		}
		found := make([]int32, a.N())
		for v, c := range attempt {
			found[order.Old[v]] = c
		}
		if q := Modularity(a, found, resolution); q > best.Modularity {
			best.Community, best.Modularity = found, q
		}
	}
	report(most, most)
	best.Passes = passes
	return best, nil
}

// passesFor returns the most passes for a graph with so many nodes and arcs. The first pass finds nearly all the
// modularity, and later ones are worth their time only while that is a small part of a second.
func passesFor(size int) int { return min(60, 1+500_000/size) }

// A solver holds what the phases share.
type solver struct {
	ctx     context.Context
	random  *rand.Rand
	beat    func()    // shows that the work goes on
	chance  float64   // turns the product of two strengths into the weight expected between them, times γ
	scratch sync.Pool // of *links
	spare   [2][]arc  // the arcs of the smaller graphs, in turn
}

// pass improves the communities of g's nodes, and numbers them in the order of their first nodes.
func (s *solver) pass(g *graph, community []int32) []int32 {
	holder := identity(g.size()) // the node of the current graph that holds each of the first
	for depth := 0; s.ctx.Err() == nil; depth++ {
		s.beat()
		order := s.randomOrder(g.size())
		s.move(g, order, community)
		count := renumber(community)
		if count == g.size() {
			break
		}
		part := s.refine(g, order, community, count)
		parts := renumber(part)
		if parts == g.size() {
			// Nothing gains by merging, so the communities stand. But they have yet to be shown connected.
			community = g.connectedParts(community)
			break
		}
		inherited := make([]int32, parts)
		for v, p := range part {
			inherited[p] = community[v]
		}
		for v, old := range holder {
			holder[v] = part[old]
		}
		g, community = s.aggregate(g, part, parts, &s.spare[depth%2]), inherited
	}
	for v, top := range holder {
		holder[v] = community[top]
	}
	renumber(holder)
	return holder
}

// randomOrder shuffles the nodes. On a large graph it shuffles runs of them, so that memory is still read in order.
func (s *solver) randomOrder(n int) []int32 {
	run := min(64, 1+n/4096)
	order := make([]int32, 0, n)
	for _, r := range s.random.Perm((n + run - 1) / run) {
		for v := r * run; v < min(n, (r+1)*run); v++ {
			order = append(order, int32(v))
		}
	}
	return order
}

// inParallel calls do on ranges of at most grain items that cover [0, n), until the context is done.
func (s *solver) inParallel(n, grain int, do func(lo, hi int, l *links)) {
	par.For(n, grain, func(lo, hi int) {
		if s.ctx.Err() == nil {
			l := s.scratch.Get().(*links)
			do(lo, hi, l)
			s.scratch.Put(l)
		}
	})
}

// firstGraph returns A + Aᵀ, or A alone if it is its own transpose, renumbered. It sets the scale of chance to match.
func (s *solver) firstGraph(a, transpose *csr.Matrix, order locality.Numbering, resolution float64) *graph {
	matrices := []*csr.Matrix{a, transpose}
	if transpose == a {
		matrices = matrices[:1]
	}
	n, heaviest := a.N(), heaviestIn(a)
	g := &graph{rows: make([][]arc, n), strengths: make([]strength, n)}
	arcs := mem.Make[arc](len(matrices) * len(a.Col))
	for v, old := range order.Old {
		degree := 0
		for _, m := range matrices {
			degree += m.Ptr[old+1] - m.Ptr[old]
		}
		g.rows[v], arcs = arcs[:degree], arcs[degree:]
	}
	par.For(n, 1<<12, func(lo, hi int) {
		if s.ctx.Err() != nil {
			return
		}
		for old := lo; old < hi; old++ {
			var sums [2]float64
			row := g.rows[order.New[old]]
			for side, m := range matrices {
				for k, head := range m.Row(old) {
					row[k] = newArc(order.New[head], max(m.Value(m.Ptr[old]+k)/heaviest, lightest))
					sums[side] += row[k].weight()
				}
				row = row[len(m.Row(old)):]
			}
			g.strengths[order.New[old]] = strength{out: sums[0], in: sums[len(matrices)-1]}
		}
	})
	all := 0.0
	for _, own := range g.strengths {
		all += own.out
	}
	s.chance = resolution / all * float64(len(matrices)) / 2
	return g
}

// expected returns γ times the weight that chance would put between two sets of nodes.
// Joining the sets raises the modularity if the weight between them is more than this.
func (s *solver) expected(a, b strength) float64 { return s.chance * (a.out*b.in + a.in*b.out) }
