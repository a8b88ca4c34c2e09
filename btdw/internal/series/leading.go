package series

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
	"github.com/walkbook/walkbook/btdw/internal/wide"
)

// The exponential series has about αρ terms, which weights such as passenger counts take into the millions.
// Then only the leading eigenvalue λ that a node's walks reach matters, and its score is e^(αλ)/λ times
// that eigenvalue's part of the first step. This file finds both by the power method, in far fewer steps.

const (
	// longSeries is the value of αρ from which that is tried.
	longSeries = 5000
	// mostGrowth is the αρ past which the rounding of ρ alone leaves e^(αρ) under four correct digits.
	mostGrowth = 1e11
)

// byLeadingGrowth returns the logarithms of the exponential series s, or no values if the series must be summed after all.
func byLeadingGrowth(r *blocks.Run, w *solve.Walks, s Series) (solve.Result, error) {
	if !s.isExp() {
		return byDoubleCover(r, w, s)
	}
	res := solve.Result{Values: make([]float64, w.Net.Size()), Method: "the power method, with wide exponents"}
	if w.Net.Symmetric { // taking its components apart saves the power method a round for each
		c, err := w.Net.Components(r)
		if err != nil {
			return res, err
		}
		if c.Count() > 1 {
			err := sumParts(r, &res, c, c.Count(), w.Theta, s)
			return res, err
		}
	}
	m, err := findLeadingMode(r, w, s)
	if m == nil {
		return solve.Result{}, err
	}
	res.Values, res.Steps, res.Residual = m.logs, m.steps, m.spread
	res.RelativeError = s.Alpha * m.growth * (m.spread + 2e-16)
	if s.Alpha*m.growth > mostGrowth {
		return res, &blocks.StallError{Method: Method, Steps: m.steps, Residual: res.RelativeError}
	}
	halves, err := w.Net.Divide(r, m.leads, 2)
	if err == nil {
		err = sumParts(r, &res, halves, 1, w.Theta, s)
	}
	return res, err
}

// sumParts puts in res the logarithms of s in the first count components. No walk leaves any of them, so each has a series of its own.
func sumParts(r *blocks.Run, res *solve.Result, c *network.Components, count int, theta float64, s Series) error {
	s.Scale = solve.Log
	for k := range count {
		net, err := c.Extract(r, k)
		if err != nil {
			return err
		}
		own := s
		if s.Seed != nil {
			own.Seed = r.Permute(s.Seed, c.Members(k))
		}
		part, err := Sum(r, &solve.Walks{Net: net, Theta: theta}, own)
		if err != nil {
			return err
		}
		place(res, part, c.Members(k))
	}
	return nil
}

// byDoubleCover is byLeadingGrowth for the even or the odd terms alone. Take two copies of the nodes, and let
// every arc cross from one to the other. A walk keeps its backtracks, and ends in the copy where it began just
// if its length is even. So with the seed in the first copy, the exponential is cosh there and sinh in the second.
func byDoubleCover(r *blocks.Run, w *solve.Walks, s Series) (solve.Result, error) {
	a, n := w.Net.Matrix(), w.Net.Size()
	if n > math.MaxInt32/2 {
		return solve.Result{}, nil
	}
	double := &csr.Matrix{Ptr: slices.Concat(a.Ptr, a.Ptr[1:]), Col: slices.Concat(a.Col, a.Col), Val: slices.Concat(a.Val, a.Val)}
	for arc := range a.Col {
		double.Col[arc] += int32(n)
	}
	for i := range n {
		double.Ptr[n+1+i] += len(a.Col)
	}
	cover, err := network.New(r.Context(), double, w.Net.Symmetric)
	if err != nil {
		return solve.Result{}, err
	}
	seed := s.Seed
	if seed == nil {
		seed = r.Filled(n, 1)
	}
	whole := Exponential(s.Alpha, slices.Concat(seed, make([]float64, n)), s.Tolerance, solve.Log)
	res, err := byLeadingGrowth(r, &solve.Walks{Net: cover, Theta: w.Theta}, whole)
	if res.Values != nil {
		first := n * vec.Bit(s.Coefficient(0) == 0)
		res.Values = slices.Clone(res.Values[first : first+n])
	}
	return res, err
}

// A leadingMode holds the scores of the nodes whose walks grow fastest.
type leadingMode struct {
	logs           []float64
	leads          []int32 // 1 at those nodes, and 0 at the others, from which no walk reaches them
	growth, spread float64 // λ, and the relative gap between its bounds
	steps          int
}

