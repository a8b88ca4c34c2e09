package explain

import (
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/solve"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// Shares returns the mean number of times that a walk uses each arc, ∂ log S / ∂ log a_ij, where S is
// the weight of all walks. A walk from i to j counts starts[i]·ends[j] times, and nil stands for ones.
// With both, the network is undirected, and the arc i→j with i < j gets the share of the whole edge.
//
// The walks through i→j are one that ends with it joined to one that begins with it. The first kind
// are those that begin with j→i in the reversed network, ỹ_ji. The step is in both, so
//
//	share_ij = ỹ_ji · y_ij / (αa_ij S).
func Shares(r *blocks.Run, w *solve.Walks, alpha float64, starts, ends []float64, tol float64, both bool) (solve.Result, error) {
	before := r.Steps
	reverse, err := w.Reverse(r.Context())
	if err != nil {
		return solve.Result{}, err
	}
	leaving, err := solve.Katz(r, w, alpha, ends, tol)
	if err != nil {
		return leaving, err
	}
	total := r.Total(leaving.Values)
	if starts != nil {
		total = r.Dot(starts, leaving.Values)
	}
	if !vec.Finite(total) {
		return leaving, solve.ErrOverflow
	}
	sameBothWays := reverse == w && starts == nil && ends == nil
	var res solve.Result
	if alpha <= w.Net.NodeFormLimit(w.Theta) {
		res = leaving
		if !sameBothWays {
			res, err = solve.Katz(r, reverse, alpha, starts, tol)
		}
		if err == nil {
			res.Values = sharesFromNodes(r, w, alpha, res.Values, leaving.Values, total, both)
		}
	} else {
		res, err = sharesOnArcs(r, w, reverse, alpha, starts, ends, tol, total, both)
	}
	res.Steps = r.Steps - before
	include(&res, leaving)
	return res, err
}

func sharesFromNodes(r *blocks.Run, w *solve.Walks, alpha float64, arriving, leaving []float64, total float64, both bool) []float64 {
	a := w.Net.Matrix()
	shares := r.Vector(len(a.Col))
	share := func(s pair, i, j int) float64 {
		begins, _ := s.begun(leaving[i], leaving[j])
		ends, _ := s.begun(arriving[j], arriving[i])
		return joined(ends, begins, s.there, total)
	}
	r.Each(blocks.ByRows(a.N(), w.Net.Degree), func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			for arc := a.Ptr[i]; arc < a.Ptr[i+1]; arc++ {
				j := int(a.Col[arc])
				if both && j < i {
					continue
				}
				s := pairOf(w, alpha, i, arc)
				shares[arc] = share(s, i, j)
				if both {
					shares[arc] += share(s, j, i)
				}
			}
		}
	})
	return shares
}

// joined returns an arc's share, from the walks that end and that begin with it.
func joined(ends, begins, step, total float64) float64 {
	if step == 0 || total == 0 {
		return 0
	}
	return ends / step * (begins / total)
}

func sharesOnArcs(r *blocks.Run, w, reverse *solve.Walks, alpha float64, starts, ends []float64, tol, total float64, both bool) (solve.Result, error) {
	f, res, err := begunOnArcs(r, w, alpha, ends, tol)
	if err != nil {
		return res, err
	}
	_, arriving, err := begunOnArcs(r, reverse, alpha, starts, tol)
	if err != nil {
		return res, err
	}
	include(&res, arriving)
	// The arcs into j come in the order of their tails, as row j of the reversed network has them.
	a, shares, next := f.Matrix(), res.Values, slices.Clone(reverse.Net.Matrix().Ptr)
	for arc, j := range a.Col {
		shares[arc] = joined(arriving.Values[next[j]], shares[arc], alpha*a.Value(arc), total)
		next[j]++
	}
	for arc := 0; both && arc < len(shares); arc++ {
		if other := f.Leads[arc]; other > arc {
			shares[arc] += shares[other]
		}
	}
	return res, nil
}
