package solve

import (
	"math"

	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A plainSummer sums a series in float64.
type plainSummer struct {
	r *Run
	walker
	rank      []int32      // each node's position, if the walker reorders them
	parts     [2][]float64 // the sums of the positive and of the negative terms
	floor     float64
	underflow bool      // tiny entries matter
	tail      *tail     // nil unless the series may be closed early
	ways      []float64 // the sum of each way onward, if those are watched
}

// nodesAreStable reports whether the node recurrence is as accurate as steps on arcs.
// It amplifies rounding like μᵏ. That is harmless if all walks that can backtrack grow
// as fast, or if the weights αᵏ/k! damp it, no sum is small, and no hub takes away so many
// backtracks that what is left misses the tolerance.
func nodesAreStable(w *Walks, s Series) bool {
	mu := 1 - w.Theta
	lost := 1e-15 * min(mu*s.Alpha*s.Alpha*w.Net.hub, 1/w.Theta)
	damped := s.Exponential && mu*s.Alpha <= 2 && (s.Seed == nil || s.floor > 0) && lost <= s.Tolerance
	return w.Net.recurs(w.Theta) && (w.Theta >= 0.5 || damped)
}

func (r *Run) newPlainSummer(w *Walks, s Series) (*plainSummer, string, error) {
	n, seed := w.Net, s.Seed
	p := &plainSummer{r: r, floor: max(s.floor, 0x1p-1022), underflow: s.Scale != Linear || !s.Exponential}
	if s.Exponential && s.Seed == nil && s.Coefficient(0) != 0 {
		p.underflow = false // every sum is at least 1
	}
	method := "steps on arcs"
	if nodesAreStable(w, s) {
		l, err := r.layout(n)
		if err != nil {
			return nil, "", err
		}
		if seed != nil {
			seed = r.permute(seed, l.order)
		}
		walker := r.newNodeWalker(n, l, w.Theta, seed, 2)
		p.walker, p.rank, seed, method = walker, l.rank, walker.now.x, "the node recurrence"
		if s.Exponential && s.Coefficient(0) == s.Coefficient(1) && s.Seed == nil && s.Last == Endless {
			p.tail = &tail{walker: walker, tolerance: s.Tolerance, total: float64(n.size())}
		}
	} else {
		f, err := r.arcs(n)
		if err != nil {
			return nil, "", err
		}
		if seed == nil {
			seed = r.filled(n.size(), 1)
		}
		p.walker = &arcWalker{r: r, f: f, theta: w.Theta, seed: seed, onward: f.onward(r), next: f.onward(r)}
		if s.watchesWays(w.Theta) {
			p.ways = r.vector(f.count())
		}
	}
	c := s.Coefficient(0)
	if !finite(c) {
		return nil, "", &CoefficientError{0, c}
	}
	p.parts[0] = r.vector(n.size())
	first := p.part(c)
	r.each(evenGrid(n.size()), func(b block) { vec.Scale(b.of(first), math.Abs(c), b.of(seed)) })
	return p, method, nil
}

// part returns the sum that takes terms with the sign of c.
func (p *plainSummer) part(c float64) []float64 {
	if c < 0 && p.parts[1] == nil {
		p.parts[1] = p.r.vector(len(p.parts[0]))
	}
	return p.parts[btoi(c < 0)]
}

func (p *plainSummer) add(ratio, c float64) (term, error) {
	const tiny = 1e-250
	into, other, weight := p.part(c), p.parts[btoi(c >= 0)], math.Abs(c)
	s := p.step(ratio, func(b block, x []float64, s *sums) {
		s.max[0] = vec.Largest(x)
		if weight != 0 {
			vec.AddScaled(b.of(into), weight, x)
			if other == nil {
				s.max[1] = weight * largestShare(x, b.of(into), p.floor)
			}
			for i := 0; other != nil && i < len(x); i++ {
				s.max[1] = max(s.max[1], weight*x[i]/(into[b.lo+i]+other[b.lo+i]+p.floor))
			}
			if p.ways != nil {
				s.max[1] = max(s.max[1], p.addWays(b, weight))
			}
		}
		if p.tail != nil {
			s.add[0], s.max[3] = vec.Sum(x), p.tail.defect(b, into)
		}
		for i := 0; p.underflow && i < len(x); i++ {
			if x[i] > 0 && x[i] < tiny {
				s.max[2] = 1
			}
		}
	})
	if !finite(s.max[0]*weight) || s.max[2] > 0 {
		return term{}, errRange
	}
	if p.tail != nil && p.tail.close(into, s.add[0], s.max[1], s.max[3]) {
		s.max[1] = s.max[3]
	}
	return term{share: s.max[1], size: math.Log(s.max[0])}, nil
}

// addWays adds up the ways onward from a block of nodes during a step, and returns their largest share.
func (p *plainSummer) addWays(nodes block, weight float64) float64 {
	w := p.walker.(*arcWalker)
	b := w.f.arcsOf(nodes)
	vec.AddScaled(b.of(p.ways), weight, b.of(w.next))
	return weight * largestShare(b.of(w.next), b.of(p.ways), p.floor)
}

// largestShare returns the largest |x_i / (total_i + floor)|.
func largestShare(x, total []float64, floor float64) (most float64) {
	spare := scratch.Get().(*[blockRows]float64)
	defer scratch.Put(spare)
	for lo := 0; lo < len(x); lo += blockRows {
		shares := spare[:min(blockRows, len(x)-lo)]
		vec.Div(shares, x[lo:], total[lo:], floor)
		most = max(most, vec.Largest(shares))
	}
	return most
}

func (p *plainSummer) finish(scale Scale) (values []float64, doubt float64, err error) {
	if !finite(p.r.largest(p.parts[0]) + p.r.largest(p.parts[1])) {
		return nil, 0, errRange
	}
	values, p.parts[0] = p.parts[0], nil
	if p.parts[1] != nil {
		doubt = subtract(values, p.parts[1])
	}
	if p.rank != nil {
		defer p.r.release(values)
		values = p.r.permute(values, p.rank)
	}
	return values, doubt, p.r.Rescale(values, scale)
}

// subtract takes negative from positive, and returns the relative error that this may leave.
func subtract(positive, negative []float64) (doubt float64) {
	var most vec.Peak
	for i, v := range negative {
		most = most.With(positive[i] - v)
	}
	for i, v := range negative {
		doubt = max(doubt, cancellation(positive[i], v, 1e-5*most.Value()))
		positive[i] -= v
	}
	return doubt
}

func (p *plainSummer) close() {
	p.walker.close()
	p.r.release(p.parts[0], p.parts[1], p.ways)
}
