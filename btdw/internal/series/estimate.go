package series

import (
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// FewestProbes is the least number of probes for which a standard error means something.
const FewestProbes = 10

// EstimateDiagonal estimates the diagonal of Σ αᵏ/k! q_k from random probes, and returns each entry's standard error too.
func EstimateDiagonal(r *blocks.Run, w *solve.Walks, alpha, tol float64, probes int) (solve.Result, error) {
	s := Exponential(alpha, nil, tol, solve.Linear)
	res, err := byComponents(r, w, math.MaxInt, s.Scale, func(part *solve.Walks, done func(float64)) (solve.Result, error) {
		if part.Net.Size() > FewestProbes {
			return estimateComponent(r, part, s, probes, done)
		}
		// Here a series for each node costs less, and probes could all agree by chance.
		exact, err := exactDiagonal(r, part, s, done)
		exact.StdErr = make([]float64, len(exact.Values))
		vec.Scale(exact.StdErr, tol, exact.Values)
		return exact, err
	})
	if res.StdErr == nil {
		res.StdErr = make([]float64, len(res.Values))
	}
	return solve.Result{Values: res.Values, StdErr: res.StdErr, Method: "random probes", Steps: probes}, err
}

// estimateComponent takes the terms up to k = 2 exactly. Of the rest, F, the rank-one part
// R = (F1)(1ᵀF)/(1ᵀF1) is exact as well, and for a random ±1 vector z, z∘(F − R)z is an unbiased sample of what remains.
func estimateComponent(r *blocks.Run, w *solve.Walks, s Series, probes int, done func(nodes float64)) (solve.Result, error) {
	reverse, err := w.Reverse(r.Context())
	if err != nil {
		return solve.Result{}, err
	}
	s.floor, s.Coefficient = 1, func(k int) float64 { return float64(vec.Bit(k > 2)) }
	right, err := Sum(r, w, s)
	if err != nil {
		return right, err
	}
	// No probe's terms exceed those of the seed of ones, so as many terms serve them all.
	s.Last = right.Steps
	left, err := Sum(r, reverse, s)
	if err != nil {
		return left, err
	}
	left.Normalise(r)
	n, rowSums, v := w.Net.Size(), right.Values, left.Values
	g, mean, squares := blocks.Even(n), r.Vector(n), r.Vector(n)
	s.Seed = r.Vector(n)
	for probe := range probes {
		along := r.Sum(g, func(b blocks.Block) float64 {
			for i := b.Lo; i < b.Hi; i++ {
				s.Seed[i] = float64(blocks.Scramble(uint64(probe)<<32|uint64(i))>>63)*2 - 1
			}
			return vec.Dot(b.Of(v), b.Of(s.Seed))
		})
		image, err := Sum(r, w, s)
		if err != nil {
			return image, err
		}
		r.Each(g, func(b blocks.Block) {
			for i := b.Lo; i < b.Hi; i++ { // Welford's update, in units of the row sum, so that the squares stay finite
				change := s.Seed[i]*(image.Values[i]-rowSums[i]*along)/(1+rowSums[i]) - mean[i]
				mean[i] += change / float64(probe+1)
				squares[i] += change * change * float64(probe) / float64(probe+1)
			}
		})
		r.Release(image.Values)
		done(float64(n) / float64(probes))
	}
	res := solve.Result{Values: r.Vector(n), StdErr: r.Vector(n)}
	r.Each(g, func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			unit := 1 + rowSums[i]
			// F has no negative entry. So its diagonal lies between 0 and the row sum, and a sample past those moves closer to the truth.
			long := min(max(rowSums[i]*v[i]+mean[i]*unit, 0), rowSums[i])
			res.Values[i] = shortClosedWalks(w, s.Alpha, i) + long
			// The probes' own errors are relative to the row sum, and no number of them averages those away.
			res.StdErr[i] = unit * math.Hypot(math.Sqrt(squares[i]/float64(probes-1)/float64(probes)), s.Tolerance)
		}
	})
	return res, r.Err()
}

// shortClosedWalks returns entry (i, i) of I + α²/2·q_2.
func shortClosedWalks(w *solve.Walks, alpha float64, i int) float64 {
	a, total := w.Net.Matrix(), 1.0
	for arc := a.Ptr[i]; arc < a.Ptr[i+1]; arc++ {
		total += w.Theta / 2 * (alpha * a.Value(arc)) * (alpha * w.Net.ReverseWeight(i, arc))
	}
	return total
}
