package series

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A plainSummer sums a series in float64.
type plainSummer struct {
	Series
	r         *blocks.Run
	method    string
	walker    network.Walker
	rank      []int32         // each node's position, if the walker reorders them
	parts     [2][]float64    // the sums of the positive and of the negative terms
	underflow *underflowWatch // nil unless tiny entries matter
	tail      *tail           // nil unless the series may be closed early
	ways      []float64       // the sum of each way onward, if those are watched
}

func newPlainSummer(r *blocks.Run, w *solve.Walks, s Series) (summer, error) {
	n := w.Net
	p := &plainSummer{Series: s, r: r, method: "steps on arcs", underflow: newUnderflowWatch(w, s)}
	p.floor = max(s.floor, solve.LeastNormal)
	if p.underflow != nil && p.underflow.atRisk(0, s.Seed) {
		return nil, errUnderflow
	}
	walker, rank, seed, err := newWalker(r, w, s)
	if err != nil {
		return nil, err
	}
	p.walker, p.rank = walker, rank
	if onNodes, ok := walker.(*network.NodeWalker); ok {
		p.method = "the node recurrence"
		if s.isExp() && s.Seed == nil {
			p.tail = &tail{r: r, walker: onNodes, tolerance: s.Tolerance, total: float64(n.Size())}
		}
	} else if s.watchesWays(w.Theta) {
		p.ways = r.Vector(len(n.Matrix().Col))
	}
	c := s.Coefficient(0)
	p.parts[0] = r.Vector(n.Size())
	first := p.part(c)
	r.Each(blocks.Even(n.Size()), func(b blocks.Block) { vec.Scale(b.Of(first), math.Abs(c), b.Of(seed)) })
	return p, nil
}

// part returns the sum that takes terms with the sign of c.
func (p *plainSummer) part(c float64) []float64 {
	if c < 0 && p.parts[1] == nil {
		p.parts[1] = p.r.Vector(len(p.parts[0]))
	}
	return p.parts[vec.Bit(c < 0)]
}

func (p *plainSummer) add(k int, c float64) (term, error) {
	into, other, weight := p.part(c), p.parts[vec.Bit(c >= 0)], math.Abs(c)
	g := p.walker.Grid()
	size, share, underflow := g.NewMax(), g.NewMax(), g.NewMax()
	total, defect := g.NewSum(), g.NewMax() // for the tail
	p.walker.Step(p.ratio(k), func(b blocks.Block, x []float64) {
		size.Set(b, vec.Largest(x))
		if weight != 0 {
			share.Set(b, p.addBlock(b, x, weight, into, other))
		}
		if p.tail != nil {
			total.Set(b, vec.Sum(x))
			defect.Set(b, p.tail.defect(b, into))
		}
		if u := p.underflow; u != nil && (u.atRisk(k, x) || u.waysAtRisk(k, p.walker, b)) {
			underflow.Set(b, 1)
		}
	})
	if !vec.Finite(size.Value() * weight) {
		return term{}, solve.ErrOverflow
	}
	if underflow.Value() > 0 {
		if err := p.underflow.allow(k); err != nil {
			return term{}, err
		}
	}
	t := term{share: share.Value(), size: math.Log(size.Value())}
	if p.tail != nil && p.tail.close(into, total.Value(), t.share, defect.Value()) {
		t.share = defect.Value()
	}
	return t, nil
}

// addBlock adds weight·x to a block of one sum, and returns its largest share of the two sums together.
func (p *plainSummer) addBlock(b blocks.Block, x []float64, weight float64, into, other []float64) (share float64) {
	vec.AddScaled(b.Of(into), weight, x)
	if other == nil {
		share = weight * vec.LargestShare(x, b.Of(into), p.floor)
	}
	for i := 0; other != nil && i < len(x); i++ {
		share = max(share, weight*x[i]/(into[b.Lo+i]+other[b.Lo+i]+p.floor))
	}
	if p.ways != nil {
		share = max(share, p.addWays(b, weight))
	}
	return share
}

// addWays adds up the ways onward from a block of nodes during a step, and returns their largest share.
func (p *plainSummer) addWays(nodes blocks.Block, weight float64) float64 {
	b, ways := p.walker.(*network.ArcWalker).Ways(nodes)
	vec.AddScaled(b.Of(p.ways), weight, ways)
	return weight * vec.LargestShare(ways, b.Of(p.ways), p.floor)
}

func (p *plainSummer) finish() (solve.Result, error) {
	res := solve.Result{Values: p.parts[0], Method: p.method}
	if !vec.Finite(p.r.Largest(p.parts[0]) + p.r.Largest(p.parts[1])) {
		return solve.Result{}, solve.ErrOverflow
	}
	p.parts[0] = nil
	if p.parts[1] != nil {
		res.RelativeError = subtract(res.Values, p.parts[1])
	}
	if p.rank != nil {
		defer p.r.Release(res.Values)
		res.Values = p.r.Permute(res.Values, p.rank)
	}
	if p.underflow != nil && p.underflow.seen {
		res.Underflowed = slices.Min(res.Values) < krylov.Unresolved*slices.Max(p.Seed)
	}
	err := res.Rescale(p.r, p.Scale)
	return res, err
}

// subtract takes negative from positive, and returns the relative error that this may leave.
func subtract(positive, negative []float64) (relativeError float64) {
	var most vec.Peak
	for i, v := range negative {
		most = most.With(positive[i] - v)
	}
	for i, v := range negative {
		relativeError = max(relativeError, cancellation(positive[i], v, leastShare*most.Value()))
		positive[i] -= v
	}
	return relativeError
}

func (p *plainSummer) close() {
	p.walker.Close()
	p.r.Release(p.parts[0], p.parts[1], p.ways)
}
