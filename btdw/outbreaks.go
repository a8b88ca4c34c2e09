package btdw

import (
	"context"
	"fmt"

	"github.com/walkbook/walkbook/btdw/internal/percolate"
)

// Outbreaks returns the mean number of nodes that an SIR epidemic from each node infects, that node included.
// [Scores.StdErr] gives the standard errors over the runs. The same seed gives the same result.
//
// In each step an infected node infects each susceptible node that it has an edge to with probability β, and then recovers,
// for good. [Recovery] makes the illness last longer. An edge of weight w is w contacts: its probability is 1 − (1 − β)ʷ.
//
// A run draws the edges that would pass the infection on, and uses them for every start.
// So it takes about one pass over the graph, and the errors of nearby nodes are correlated.
func (g *Graph) Outbreaks(ctx context.Context, beta float64, runs int, seed int64, opts ...WalkOption) (*Scores, error) {
	o, err := g.walkOptions(ctx, "outbreaks", opts, recoveryOption)
	if err != nil {
		return nil, err
	}
	epidemic := percolate.Epidemic{Contacts: g.adj, Symmetric: !g.IsDirected(), Infection: beta, Recovery: 1}
	info := Info{Measure: "outbreak", Parameters: fmt.Sprintf("β = %v, ", beta), Method: "SIR by percolation", Iterations: runs}
	if o.given&recoveryOption != 0 {
		epidemic.Recovery = o.recovery
		info.Parameters += fmt.Sprintf("recovery = %v, ", o.recovery)
	}
	info.Parameters += fmt.Sprintf("runs = %d, seed = %d", runs, seed)
	switch {
	case !(beta >= 0 && beta <= 1):
		return nil, &ParameterError{Name: "β", Value: beta, Want: "a probability in [0, 1]"}
	case !(epidemic.Recovery > 0 && epidemic.Recovery <= 1):
		return nil, &ParameterError{Name: "the recovery", Value: epidemic.Recovery, Want: "a probability over 0, and at most 1"}
	case runs < 2:
		return nil, atLeast("the number of runs", runs, 2)
	}
	values, stdErr, err := epidemic.Outbreaks(ctx, runs, uint64(seed), reporter(ctx, "outbreaks"))
	if err != nil {
		return nil, err
	}
	for i := range values {
		values[i], stdErr[i] = meanAndError(values[i], stdErr[i], runs)
	}
	scores := newScores(g.names, values, info)
	scores.stdErr = stdErr
	return scores, nil
}

// Recovery sets the probability that an infected node recovers after each step of [Graph.Outbreaks]. The default is 1.
func Recovery(probability float64) WalkOption {
	return func(o *walkOptions) { o.given, o.recovery = o.given|recoveryOption, probability }
}
