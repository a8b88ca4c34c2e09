package btdw

import (
	"context"

	"gonum.org/v1/gonum/mat"
)

// maxDenseNodes keeps a dense result within 800 MB.
const maxDenseNodes = 10_000

func checkDense(n, limit int) error {
	if n > limit {
		return &SizeError{What: "the number of nodes for a dense matrix", Size: n, Limit: limit,
			Advice: "take one row or column at a time, with CountsFrom, CountsTo or the Seed option, which stay sparse"}
	}
	return nil
}

// Counts returns q_k, whose entry (i, j) is the total weight of the walks of length k from node i to node j.
//
// Like every dense result, it is for at most 10,000 nodes, past which it is a [*SizeError].
// Each column comes from the sparse method for one vector, so it is as accurate as that, on trees too.
func (w *Walks) Counts(ctx context.Context, k int) (*mat.Dense, error) {
	return w.byColumns(ctx, "count matrix", func(ctx context.Context, seed WalkOption) (*Scores, error) {
		return w.Totals(ctx, k, seed)
	})
}

// Resolvent returns Ψ = Σ αᵏ q_k, whose row sums are the Katz scores. Without weights, Ψ M(α) = (1 − μ²α²) I.
// An α at or past the radius is a [*RadiusError]. One so near it that Katz would note a doubt is a [*ConvergenceError].
// Entries under 1e-275 may be 0.
func (w *Walks) Resolvent(ctx context.Context, alpha float64) (*mat.Dense, error) {
	return w.byColumns(ctx, "resolvent", func(ctx context.Context, seed WalkOption) (*Scores, error) {
		s, err := w.Katz(ctx, alpha, seed)
		if err == nil && s.relativeError > notable {
			return nil, &ConvergenceError{Method: s.info.Method, Iterations: s.info.Iterations, Residual: s.info.Residual,
				Advice: s.info.Notes[0] + "; choose a smaller α, or take columns from Katz with SeedNodes"}
		}
		return s, err
	})
}

// ExpMatrix returns Σ αᵏ/k! q_k, whose row sums are [Walks.Exp] and whose diagonal is [Walks.Subgraph].
func (w *Walks) ExpMatrix(ctx context.Context, alpha float64) (*mat.Dense, error) {
	return w.byColumns(ctx, "exponential", func(ctx context.Context, seed WalkOption) (*Scores, error) {
		return w.Exp(ctx, alpha, seed)
	})
}

// SeriesMatrix returns Σ c_k q_k for the coefficients c_0, c_1, …. Its row sums are [Walks.Series].
// If coefficients differ in sign, the rounding in an entry is relative to Σ |c_k| q_k.
func (w *Walks) SeriesMatrix(ctx context.Context, coefficients []float64) (*mat.Dense, error) {
	return w.byColumns(ctx, "series", func(ctx context.Context, seed WalkOption) (*Scores, error) {
		return w.Series(ctx, coefficients, seed)
	})
}

// byColumns builds a matrix from its products with the unit vectors.
func (w *Walks) byColumns(ctx context.Context, task string, column func(context.Context, WalkOption) (*Scores, error)) (*mat.Dense, error) {
	n := w.g.NumNodes()
	if err := checkDense(n, maxDenseNodes); err != nil {
		return nil, err
	}
	if n == 0 {
		if _, err := column(ctx, nil); err != nil {
			return nil, err
		}
		return &mat.Dense{}, nil
	}
	whole := mat.NewDense(n, n, nil)
	err := eachTask(ctx, task, n, 1, func(ctx context.Context, j int) error {
		s, err := column(ctx, SeedNodes(w.g.Label(j)))
		if err == nil {
			whole.SetCol(j, s.values)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return whole, nil
}
