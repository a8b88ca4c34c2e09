package solve

import (
	"cmp"
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/network"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// KatzSweep solves p at each α, in place of its own. One pass of the walk recurrence gives a guess for all of
// them, and each guess is then checked, and improved if need be, like any other solution.
func KatzSweep(r *blocks.Run, w *Walks, alphas []float64, p Problem) ([]Result, error) {
	const worthSharing = 4
	report, restore := r.Silence()
	defer restore()
	order := make([]int, len(alphas))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(alphas[a], alphas[b]) })
	var shared []float64
	for _, i := range order {
		if alphas[i] <= w.Net.NodeFormLimit(w.Theta) {
			shared = append(shared, alphas[i])
		}
	}
	guesses := make([][]float64, len(alphas))
	if p.Seed == nil && len(shared) >= worthSharing && shared[len(shared)-1] > 0 {
		err := guess(r, w, shared, guesses, p.Tolerance, func(done int, residual float64) { report(done, 2*len(alphas), residual) })
		if err != nil {
			return nil, err
		}
	}
	results, sharedSteps := make([]Result, len(alphas)), r.Steps
	for at, i := range slices.Backward(order) { // the largest α is the likeliest to fail
		p.Alpha = alphas[i]
		res, err := katz(r, w, p, guesses[at])
		if err != nil {
			return nil, err
		}
		if guesses[at] != nil {
			res.Method = "a shared series, then " + res.Method
			if res.Steps == 1 {
				res.Method = "a shared series"
			}
			res.Steps += sharedSteps
		}
		results[i], guesses[at] = res, nil
		report(2*len(alphas)-at, 2*len(alphas), res.Residual)
	}
	return results, nil
}

// guess sums the Katz series for the ascending alphas together, in the order of the layout.
// With t_k = q_k·1 and λ its rate of growth, it closes each sum with the geometric tail
//
//	x(α) ≈ Σ_{j<k} αʲt_j + αᵏt_k / (1 − αλ),
//
// whose residual is proportional to t_{k+1} − λt_k for every α. It stops when solving for the
// remaining α one by one would be cheaper, and leaves nil where the sum is of no use.
func guess(r *blocks.Run, w *Walks, alphas []float64, guesses [][]float64, tol float64, report func(int, float64)) error {
	const batch, stepsPerSolve = 4, 80
	l, err := w.Net.Layout(r)
	if err != nil {
		return err
	}
	n, top := w.Net.Size(), alphas[len(alphas)-1]
	walker := network.NewNodeWalker(r, w.Net, l, w.Theta, nil, batch)
	defer walker.Close()
	for i := range alphas {
		guesses[i] = r.Filled(n, 1)
	}
	total, growth, defect := float64(n), 0.0, math.Inf(1) // of the terms for the top α
	sum, squares, largest := l.Grid.NewSum(), l.Grid.NewSum(), l.Grid.NewMax()
	for done := 0; done < len(alphas); {
		earlier := defect
		for range batch {
			last := walker.Term(walker.Length())
			walker.Step(top, func(b blocks.Block, x []float64) {
				sum[b.ID], squares[b.ID], largest[b.ID] = compare(x, growth, b.Of(last))
			})
			if err := r.Tick(0); err != nil {
				return err
			}
			defect = max(largest.Value(), 10*math.Sqrt(squares.Value()/float64(n)))
			growth = 0
			if total > 0 {
				growth = max(sum.Value()/total, 0)
			}
			total = sum.Value()
		}
		k, rate := walker.Length(), math.Pow(defect/earlier, 1.0/batch)
		open, worthwhile := done, k <= 4*batch
		for i := open; i < len(alphas); i++ {
			ratio := alphas[i] / top
			residual := 2 * math.Pow(ratio, float64(k)) * defect / max(1-ratio*growth, 0)
			if i == done && residual <= tol {
				done++
			} else if left := math.Log(tol/residual) / math.Log(ratio*rate); ratio*rate < 1 && left < float64(stepsPerSolve*(i+1-done)) {
				worthwhile = true
			}
		}
		if !worthwhile || !vec.Finite(defect) {
			done = len(alphas)
		}
		weights := make([][batch]float64, len(alphas))
		for i := open; i < len(alphas); i++ {
			ratio := alphas[i] / top
			for j := k - batch + 1; j <= k; j++ {
				weights[i][j%batch] = math.Pow(ratio, float64(j))
			}
			if i < done {
				weights[i][k%batch] /= 1 - ratio*growth
				if !(ratio*growth < 1 && vec.Finite(defect)) {
					r.Release(guesses[i])
					guesses[i] = nil
				}
			}
		}
		r.Each(l.Grid, func(b blocks.Block) {
			for i := open; i < len(alphas); i++ {
				for j := 0; guesses[i] != nil && j < batch; j++ {
					vec.AddScaled(b.Of(guesses[i]), weights[i][j], b.Of(walker.Term(j)))
				}
			}
		})
		report(done, defect)
	}
	return nil
}

// compare returns Σx, and the squared 2-norm and largest entry of x − growth·last.
func compare(x []float64, growth float64, last []float64) (total, squares, most float64) {
	spare := blocks.Borrow()
	defer spare.Return()
	d := spare[:len(x)]
	vec.Combine(d, 1, x, -growth, last)
	return vec.Sum(x), vec.Dot(d, d), vec.Largest(d)
}
