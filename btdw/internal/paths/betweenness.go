package paths

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/tally"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A Betweenness holds sums over some sources s, for each node v, of Brandes's dependency
//
//	δ_s(v) = Σ_t σ_st(v)/σ_st,
//
// where σ_st counts the shortest paths from s to t, and σ_st(v) those that pass through v.
type Betweenness struct {
	Sums, Squares []float64 // of δ_s(v), and of its square if that was asked for
	// Blurred says that paths counted as equally short which were so long that a whole arc could lie between them.
	Blurred bool
}

// Dependencies returns the sums over the sources. The transpose is needed only if a has no values.
func Dependencies(ctx context.Context, a, transpose *csr.Matrix, sources []int32, withSquares bool, report tally.Report) (Betweenness, error) {
	n := a.N()
	length := n * (1 + vec.Bit(withSquares))
	var levelled *levelGraph
	if a.Val == nil {
		levelled = newLevelGraph(ctx, a, transpose)
	}
	var blurred atomic.Bool
	total, err := tally.Sum(ctx, len(sources), length, report, func() tally.Adder {
		var quick *levelSearch
		var general *orderedSearch
		if levelled != nil {
			quick = newLevelSearch(levelled)
		}
		return func(item int, sums []float64) {
			source, into := sources[item], dependencySums{sums[:n], sums[n:]}
			if quick != nil && quick.count(ctx, levelled.order.New[source]) {
				quick.accumulate(into)
				return
			}
			if general == nil {
				general = newOrderedSearch(a)
			}
			general.add(ctx, source, into)
			if general.blurred {
				blurred.Store(true)
			}
		}
	})
	if err != nil {
		return Betweenness{}, err
	}
	return Betweenness{Sums: total[:n:n], Squares: total[n:], Blurred: blurred.Load()}, nil
}

// dependencySums are indexed by the nodes' own numbers. The squares are empty unless they are wanted.
type dependencySums struct{ sums, squares []float64 }

func (d dependencySums) add(v int32, dependency float64) {
	d.sums[v] += dependency
	if len(d.squares) > 0 {
		d.squares[v] += dependency * dependency
	}
}

// An orderedSearch is Brandes's algorithm for any lengths, and for any number of paths.
type orderedSearch struct {
	*search
	place      []int32 // in settled
	paths      []pathCount
	dependency []float64
	tight      [][2]int32 // the arcs that lie on shortest paths, in the order in which their tails were settled

	sharpUpTo float64 // the distance up to which a tie is far closer than any arc is long
	blurred   bool    // there has been a tie past it
}

// sameLength is the relative gap within which two paths are equally short, as 1/2 and 1/3 + 1/6 must be.
const sameLength = 1e-12

func newOrderedSearch(a *csr.Matrix) *orderedSearch {
	n := a.N()
	s := &orderedSearch{search: newSearch(a), place: make([]int32, n), paths: make([]pathCount, n), dependency: make([]float64, n), sharpUpTo: math.Inf(1)}
	if len(a.Val) > 0 {
		s.sharpUpTo = slices.Min(a.Val) / (100 * sameLength)
	}
	return s
}

func (s *orderedSearch) add(ctx context.Context, source int32, into dependencySums) {
	s.run(ctx, source, noTarget)
	if ctx.Err() != nil {
		return
	}
	for place, v := range s.settled {
		s.place[v], s.paths[v], s.dependency[v] = int32(place), pathCount{}, 0
	}
	s.paths[source] = pathCount{digits: 1}
	s.tight = s.tight[:0]
	for _, v := range s.settled {
		for k := s.a.Ptr[v]; k < s.a.Ptr[v+1]; k++ {
			w := s.a.Col[k]
			if s.distance[v]+s.a.Value(k) > s.distance[w]*(1+sameLength) {
				continue
			}
			if s.distance[w] > s.sharpUpTo && s.paths[w].digits > 0 {
				s.blurred = true
			}
			// Comparing places keeps an arc that is shorter than the rounding from counting in both directions.
			if s.place[v] < s.place[w] {
				s.paths[w].add(s.paths[v])
				s.tight = append(s.tight, [2]int32{v, w})
			}
		}
	}
	for k := len(s.tight) - 1; k >= 0; k-- {
		v, w := s.tight[k][0], s.tight[k][1]
		s.dependency[v] += s.paths[v].shareOf(s.paths[w]) * (1 + s.dependency[w])
	}
	for _, v := range s.settled[1:] {
		into.add(v, s.dependency[v])
	}
}

// A pathCount is digits·2^exponent. The shortest paths across a grid of 520 × 520 are too many for a float64.
type pathCount struct {
	digits   float64
	exponent int
}

func (c *pathCount) add(more pathCount) {
	switch {
	case more.exponent == c.exponent:
		c.digits += more.digits
	case more.exponent < c.exponent:
		c.digits += math.Ldexp(more.digits, more.exponent-c.exponent)
	default:
		*c = pathCount{more.digits + math.Ldexp(c.digits, c.exponent-more.exponent), more.exponent}
	}
	if c.digits > 0x1p500 {
		*c = pathCount{c.digits * 0x1p-500, c.exponent + 500}
	}
}

func (c pathCount) shareOf(whole pathCount) float64 {
	if c.exponent == whole.exponent {
		return c.digits / whole.digits
	}
	return math.Ldexp(c.digits/whole.digits, c.exponent-whole.exponent)
}
