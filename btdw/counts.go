package btdw

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// CountsTo returns a column of q_k: the total weight of the walks of length k from each node to the named one.
func (w *Walks) CountsTo(ctx context.Context, k int, to string) (*Scores, error) {
	return w.countsAt(ctx, k, to, "walks to %q")
}

// CountsFrom returns a row of q_k: the total weight of the walks of length k from the named node to each node.
func (w *Walks) CountsFrom(ctx context.Context, k int, from string) (*Scores, error) {
	return w.countsAt(ctx, k, from, "walks from %q", Arriving())
}

func (w *Walks) countsAt(ctx context.Context, k int, label, measure string, opts ...WalkOption) (*Scores, error) {
	s, err := w.Totals(ctx, k, append(opts, SeedNodes(label))...)
	if err != nil {
		return nil, err
	}
	s.info.Measure, s.info.Parameters = fmt.Sprintf(measure, label), fmt.Sprintf("k = %d, θ = %v", k, w.theta)
	return s, nil
}

// Count returns an entry of q_k: the total weight of the walks of length k from one node to another.
func (w *Walks) Count(ctx context.Context, k int, from, to string) (float64, error) {
	start, err := w.g.find(ctx, from)
	if err != nil {
		return 0, err
	}
	column, err := w.CountsTo(ctx, k, to)
	if err != nil {
		return 0, err
	}
	return column.values[start[0]], nil
}

// CountsLeft returns q_k by the paper's recurrence that multiplies on the left, where μ = 1 − θ:
//
//	q_0 = I,  q_1 = A,  q_2 = A² − μD,  q_{k+1} = A q_k + μ(μI − D) q_{k−1} − μ²(A − S) q_{k−2}.
//
// On a tree with small θ, the recurrence magnifies rounding while the counts shrink. So the result is checked
// against [Walks.Counts], and is a [*ConvergenceError] if it has lost its accuracy. It does not hold with weights.
func (w *Walks) CountsLeft(ctx context.Context, k int) (*mat.Dense, error) {
	return w.recur(ctx, k, func(sum *mat.Dense, c *sparseMatrix, q *mat.Dense, i int) {
		c.DoRowNonZero(i, func(_, j int, v float64) { floats.AddScaled(sum.RawRowView(i), v, q.RawRowView(j)) })
	})
}

// CountsRight is like [Walks.CountsLeft], by the recurrence that multiplies on the right:
//
//	q_{k+1} = q_k A + μ q_{k−1} (μI − D) − μ² q_{k−2} (A − S).
func (w *Walks) CountsRight(ctx context.Context, k int) (*mat.Dense, error) {
	return w.recur(ctx, k, func(sum *mat.Dense, c *sparseMatrix, q *mat.Dense, i int) {
		c.DoRowNonZero(i, func(_, j int, v float64) {
			column := sum.ColView(j).(*mat.VecDense)
			column.AddScaledVec(column, v, q.ColView(i))
		})
	})
}

// recur runs a recurrence, in which multiply adds to sum the part of the product of c and q that row i of c gives.
func (w *Walks) recur(ctx context.Context, k int, multiply func(sum *mat.Dense, c *sparseMatrix, q *mat.Dense, i int)) (*mat.Dense, error) {
	c, err := w.recurrenceBlocks()
	if err != nil {
		return nil, err
	}
	n := w.g.NumNodes()
	if err := checkDense(n, maxDenseNodes/2); err != nil { // five matrices are live at once
		return nil, err
	}
	stable, err := w.Counts(ctx, k)
	if err != nil || n == 0 {
		return stable, err
	}
	largest := mat.Max(stable)
	if largest == 0 { // no walk is this long, and the recurrence would give only what rounding leaves
		return stable, nil
	}
	q := [3]*mat.Dense{mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)}
	next, mu := mat.NewDense(n, n, nil), 1-w.theta
	for i := range n {
		q[2].Set(i, i, 1)
	}
	for step := 1; step <= k; step++ {
		next.Zero()
		for i := range n {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			for b := range c {
				multiply(next, c[b], q[b], i)
			}
			if step == 2 { // the first steps follow the same rule, but that q_2 has no μ²I
				next.Set(i, i, next.At(i, i)-mu*mu)
			}
		}
		q, next = [3]*mat.Dense{q[1], q[2], next}, q[0]
		report(ctx, Progress{Task: "the recurrence", Done: step, Total: k})
	}

	want := stable.RawMatrix().Data
	for at, got := range q[2].RawMatrix().Data {
		if gap := math.Abs(got - want[at]); !(gap <= 1e-8*want[at]+1e-13*largest) {
			return nil, &ConvergenceError{Method: "the node recurrence", Iterations: k, Residual: gap / largest,
				Advice: "rounding has swamped the counts, as it can on a tree with small θ; Counts is stable"}
		}
	}
	return q[2], nil
}
