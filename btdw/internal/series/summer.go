package series

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A plainSummer sums a series in float64.
type plainSummer struct {
	r         *blocks.Run
	walker    network.Walker
	rank      []int32      // each node's position, if the walker reorders them
	parts     [2][]float64 // the sums of the positive and of the negative terms
	floor     float64
	underflow bool      // tiny entries matter
	tail      *tail     // nil unless the series may be closed early
	ways      []float64 // the sum of each way onward, if those are watched
}

func newPlainSummer(r *blocks.Run, w *solve.Walks, s Series) (*plainSummer, string, error) {
	n := w.Net
	p := &plainSummer{r: r, floor: max(s.floor, 0x1p-1022), underflow: s.Scale != solve.Linear || !s.Exponential}
	if s.Exponential && s.Seed == nil && s.Coefficient(0) != 0 {
		p.underflow = false // every sum is at least 1
	}
	walker, rank, seed, err := newWalker(r, w, s)
	if err != nil {
		return nil, "", err
	}
	p.walker, p.rank = walker, rank
	method := "steps on arcs"
	if onNodes, ok := walker.(*network.NodeWalker); ok {
		method = "the node recurrence"
		if s.Exponential && s.Coefficient(0) == s.Coefficient(1) && s.Seed == nil && s.Last == Endless {
			p.tail = &tail{r: r, walker: onNodes, tolerance: s.Tolerance, total: float64(n.Size())}
		}
	} else if s.watchesWays(w.Theta) {
		p.ways = r.Vector(len(n.Matrix().Col))
	}
	c := s.Coefficient(0)
	if !vec.Finite(c) {
		return nil, "", &CoefficientError{0, c}
	}
	p.parts[0] = r.Vector(n.Size())
	first := p.part(c)
	r.Each(blocks.Even(n.Size()), func(b blocks.Block) { vec.Scale(b.Of(first), math.Abs(c), b.Of(seed)) })
	return p, method, nil
}

// part returns the sum that takes terms with the sign of c.
func (p *plainSummer) part(c float64) []float64 {
	if c < 0 && p.parts[1] == nil {
		p.parts[1] = p.r.Vector(len(p.parts[0]))
	}
	return p.parts[vec.Bit(c < 0)]
}

func (p *plainSummer) add(ratio, c float64) (term, error) {
	const tiny = 1e-250
	into, other, weight := p.part(c), p.parts[vec.Bit(c >= 0)], math.Abs(c)
	g := p.walker.Grid()
	size, share, underflow := g.NewMax(), g.NewMax(), g.NewMax()
	total, defect := g.NewSum(), g.NewMax() // for the tail
	p.walker.Step(ratio, func(b blocks.Block, x []float64) {
		size.Set(b, vec.Largest(x))
		if weight != 0 {
			share.Set(b, p.addBlock(b, x, weight, into, other))
		}
		if p.tail != nil {
			total.Set(b, vec.Sum(x))
			defect.Set(b, p.tail.defect(b, into))
		}
		if p.underflow && slices.ContainsFunc(x, func(v float64) bool { return v > 0 && v < tiny }) {
			underflow.Set(b, 1)
		}
	})
	if !vec.Finite(size.Value()*weight) || underflow.Value() > 0 {
		return term{}, errRange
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

func (p *plainSummer) finish(scale solve.Scale) (values []float64, relativeError float64, err error) {
	if !vec.Finite(p.r.Largest(p.parts[0]) + p.r.Largest(p.parts[1])) {
		return nil, 0, errRange
	}
	values, p.parts[0] = p.parts[0], nil
	if p.parts[1] != nil {
		relativeError = subtract(values, p.parts[1])
	}
	if p.rank != nil {
		defer p.r.Release(values)
		values = p.r.Permute(values, p.rank)
	}
	return values, relativeError, solve.Rescale(p.r, values, scale)
}

// subtract takes negative from positive, and returns the relative error that this may leave.
func subtract(positive, negative []float64) (relativeError float64) {
	var most vec.Peak
	for i, v := range negative {
		most = most.With(positive[i] - v)
	}
	for i, v := range negative {
		relativeError = max(relativeError, cancellation(positive[i], v, 1e-5*most.Value()))
		positive[i] -= v
	}
	return relativeError
}

func (p *plainSummer) close() {
	p.walker.Close()
	p.r.Release(p.parts[0], p.parts[1], p.ways)
}
