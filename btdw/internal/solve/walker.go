package solve

import "github.com/walkbook/walkbook/btdw/internal/vec"

// A state holds the walks of one length at each node: all that start there (x), those that
// start with a mutual arc (u), and μ times those that start with the reverse of one (z).
// In a symmetric network u is x, and nil stands for that.
type state struct {
	x, z, u []float64
	ones    bool // x is all ones, and there are no weights
}

// step sets block b of dst to scale times the state one step on from src:
//
//	z′ = μ(Dx − μu),  u′ = Sx − z,  x′ = u′ + (A − S)x.
//
// Eliminating z and u gives the paper's recurrence. dst may share z and u with src.
func (l *layout) step(dst state, scale float64, src state, theta float64, b block) {
	mu, x, z := 1-theta, b.of(src.x), b.of(src.z)
	u, nextU, nextZ := x, b.of(dst.x), b.of(dst.z)
	if src.u != nil {
		u = b.of(src.u)
	}
	if dst.u != nil {
		nextU = b.of(dst.u)
	}
	fresh := scratch.Get().(*[blockRows]float64)
	defer scratch.Put(fresh)
	vec.Affine(fresh[:len(x)], scale*mu, l.mutual.length[b.lo:b.hi], 0)
	vec.Mul(fresh[:len(x)], fresh[:], x)
	vec.AddScaled(fresh[:len(x)], -scale*mu*mu, u)
	vec.Scale(nextU, -scale, z)
	copy(nextZ, fresh[:])
	if src.ones {
		src.x = nil
	}
	l.mutual.addProduct(nextU, scale, src.x, b)
	if dst.u != nil {
		copy(b.of(dst.x), nextU)
		l.oneWay.addProduct(b.of(dst.x), scale, src.x, b)
	}
}

// A walker produces q_k·seed for k = 1, 2, ….
type walker interface {
	// step multiplies by scale as it moves on, and shows each block of the new vector to visit.
	step(scale float64, visit func(b block, x []float64, s *sums)) sums
	close()
}

// A nodeWalker uses the node recurrence, in the order of the layout.
type nodeWalker struct {
	r     *Run
	l     *layout
	theta float64
	now   state
	// The vectors of the last steps, in a ring: step k is in past[k mod len(past)].
	past [][]float64
	k    int
}

// newNodeWalker takes over seed, which is nil for ones, and keeps the given number of vectors, at least 2.
func (r *Run) newNodeWalker(n *Network, l *layout, theta float64, seed []float64, keep int) *nodeWalker {
	ones := seed == nil && !n.weighted()
	if seed == nil {
		seed = r.filled(n.size(), 1)
	}
	w := &nodeWalker{r: r, l: l, theta: theta, now: state{x: seed, z: r.vector(len(seed)), ones: ones}, past: [][]float64{seed}}
	for len(w.past) < keep {
		w.past = append(w.past, r.vector(len(seed)))
	}
	if w.now.u = w.now.z; !n.symmetric { // either way u starts as zero
		w.now.u = r.vector(len(seed))
	}
	return w
}

func (w *nodeWalker) step(scale float64, visit func(block, []float64, *sums)) sums {
	w.k++
	src := w.now
	w.now.ones = false
	if w.now.x = w.past[w.k%len(w.past)]; w.l.oneWay.length == nil {
		w.now.u = nil
	}
	return w.r.pass(w.l.grid, func(b block, s *sums) {
		w.l.step(w.now, scale, src, w.theta, b)
		visit(b, b.of(w.now.x), s)
	})
}

func (w *nodeWalker) close() {
	if w.r.release(append(w.past, w.now.z)...); w.l.oneWay.length != nil {
		w.r.release(w.now.u)
	}
}

// An arcWalker applies B. It never subtracts nearly equal numbers.
type arcWalker struct {
	r            *Run
	f            *arcs
	theta        float64
	seed         []float64 // until the first step
	onward, next []float64
}

func (w *arcWalker) step(scale float64, visit func(block, []float64, *sums)) sums {
	s := w.r.pass(w.f.nodes, func(b block, s *sums) {
		if w.seed != nil {
			w.f.begin(w.next, scale, w.seed, w.f.arcsOf(b))
		} else {
			w.f.advance(w.next, scale, w.onward, w.f.arcsOf(b))
		}
		w.f.spread(w.next, w.next, w.theta, b)
		visit(b, b.of(w.next[w.f.count():]), s)
	})
	w.seed, w.onward, w.next = nil, w.next, w.onward
	return s
}

func (w *arcWalker) close() { w.r.release(w.onward, w.next) }
