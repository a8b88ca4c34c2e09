package btdw_test

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A contact is an arc of one snapshot. A plain graph is a single snapshot.
type contact struct {
	time, from, to int
	weight         float64
}

func contactsOf(snapshots ...*mat.Dense) (all []contact) {
	for t, a := range snapshots {
		n, _ := a.Dims()
		for i := range n {
			for j, weight := range a.RawRowView(i) {
				if weight > 0 {
					all = append(all, contact{t, i, j, weight})
				}
			}
		}
	}
	return all
}

// follows returns the factor on taking d straight after c, which is 0 if it cannot be taken.
func (c contact) follows(d contact, theta float64) float64 {
	switch {
	case d.from != c.to || d.time < c.time:
		return 0
	case d.to == c.from:
		return theta
	}
	return 1
}

// A tally adds up walks by the node that they leave, and by the arcs that they use.
type tally struct {
	leaving, arriving, steps, backtracks, uses []float64
	byLength                                   [][]float64
}

// listWalks goes through the walks one by one, but for those that weigh under the floor.
func listWalks(n int, contacts []contact, theta, alpha, floor float64, seed []float64) tally {
	s := tally{
		leaving: slices.Clone(seed), arriving: slices.Clone(seed), steps: make([]float64, n), backtracks: make([]float64, n),
		uses: make([]float64, len(contacts)), byLength: tabulate(n, func(i int) []float64 { return append(seed[i:i+1:i+1], make([]float64, 99)...) }),
	}
	var extend func(walk []int, weight, backtracks float64)
	extend = func(walk []int, weight, backtracks float64) {
		first, last := contacts[walk[0]], contacts[walk[len(walk)-1]]
		counted := weight * seed[last.to]
		s.leaving[first.from] += counted
		s.arriving[last.to] += weight * seed[first.from]
		s.steps[first.from] += counted * float64(len(walk))
		s.backtracks[first.from] += counted * backtracks
		s.byLength[first.from][len(walk)] += counted
		for _, k := range walk {
			s.uses[k] += counted
		}
		for k, next := range contacts {
			if longer := weight * alpha * next.weight * last.follows(next, theta); longer > floor {
				extend(append(walk, k), longer, backtracks+indicatorOf(next.to == last.from))
			}
		}
	}
	for k, c := range contacts {
		extend([]int{k}, alpha*c.weight, 0)
	}
	return s
}

// sumWalks is listWalks for walks of any length. It keeps a total for each arc, and never subtracts.
func sumWalks(n int, contacts []contact, theta, alpha float64) tally {
	type link struct {
		from, to int
		factor   float64
	}
	var links []link
	for k, c := range contacts {
		for l, d := range contacts {
			if factor := c.follows(d, theta); factor > 0 {
				links = append(links, link{k, l, factor})
			}
		}
	}
	step := tabulate(len(contacts), func(k int) float64 { return alpha * contacts[k].weight })
	series := func(first []float64, backwards bool) []float64 {
		sum := slices.Clone(first)
		for term, settled := first, false; !settled; {
			next := make([]float64, len(term))
			for _, l := range links {
				if backwards {
					l.from, l.to = l.to, l.from
				}
				next[l.from] += step[l.from] * l.factor * term[l.to]
			}
			floats.Add(sum, next)
			term, settled = next, true
			for k := range sum {
				settled = settled && term[k] <= 1e-19*sum[k]
			}
		}
		return sum
	}
	begun, ended, turned := series(step, false), series(step, true), make([]float64, len(contacts))
	for _, l := range links {
		if contacts[l.from].from == contacts[l.to].to {
			turned[l.from] += step[l.from] * l.factor * begun[l.to]
		}
	}
	steps, backtracks := series(begun, false), series(turned, false)
	s := tally{leaving: constantVector(n, 1), arriving: constantVector(n, 1), steps: make([]float64, n), backtracks: make([]float64, n)}
	for k, c := range contacts {
		s.leaving[c.from] += begun[k]
		s.arriving[c.to] += ended[k]
		s.steps[c.from] += steps[k]
		s.backtracks[c.from] += backtracks[k]
		s.uses = append(s.uses, ended[k]/step[k]*begun[k])
	}
	return s
}

// mean divides totals by the scores.
func (s tally) mean(totals []float64) []float64 {
	return tabulate(len(totals), func(i int) float64 { return totals[i] / max(s.leaving[i], 1e-300) })
}

// shares lists the edges' shares in the order of Graph.Edges.
func (s tally) shares(contacts []contact, directed bool) (shares []float64) {
	for k, c := range contacts {
		uses := s.uses[k]
		if !directed {
			uses += s.uses[slices.IndexFunc(contacts, func(d contact) bool { return d.from == c.to && d.to == c.from })]
		}
		if directed || c.from < c.to {
			shares = append(shares, uses/floats.Sum(s.leaving))
		}
	}
	return shares
}

// exitsOf returns the weight of each exit for a surfer who came to a node from another, or from −1.
func exitsOf(a *mat.Dense, came, here int, theta float64) []float64 {
	exits := slices.Clone(a.RawRowView(here))
	if came >= 0 {
		exits[came] *= theta
	}
	return exits
}

// surf simulates the surfer, and returns the share of its time at each node.
func surf(r *rand.Rand, a *mat.Dense, theta, damping float64, seed []float64, steps int) []float64 {
	draw := func(weights []float64) int {
		left := r.Float64() * floats.Sum(weights)
		return slices.IndexFunc(weights, func(w float64) bool { left -= w; return left < 0 })
	}
	time, came, here := make([]float64, len(seed)), -1, draw(seed)
	for range steps {
		time[here] += 1 / float64(steps)
		if next := draw(exitsOf(a, came, here, theta)); next >= 0 && r.Float64() < damping {
			came, here = here, next
		} else {
			came, here = -1, draw(seed)
		}
	}
	return time
}

// spreadSurfers follows all the trips at once, a step at a time.
func spreadSurfers(a *mat.Dense, theta, damping float64, seed []float64) []float64 {
	type state struct{ came, here int }
	visits, now := make([]float64, len(seed)), map[state]float64{}
	for i, v := range seed {
		now[state{-1, i}] = v
	}
	for len(now) > 0 {
		next := map[state]float64{}
		for s, weight := range now {
			visits[s.here] += weight
			exits := exitsOf(a, s.came, s.here, theta)
			total := floats.Sum(exits)
			for to, exit := range exits {
				if moved := weight * damping * exit / total; moved > 1e-19*visits[to] && moved > 1e-200 {
					next[state{s.here, to}] += moved
				}
			}
		}
		now = next
	}
	floats.Scale(1/floats.Sum(visits), visits)
	return visits
}
