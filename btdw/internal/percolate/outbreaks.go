package percolate

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/tally"
)

// An Epidemic is the SIR model in discrete time. In each step an infected node infects each susceptible neighbour
// with probability 1 − (1 − Infection)^weight, and then recovers with probability Recovery.
type Epidemic struct {
	Contacts            *csr.Matrix
	Symmetric           bool
	Infection, Recovery float64
}

// Outbreaks returns the sum over the runs of the size of the outbreak from each node, and the sum of its square.
//
// Whether a node would infect a neighbour, if it fell ill, does not depend on when it does. So a run draws that for every
// arc beforehand, and the outbreak from a node is all that it reaches by those arcs. One draw serves for every start.
func (e Epidemic) Outbreaks(ctx context.Context, runs int, seed uint64, report tally.Report) (sums, squares []float64, err error) {
	n := e.Contacts.N()
	total, err := tally.Sum(ctx, runs, 2*n, report, func() tally.Adder {
		d := &draw{Epidemic: e, ctx: ctx, components: make(forest, n), sizes: make([]int, n)}
		return func(run int, sums []float64) {
			// The seeds are scrambled, as generators that start from nearby states stay related.
			scrambler := rand.NewPCG(seed, uint64(run))
			d.source.Seed(scrambler.Uint64(), scrambler.Uint64())
			if e.Symmetric && e.Recovery == 1 {
				d.byEdges()
			} else {
				d.byArcs()
			}
			for v, size := range d.sizes {
				sums[v] += float64(size)
				sums[n+v] += float64(size) * float64(size)
			}
		}
	})
	if err != nil {
		return nil, nil, err
	}
	return total[:n:n], total[n:], nil
}

// A draw is one run of an epidemic, with space that the next can use again.
type draw struct {
	Epidemic
	ctx        context.Context
	source     rand.PCG
	components forest
	live       csr.Matrix // the arcs that would pass the infection on
	sizes      []int      // of the outbreak from each node
}

// uniform returns a number in [0, 1).
func (d *draw) uniform() float64 { return float64(d.source.Uint64()>>11) * 0x1p-53 }

// chanceOver returns the probability that any of some contacts passes the infection on.
func (d *draw) chanceOver(contacts float64) float64 {
	if contacts == 1 || d.Infection == 0 {
		return d.Infection
	}
	return -math.Expm1(contacts * math.Log1p(-d.Infection))
}

// passes draws whether the k-th arc passes the infection on within some steps. Chance is that of an arc of weight 1.
func (d *draw) passes(k int, steps, chance float64) bool {
	u := d.uniform()
	if d.Contacts.Val == nil {
		return u < chance
	}
	// Bernoulli's inequality settles most draws without a logarithm.
	contacts := steps * d.Contacts.Val[k]
	return u < max(1, contacts)*d.Infection && u < d.chanceOver(contacts)
}

// byEdges is for an illness of one step on an undirected graph. An outbreak tries each edge in at most one direction,
// so one draw serves both, and the outbreaks are the components of the edges drawn.
func (d *draw) byEdges() {
	a := d.Contacts
	d.components.reset()
	for v := range int32(a.N()) {
		if v%pollEvery == 0 && d.ctx.Err() != nil {
			return
		}
		for k := a.Ptr[v]; k < a.Ptr[v+1] && a.Col[k] < v; k++ {
			if d.passes(k, 1, d.Infection) {
				d.components.join(v, a.Col[k])
			}
		}
	}
	for v := range d.sizes {
		d.sizes[v] = d.components.size(int32(v))
	}
}

// byArcs draws the length of each node's illness, which all its arcs share, and then the arcs.
func (d *draw) byArcs() {
	a := d.Contacts
	d.live.Ptr, d.live.Col = append(d.live.Ptr[:0], 0), d.live.Col[:0]
	for v := range a.N() {
		if v%pollEvery == 0 && d.ctx.Err() != nil {
			return
		}
		steps := 1.0
		if d.Recovery < 1 { // the number is geometric
			steps += math.Floor(math.Log1p(-d.uniform()) / math.Log1p(-d.Recovery))
		}
		chance := d.chanceOver(steps)
		for k := a.Ptr[v]; k < a.Ptr[v+1]; k++ {
			if d.passes(k, steps, chance) {
				d.live.Col = append(d.live.Col, a.Col[k])
			}
		}
		d.live.Ptr = append(d.live.Ptr, len(d.live.Col))
	}
	countReached(d.ctx, &d.live, d.sizes)
}
