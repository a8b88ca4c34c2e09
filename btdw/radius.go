package btdw

import (
	"context"
	"fmt"

	"github.com/walkbook/walkbook/btdw/internal/solve"
)

const (
	radiusMeasure      = "radius"
	eigenvectorMeasure = "eigenvector"
)

// Radius returns the radius of convergence of Σ αᵏ q_k: Katz takes any α below it.
// It is 1/ρ(B), where B steps from arc to arc, and +Inf if walks die out, as they do on an
// acyclic graph, or on a forest at θ = 0.
func (w *Walks) Radius(ctx context.Context) (float64, error) {
	c, err := w.begin(ctx, radiusMeasure, nil, 0)
	if err != nil {
		return 0, err
	}
	radius, err := await(ctx, c, func() (float64, error) { return solve.Radius(c.run, c.walks) })
	if err := c.explain(err); err != nil {
		return 0, err
	}
	return radius, nil
}

// RadiusBound returns the paper's 1/ρ(Z), which is min(Radius, 1/(1 − θ)). It is less than the
// radius only where every strong component is a tree. Z is not defined with weights.
func (w *Walks) RadiusBound(ctx context.Context) (float64, error) {
	if w.g.IsWeighted() {
		return 0, &ParameterError{"the graph", "weighted", "an unweighted one, as Z has no weights; Radius takes either"}
	}
	radius, err := w.Radius(ctx)
	if err != nil || w.g.NumNodes() == 0 {
		return radius, err
	}
	return min(radius, 1/(1-w.theta)), nil
}

// Eigenvector returns the limit of Katz as α rises to the radius, with unit 2-norm. It is
// non-negative, and 0 at the nodes that cannot reach the strong component of least radius.
//
// If walks die out, or the leading eigenvalue is repeated, the error is an [*EigenvectorError].
// It takes the option [Arriving].
func (w *Walks) Eigenvector(ctx context.Context, opts ...WalkOption) (*Scores, error) {
	c, err := w.begin(ctx, eigenvectorMeasure, opts, arrivingOption)
	if err != nil {
		return nil, err
	}
	res, err := await(ctx, c, func() (solve.Result, error) { return solve.Eigenvector(c.run, c.walks) })
	s, err := c.scores(res, err, "", "the two leading eigenvalues are very close")
	if err != nil {
		return nil, err
	}
	zeros := 0
	for _, v := range res.Values {
		if v == 0 {
			zeros++
		}
	}
	if zeros > 0 {
		s.info.Notes = append(s.info.Notes, fmt.Sprintf(
			"the score is 0 at %s, cut off or very far from the leading strong component; Katz ranks every node", counted(zeros, "node")))
	}
	return s, nil
}

func (w *Walks) noEigenvector(e *solve.NoEigenvector) error {
	const katz = "use Katz at a fraction of the radius near 1"
	node := func(k int) string { return w.g.Label(e.Nodes[k]) }
	cause := "walks die out, as the graph has no cycle; use Katz or Exp"
	switch {
	case e.Cause == solve.EqualComponents:
		cause = fmt.Sprintf("it is not unique, as the strong components of %q and %q have the same leading eigenvalue; "+
			"take one component, or %s", node(0), node(1), katz)
	case e.Cause == solve.OneRing:
		cause = fmt.Sprintf("it is not unique, as the component of %q has a single ring, and at θ = 0 walks cannot turn round on it; "+
			"use a θ above 0, or %s", node(0), katz)
	case e.Cause == solve.WeaklyJoined:
		cause = fmt.Sprintf("it is not unique to working precision, as the component of %q has parts with the same leading eigenvalue "+
			"that are barely joined; %s", node(0), katz)
	case w.theta == 0 && w.g.NumEdges() > 0:
		cause = "walks die out, as the graph has no cycle but for backtracks, which θ = 0 forbids; use Katz or Exp"
	}
	return &EigenvectorError{Cause: cause}
}
