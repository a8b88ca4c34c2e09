package network

import (
	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A State holds the walks of one length at each node: all that start there (x), those that
// start with a mutual arc (u), and μ times those that start with the reverse of one (z).
// In a symmetric network u is x, and nil stands for that.
type State struct {
	X, Z, U []float64
	ones    bool // x is all ones, and there are no weights
}

// A Stepper takes steps of the node recurrence.
type Stepper struct {
	r              *blocks.Run
	l              *Layout
	theta          float64
	mutual, oneWay *Multiplier
}

// Stepper returns a stepper for a θ at which the node recurrence holds.
func (l *Layout) Stepper(r *blocks.Run, theta float64) *Stepper {
	return &Stepper{r, l, theta, l.Multiplier(r, l.Mutual), l.Multiplier(r, l.OneWay)}
}

// Close releases the stepper's vectors.
func (s *Stepper) Close() {
	s.mutual.Close()
	s.oneWay.Close()
}

// Step sets dst to scale times the state one step on from src, and calls then on each block as it is done:
//
//	z′ = μ(Dx − μu),  u′ = Sx − z,  x′ = u′ + (A − S)x.
//
// Eliminating z and u gives the paper's recurrence. dst may share z and u with src.
func (s *Stepper) Step(dst State, scale float64, src State, then func(blocks.Block)) {
	x := src.X
	if src.ones {
		x = nil
	}
	s.mutual.Begin(x)
	s.oneWay.Begin(x)
	s.r.Each(s.l.Grid, func(b blocks.Block) {
		s.stepBlock(dst, scale, src, b)
		then(b)
	})
}

func (s *Stepper) stepBlock(dst State, scale float64, src State, b blocks.Block) {
	mu, x, z := 1-s.theta, b.Of(src.X), b.Of(src.Z)
	u, nextU, nextZ := x, b.Of(dst.X), b.Of(dst.Z)
	if src.U != nil {
		u = b.Of(src.U)
	}
	if dst.U != nil {
		nextU = b.Of(dst.U)
	}
	fresh := blocks.Borrow()
	defer fresh.Return()
	vec.Affine(fresh[:len(x)], scale*mu, s.l.Mutual.Length[b.Lo:b.Hi], 0)
	vec.Mul(fresh[:len(x)], fresh[:], x)
	vec.AddScaled(fresh[:len(x)], -scale*mu*mu, u)
	vec.Scale(nextU, -scale, z)
	copy(nextZ, fresh[:])
	s.mutual.Add(nextU, scale, b)
	if dst.U != nil {
		copy(b.Of(dst.X), nextU)
		s.oneWay.Add(b.Of(dst.X), scale, b)
	}
}

// A Walker produces q_k·seed for k = 1, 2, ….
type Walker interface {
	// Step multiplies by scale as it moves on, and shows each block of the new vector to visit.
	Step(scale float64, visit func(b blocks.Block, x []float64))
	// Grid returns the blocks of nodes that Step visits.
	Grid() blocks.Grid
	// Close releases the walker's vectors.
	Close()
}

// A NodeWalker uses the node recurrence, in the order of the layout. Where that does not hold, it
// keeps a value for each mutual arc too, but still reads only the nodes' values at random.
type NodeWalker struct {
	r       *blocks.Run
	l       *Layout
	theta   float64
	stepper *Stepper
	now     State
	// The vectors of the last steps, in a ring: step k is in past[k mod len(past)].
	past [][]float64
	k    int
	arcs *arcHistory // nil if the node recurrence holds
}

// NewNodeWalker takes over seed, which is nil for ones, and keeps the given number of vectors, at least 2.
func NewNodeWalker(r *blocks.Run, n *Network, l *Layout, theta float64, seed []float64, keep int) *NodeWalker {
	ones := seed == nil && !n.Weighted()
	if seed == nil {
		seed = r.Filled(n.Size(), 1)
	}
	w := &NodeWalker{r: r, l: l, theta: theta, stepper: l.Stepper(r, theta), now: State{X: seed, Z: r.Vector(len(seed)), ones: ones}, past: [][]float64{seed}}
	for len(w.past) < keep {
		w.past = append(w.past, r.Vector(len(seed)))
	}
	if !n.RecurrenceHolds(theta) {
		w.arcs = &arcHistory{y: [2][]float64{r.Vector(2 * n.Pairs), r.Vector(2 * n.Pairs)}}
		return w
	}
	w.now.U = w.now.Z // either way u starts as zero
	if !n.Symmetric {
		w.now.U = r.Vector(len(seed))
	}
	return w
}

// Length returns the number of steps so far.
func (w *NodeWalker) Length() int { return w.k }

// Term returns the vector of step k, which must be one of those kept.
func (w *NodeWalker) Term(k int) []float64 { return w.past[k%len(w.past)] }

// Grid implements [Walker].
func (w *NodeWalker) Grid() blocks.Grid { return w.l.Grid }

// Step implements [Walker].
func (w *NodeWalker) Step(scale float64, visit func(blocks.Block, []float64)) {
	w.k++
	src := w.now
	w.now.ones = false
	w.now.X = w.past[w.k%len(w.past)]
	if w.arcs != nil {
		w.stepOnMutualArcs(scale, src.X, visit)
		return
	}
	if w.l.OneWay.Length == nil {
		w.now.U = nil
	}
	w.stepper.Step(w.now, scale, src, func(b blocks.Block) { visit(b, b.Of(w.now.X)) })
}

// An arcHistory holds the walks that begin with each mutual arc, for the last even and odd lengths.
type arcHistory struct {
	y     [2][]float64
	scale float64 // of the last step
}

// stepOnMutualArcs applies B twice over, so that an arc needs nothing of its reverse but the weight:
//
//	y_ij(k+1) = a_ij (x_j(k) − μa_ji (x_i(k−1) − μy_ij(k−1))).
//
// Like the node recurrence it subtracts, and amplifies rounding like (μa_ij)ᵏ.
func (w *NodeWalker) stepOnMutualArcs(scale float64, x []float64, visit func(blocks.Block, []float64)) {
	m, mu, y := &w.l.Mutual, 1-w.theta, w.arcs.y[w.k%2]
	earlier := w.Term(max(w.k-2, 0)) // it may be the new vector's space, and counts for nothing at first
	w.r.Each(w.l.Grid, func(b blocks.Block) {
		lo, hi, next := m.Start[b.ID], m.Start[b.ID+1], b.Of(w.now.X)
		step := vec.Recurrence{
			Length: m.Length[b.Lo:b.Hi], Col: m.col[lo:hi], Val: m.Val[lo:hi], Back: w.l.Back[lo:hi], Y: y[lo:hi],
			X: x, Own: b.Of(earlier), Scale: scale, Return: mu * w.arcs.scale, Mu: mu,
		}
		step.Step(next)
		for i, n := range step.Length[:m.long[b.ID]] { // add the long rows again, pairwise
			next[i] = vec.Sum(y[lo : lo+int(n)])
			lo += int(n)
		}
		w.l.OneWay.AddProduct(next, scale, x, b)
		visit(b, next)
	})
	w.arcs.scale = scale
}

// Close implements [Walker].
func (w *NodeWalker) Close() {
	w.stepper.Close()
	w.r.Release(append(w.past, w.now.Z)...)
	if w.arcs != nil {
		w.r.Release(w.arcs.y[:]...)
	} else if w.l.OneWay.Length != nil {
		w.r.Release(w.now.U)
	}
}

// An ArcWalker applies B. It never subtracts nearly equal numbers.
type ArcWalker struct {
	r            *blocks.Run
	f            *Arcs
	theta        float64
	seed         []float64 // until the first step
	onward, next []float64
}

// NewArcWalker returns a walker from seed, which it only reads.
func NewArcWalker(r *blocks.Run, f *Arcs, theta float64, seed []float64) *ArcWalker {
	return &ArcWalker{r: r, f: f, theta: theta, seed: seed, onward: f.Onward(r), next: f.Onward(r)}
}

// Ways returns a block of nodes' arcs, and the ways onward from them. It is for a visit in Step.
func (w *ArcWalker) Ways(nodes blocks.Block) (blocks.Block, []float64) {
	b := w.f.arcsOf(nodes)
	return b, b.Of(w.next)
}

// Grid implements [Walker].
func (w *ArcWalker) Grid() blocks.Grid { return w.f.Nodes }

// Step implements [Walker].
func (w *ArcWalker) Step(scale float64, visit func(blocks.Block, []float64)) {
	w.r.Each(w.f.Nodes, func(b blocks.Block) {
		if w.seed != nil {
			w.f.Begin(w.next, scale, w.seed, w.f.arcsOf(b))
		} else {
			w.f.advance(w.next, scale, w.onward, w.f.arcsOf(b))
		}
		w.f.spread(w.next, w.theta, b)
		visit(b, b.Of(w.next[w.f.Count():]))
	})
	w.seed, w.onward, w.next = nil, w.next, w.onward
}

// Close implements [Walker].
func (w *ArcWalker) Close() { w.r.Release(w.onward, w.next) }