// findLeadingMode iterates y ← (B + shift)y. The shifts damp the eigenvalues of the same size as λ, such as −λ
// beside a heavy edge. It returns nil once the series would be about as quick.
func findLeadingMode(r *blocks.Run, w *solve.Walks, s Series) (*leadingMode, error) {
	const (
		lookEvery  = 8
		stepsWorth = 20 // the series' terms for each step here, at which the short walks are still negligible
	)
	walker, err := newWideWalker(r, w, s.Seed)
	if err != nil {
		return nil, err
	}
	y, image := make([]wide.Float, walker.f.Count()), make([]wide.Float, walker.f.Count())
	walker.advance(y)
	var shifts []float64
	for k := 0; k < mostTerms(w.Net)/stepsWorth; k++ {
		walker.multiply(image, y)
		if k%lookEvery == 0 {
			highest := highestRatio(image, y)
			if !(s.Alpha*highest >= longSeries+stepsWorth*float64(k)) {
				return nil, r.Err()
			}
			// Rounding keeps the ratios apart, and more so in some networks. The test eases until it is met.
			if m := walker.modeOf(y, image, highest, float64(4+k/16)*1e-16); m != nil {
				return m.scaled(w.Net, s, shifts), r.Err()
			}
		}
		shift := wideTotal(image).Div(wideTotal(y)).Float64() / 2
		shifts = append(shifts, shift)
		for arc := range y {
			y[arc] = image[arc].Add(y[arc].Mul(wide.Of(shift)))
		}
		if err := r.Tick(0); err != nil || !(shift > 0 && shift < math.MaxFloat64) {
			return nil, err
		}
	}
	return nil, nil
}

// highestRatio returns the largest (By)_e/y_e, which bounds every eigenvalue that y holds.
func highestRatio(image, y []wide.Float) (highest float64) {
	for arc, v := range image {
		if v.IsZero() {
			continue
		} else if y[arc].IsZero() {
			return math.Inf(1)
		}
		highest = max(highest, v.Div(y[arc]).Float64())
	}
	return highest
}

func wideTotal(x []wide.Float) (total wide.Float) {
	for _, v := range x {
		total = total.Add(v)
	}
	return total
}

// modeOf takes the arcs whose ratio is within a relative gap of the highest. If they keep that ratio
// with no help from the other arcs, and none of those leads to them, then λ lies between the two
// (Collatz and Wielandt), and it returns their totals at each node. Otherwise it returns nil.
func (w *wideWalker) modeOf(y, image []wide.Float, highest, gap float64) *leadingMode {
	if math.IsInf(highest, 1) {
		return nil
	}
	leading, own := make([]wide.Float, len(y)), make([]wide.Float, len(y))
	for arc, v := range y {
		if !v.IsZero() && image[arc].Div(v).Float64() >= highest*(1-gap) {
			leading[arc] = v
		}
	}
	w.multiply(own, leading)
	lowest := highest
	for arc, v := range leading {
		if !v.IsZero() {
			lowest = min(lowest, own[arc].Div(v).Float64())
		} else if !own[arc].IsZero() {
			return nil
		}
	}
	if lowest < highest*(1-2*gap) {
		return nil
	}
	a := w.f.Matrix()
	m := &leadingMode{logs: make([]float64, a.N()), leads: make([]int32, a.N()), growth: lowest + (highest-lowest)/2, spread: 1 - lowest/highest}
	for i := range m.logs {
		total := wideTotal(leading[a.Ptr[i]:a.Ptr[i+1]])
		m.logs[i], m.leads[i] = total.Log(), int32(vec.Bit(!total.IsZero()))
	}
	return m
}

// scaled turns the totals into scores. Each step multiplied λ's part by λ + shift, where the series multiplies it
// by (e^(αλ) − 1)/λ. It returns nil unless the terms as short as those steps are negligible beside every score.
func (m *leadingMode) scaled(n *network.Network, s Series, shifts []float64) *leadingMode {
	const negligible = 50 // as a logarithm
	gained := wide.Of(m.growth)
	for _, shift := range shifts {
		gained = gained.Mul(wide.Of(m.growth + shift))
	}
	m.steps = len(shifts) + 1
	k := float64(m.steps)
	short := k * (1 + math.Log1p(s.Alpha*strongest(n)/k))
	if s.Seed != nil {
		short += math.Log(slices.Max(s.Seed))
	}
	for i, total := range m.logs {
		m.logs[i] = s.Alpha*m.growth + (total - gained.Log())
		if !math.IsInf(total, -1) && !(m.logs[i] >= short+negligible && m.logs[i] <= math.MaxFloat64) {
			return nil
		}
	}
	return m
}

// strongest returns the largest strength of a node, which bounds the growth of the walks in one step.
func strongest(n *network.Network) (most float64) {
	for i := range n.Size() {
		most = max(most, n.Strength(i))
	}
	return most
}
