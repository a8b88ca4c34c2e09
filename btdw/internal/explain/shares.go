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
	res.Include(leaving)
	return res, err
}

func sharesFromNodes(r *blocks.Run, w *solve.Walks, alpha float64, arriving, leaving []float64, total float64, both bool) []float64 {
	a := w.Net.Matrix()
	shares := r.Vector(len(a.Col))
	r.Each(blocks.ByRows(a.N(), w.Net.Degree), func(b blocks.Block) {
		var heads []struct{ leaving, arriving float64 }
		for i := b.Lo; i < b.Hi; i++ {
			first := a.Ptr[i]
			if both {
				earlier, _ := slices.BinarySearch(a.Row(i), int32(i))
				first += earlier
			}
			heads = slices.Grow(heads[:0], a.Ptr[i+1]-first)[:a.Ptr[i+1]-first]
			for k, j := range a.Col[first:a.Ptr[i+1]] { // a loop of its own lets the cache misses overlap
				heads[k].leaving, heads[k].arriving = leaving[j], arriving[j]
			}
			for k, head := range heads {
				s := pairOf(w, alpha, i, first+k)
				begins, beginsBack := s.begun(leaving[i], head.leaving)
				ends, endsBack := s.begun(head.arriving, arriving[i])
				shares[first+k] = joined(ends, begins, s.there, total)
				if both {
					shares[first+k] += joined(endsBack, beginsBack, s.back, total)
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
	res.Include(arriving)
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
