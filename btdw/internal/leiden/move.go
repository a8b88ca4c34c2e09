package leiden

import "slices"

// A mover moves nodes between communities while that raises the modularity.
//
// It takes the nodes in batches. All cores choose moves for a batch, as things stand. Then one core makes them
// in order, checking each against the moves before it. So every move is a true gain, as if all were chosen in turn.
type mover struct {
	*solver
	g         *graph
	community []int32
	totals    []strength // of each community
	sizes     []int32
	vacant    []int32 // the numbers that no community has
	state     []nodeState
}

type nodeState uint8

const (
	settled  nodeState = iota
	queued             // for this sweep or the next
	choosing           // in the current batch
	stale              // in the current batch, and a neighbour has moved since it chose
)

// A choice is the best move of a node.
type choice struct {
	target        int32   // a community, which may be the node's own, or alone
	toOwn, toBest float64 // the weight from the node to its community, and to the target
}

const (
	alone = -1

	// leastGain, times a node's strength, is the gain below which rounding might move it back and forth.
	leastGain = 1e-9

	// mostSweeps ends the long tail of tiny gains on a graph with no clear communities. The smaller graphs find them sooner.
	mostSweeps = 12
)

// move visits the nodes in order, and again each whose neighbour has since gone to another community than its own.
func (s *solver) move(g *graph, order, community []int32) {
	n := g.size()
	m := &mover{solver: s, g: g, community: community, totals: make([]strength, n), sizes: make([]int32, n), state: slices.Repeat([]nodeState{queued}, n)}
	for v, c := range community {
		m.totals[c] = m.totals[c].plus(g.strengths[v])
		m.sizes[c]++
	}
	for c, size := range m.sizes {
		if size == 0 {
			m.vacant = append(m.vacant, int32(c))
		}
	}
	// In a larger batch more nodes would be neighbours, and have to choose again.
	choices := make([]choice, min(1+n/128, 2048))
	sweep := slices.Clone(order)
	for range mostSweeps {
		for batch := range slices.Chunk(sweep, len(choices)) {
			if s.ctx.Err() != nil {
				return
			}
			m.moveBatch(batch, choices)
		}
		s.beat()
		sweep = sweep[:0]
		for _, v := range order {
			if m.state[v] == queued {
				sweep = append(sweep, v)
			}
		}
	}
}

func (m *mover) moveBatch(batch []int32, choices []choice) {
	m.inParallel(len(batch), 64, func(lo, hi int, l *links) {
		for i := lo; i < hi; i++ {
			choices[i] = m.choose(batch[i], l)
		}
	})
	if m.ctx.Err() != nil {
		return
	}
	for _, v := range batch {
		m.state[v] = choosing
	}
	l := m.scratch.Get().(*links)
	defer m.scratch.Put(l)
	for i, v := range batch {
		best := choices[i]
		if m.state[v] == stale || best.target != m.community[v] && !m.gains(v, best) {
			best = m.choose(v, l)
		}
		m.state[v] = settled
		if best.target != m.community[v] && m.gains(v, best) {
			m.moveTo(v, best.target)
		}
	}
}

// choose returns the move that gains most: the weight to the target, less what is expected by chance.
func (m *mover) choose(v int32, l *links) choice {
	own, its := m.community[v], m.g.strengths[v]
	l.addRow(m.g.rows[v], m.community)
	best := choice{target: own, toOwn: l.take(own)}
	most := best.toOwn - m.expected(its, m.totals[own].minus(its))
	if most < 0 && m.sizes[own] > 1 {
		best.target, most = alone, 0
	}
	for _, c := range l.drain() {
		// Most communities are ruled out by the weight alone, without a wait for their totals.
		weight := l.take(c)
		if weight <= most || weight == 0 {
			continue
		}
		if gain := weight - m.expected(its, m.totals[c]); gain > most {
			best.target, best.toBest, most = c, weight, gain
		}
	}
	return best
}

// gains reports whether a move raises the modularity, with the totals as they are now.
func (m *mover) gains(v int32, move choice) bool {
	own, its := m.community[v], m.g.strengths[v]
	staying, going := move.toOwn-m.expected(its, m.totals[own].minus(its)), 0.0
	if move.target != alone {
		going = move.toBest - m.expected(its, m.totals[move.target])
	} else if m.sizes[own] == 1 {
		return false
	}
	return going-staying > leastGain*(its.out+its.in)
}

func (m *mover) moveTo(v, target int32) {
	if target == alone {
		target = m.vacant[len(m.vacant)-1]
		m.vacant = m.vacant[:len(m.vacant)-1]
	}
	own, its := m.community[v], m.g.strengths[v]
	m.community[v] = target
	m.totals[own], m.totals[target] = m.totals[own].minus(its), m.totals[target].plus(its)
	m.sizes[own]--
	m.sizes[target]++
	if m.sizes[own] == 0 {
		m.totals[own] = strength{} // and not what rounding has left
		m.vacant = append(m.vacant, own)
	}
	for _, a := range m.g.rows[v] {
		switch w := a.head(); {
		case m.state[w] == choosing:
			m.state[w] = stale
		case m.state[w] == settled && m.community[w] != target:
			m.state[w] = queued
		}
	}
}
