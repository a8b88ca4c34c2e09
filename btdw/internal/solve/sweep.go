package solve

import (
	"cmp"
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// KatzSweep returns Katz at each α. One pass of the walk recurrence gives a guess for all of
// them, and each guess is then checked, and improved if need be, like any other solution.
func (r *Run) KatzSweep(w *Walks, alphas, seed []float64, tol float64) ([]Result, error) {
	const worthSharing = 4
	report, restore := r.silence()
	defer restore()
	order := make([]int, len(alphas))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(alphas[a], alphas[b]) })
	var shared []float64
	for _, i := range order {
		if alphas[i] <= w.Net.lightLimit(w.Theta) {
			shared = append(shared, alphas[i])
		}
	}
	guesses := make([][]float64, len(alphas))
	if seed == nil && w.Net.recurs(w.Theta) && len(shared) >= worthSharing && shared[len(shared)-1] > 0 {
		err := r.guess(w, shared, guesses, tol, func(done int, residual float64) { report(done, 2*len(alphas), residual) })
		if err != nil {
			return nil, err
		}
	}
	results, sharedSteps := make([]Result, len(alphas)), r.steps
	for at, i := range slices.Backward(order) { // the largest α is the likeliest to fail
		res, err := r.katz(w, alphas[i], seed, guesses[at], tol)
		if err != nil {
			return nil, err
		}
		if guesses[at] != nil {
			if res.Method = "a shared series, then " + res.Method; res.Steps == 1 {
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
func (r *Run) guess(w *Walks, alphas []float64, guesses [][]float64, tol float64, report func(int, float64)) error {
	const batch, stepsPerSolve = 4, 80
	l, err := r.layout(w.Net)
	if err != nil {
		return err
	}
	n, top := w.Net.size(), alphas[len(alphas)-1]
	walker := r.newNodeWalker(w.Net, l, w.Theta, nil, batch)
	defer walker.close()
	for i := range alphas {
		guesses[i] = r.filled(n, 1)
	}
	total, growth, defect := float64(n), 0.0, math.Inf(1) // of the terms for the top α
	for done := 0; done < len(alphas); {
		earlier := defect
		for range batch {
			last := walker.now.x
			s := walker.step(top, func(b block, x []float64, s *sums) {
				s.add[0], s.add[1], s.max[0] = compare(x, growth, b.of(last))
			})
			if err := r.tick(0); err != nil {
				return err
			}
			defect = max(s.max[0], 10*math.Sqrt(s.add[1]/float64(n)))
			if growth = 0; total > 0 {
				growth = max(s.add[0]/total, 0)
			}
			total = s.add[0]
		}
		k, rate := walker.k, math.Pow(defect/earlier, 1.0/batch)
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
		if !worthwhile || !finite(defect) {
			done = len(alphas)
		}
		weights := make([][batch]float64, len(alphas))
		for i := open; i < len(alphas); i++ {
			ratio := alphas[i] / top
			for j := k - batch + 1; j <= k; j++ {
				weights[i][j%batch] = math.Pow(ratio, float64(j))
			}
			if i < done {
				if weights[i][k%batch] /= 1 - ratio*growth; !(ratio*growth < 1 && finite(defect)) {
					r.release(guesses[i])
					guesses[i] = nil
				}
			}
		}
		r.each(l.grid, func(b block) {
			for i := open; i < len(alphas); i++ {
				for j := 0; guesses[i] != nil && j < batch; j++ {
					vec.AddScaled(b.of(guesses[i]), weights[i][j], b.of(walker.past[j]))
				}
			}
		})
		report(done, defect)
	}
	return nil
}

// compare returns Σx, and the squared 2-norm and largest entry of x − growth·last.
func compare(x []float64, growth float64, last []float64) (total, squares, most float64) {
	spare := scratch.Get().(*[blockRows]float64)
	defer scratch.Put(spare)
	d := spare[:len(x)]
	vec.Combine(d, 1, x, -growth, last)
	return vec.Sum(x), vec.Dot(d, d), vec.Largest(d)
}
