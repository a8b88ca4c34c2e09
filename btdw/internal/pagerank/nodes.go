package pagerank

import (
	"errors"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/krylov"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// With κ_kj = μa_kj/T_jk, the steps along a mutual pair of arcs depend on p alone:
//
//	y_jk = d (a_jk p_j − dκ_jk a_kj p_k) / (1 − d²κ_jk κ_kj).
//
// That leaves one equation for each node, s_k p_k = b_k + Σ_j (1 + κ_kj) y_jk.
//
// A node with a single exit has κ = μ/θ, which grows without bound as θ falls. But all who come back to it
// leave again, or at θ = 0 none do. So for θ < ½ they are left out of its p, and its κ is −1, or 0.

// A nodeForm is those equations, in the order of the layout of the arriving arcs.
type nodeForm struct {
	surfer
	*network.Layout
	seed, strength []float64
	single         []bool    // the node has one exit, and is treated apart
	kappa          []float64 // of each node, if all its arcs share it
}

// errCancels reports that the equations on nodes would subtract nearly equal numbers.
var errCancels = errors.New("one exit of a node outweighs its others")

// visitsOnNodes is several times as fast as visitsOnArcs. It fails where it is not safe, or stalls.
func (s surfer) visitsOnNodes(tol float64) (solve.Result, error) {
	const patience = 2000
	l, err := s.in.Layout(s.r)
	if err != nil {
		return solve.Result{}, err
	}
	r := s.r
	f := &nodeForm{surfer: s, Layout: l, seed: r.Permute(s.seed, l.Order), strength: r.Permute(s.strength, l.Order)}
	sys, rhs, cancellation, err := f.system()
	if err != nil {
		return solve.Result{}, err
	}
	defer sys.Close(r)
	method := krylov.MethodFor(sys)
	p, verdict, err := krylov.Refine(r, sys, method, nil, rhs, tol, patience)
	if err != nil {
		return solve.Result{}, err
	}
	res := solve.Result{Method: method.Name, Residual: verdict.Residual, RelativeError: 5e-16 * cancellation / (1 - s.damping)}
	res.Values = r.Permute(f.visits(p), l.Rank)
	return res, nil
}

// downweights reports whether θ changes anything.
func (f *nodeForm) downweights() bool { return f.theta < 1 && f.in.Pairs > 0 }

// system returns the equations, and the factor by which they magnify rounding errors.
func (f *nodeForm) system() (sys *krylov.System, rhs []float64, cancellation float64, err error) {
	r, n := f.r, len(f.seed)
	diagonal, mutual, scale := slices.Clone(f.strength), f.Mutual, f.damping
	for k, v := range diagonal {
		if v == 0 { // a node with no exit feeds no other, so its p may as well be its visits
			diagonal[k] = 1
		}
	}
	sys = &krylov.System{Grid: f.Grid, Symmetric: f.in.Symmetric, Inverse: r.Filled(n, 1)}
	rhs, cancellation = f.seed, 1
	if f.downweights() {
		f.classify()
		sys.Symmetric = sys.Symmetric && !f.in.Weighted() && !slices.Contains(f.single, true)
		rhs, mutual.Val, scale = slices.Clone(f.seed), r.Vector(2*f.in.Pairs), 1
		cancellation = f.couple(mutual.Val, diagonal, rhs, sys.Symmetric)
		if cancellation > max(64, 1.01/(1-f.damping*f.damping)) { // the second is the most that κ ≤ 1 gives
			return nil, nil, 0, errCancels
		}
	}
	vec.Div(sys.Inverse, sys.Inverse, diagonal, 0)
	sys.Apply = func(dst, src []float64, then func(blocks.Block)) {
		r.Each(f.Grid, func(b blocks.Block) {
			y := b.Of(dst)
			vec.Mul(y, b.Of(diagonal), b.Of(src))
			mutual.AddProduct(y, -scale, src, b)
			f.OneWay.AddProduct(y, -f.damping, src, b)
			then(b)
		})
	}
	return sys, rhs, cancellation, nil
}

// classify finds the nodes with a single exit and, if there are no weights, every node's κ.
func (f *nodeForm) classify() {
	f.single = make([]bool, len(f.seed))
	for k, node := range f.Order {
		f.single[k] = f.theta < 0.5 && f.out.Degree(int(node)) == 1
	}
	if !f.in.Weighted() {
		f.kappa = f.r.Vector(len(f.seed))
		for k := range f.kappa {
			f.kappa[k] = f.kappaOf(k, 1)
		}
	}
}

// kappaOf returns κ for an exit of node k that has the given weight.
func (f *nodeForm) kappaOf(k int, weight float64) float64 {
	if f.single[k] {
		return -float64(vec.Bit(f.theta > 0))
	}
	lost := (1 - f.theta) * weight
	return lost / (f.strength[k] - lost)
}

// An arrival is a mutual arc j→k, with y_jk = fromTail·p_j − fromHead·p_k.
type arrival struct {
	tail               int32
	fromTail, fromHead float64
	kappa              float64 // κ_kj
	divisor            float64 // 1 − d²κ_jk κ_kj
}

// eachNode shows each node of a block with its mutual arrivals, and the place of the first among the entries.
func (f *nodeForm) eachNode(b blocks.Block, visit func(k, place int, arrivals []arrival)) {
	tails, place, d := f.Mutual.Columns(b), f.Mutual.Start[b.ID], f.damping
	var arrivals []arrival
	for k := b.Lo; k < b.Hi; k++ {
		count := int(f.Mutual.Length[k])
		arrivals = slices.Grow(arrivals[:0], count)[:count]
		for i, j := range tails[:count] {
			there, back := 1.0, 1.0
			var atTail, atHead float64
			if f.kappa != nil {
				atTail, atHead = f.kappa[j], f.kappa[k]
			} else {
				there, back = f.Mutual.Val[place+i], f.Back[place+i]
				atTail, atHead = f.kappaOf(int(j), there), f.kappaOf(k, back)
			}
			divisor := 1 - d*d*atTail*atHead
			scale := d / divisor
			arrivals[i] = arrival{j, scale * there, scale * d * atTail * back, atHead, divisor}
		}
		visit(k, place, arrivals)
		tails, place = tails[count:], place+count
	}
}

// couple fills in the entries of the mutual arcs, adds their part to the diagonal, and returns the cancellation.
// If symmetric, 1 + κ is the same along a row, and the row is divided by it, which makes the matrix symmetric.
func (f *nodeForm) couple(entries, diagonal, rhs []float64, symmetric bool) float64 {
	const unbounded = 1e300
	return f.r.Max(f.Grid, func(b blocks.Block) float64 {
		mostKappa, leastDivisor := 1.0, 1.0
		var returns []float64
		f.eachNode(b, func(k, place int, arrivals []arrival) {
			if symmetric && len(arrivals) > 0 {
				diagonal[k] /= 1 + f.kappa[k]
				rhs[k] /= 1 + f.kappa[k]
			}
			returns = returns[:0]
			for i, a := range arrivals {
				weight := 1 + a.kappa
				if f.single[k] {
					weight = 0
				} else if symmetric {
					weight = 1
				}
				entries[place+i] = weight * a.fromTail
				returns = append(returns, weight*a.fromHead)
				if a.kappa > mostKappa {
					mostKappa = a.kappa
				}
				if a.divisor < leastDivisor {
					leastDivisor = a.divisor
				}
			}
			diagonal[k] += vec.Sum(returns)
		})
		return max(mostKappa, 1/max(leastDivisor, 1/unbounded))
	})
}

// visits returns b_k + Σ_j y_jk.
func (f *nodeForm) visits(p []float64) []float64 {
	visits := slices.Clone(f.seed)
	f.r.Each(f.Grid, func(b blocks.Block) {
		f.OneWay.AddProduct(b.Of(visits), f.damping, p, b)
		if !f.downweights() {
			f.Mutual.AddProduct(b.Of(visits), f.damping, p, b)
			return
		}
		var steps []float64
		f.eachNode(b, func(k, _ int, arrivals []arrival) {
			steps = steps[:0]
			for _, a := range arrivals {
				steps = append(steps, a.fromTail*p[a.tail]-a.fromHead*p[k])
			}
			visits[k] += vec.Sum(steps)
		})
	})
	return visits
}
