package blocks

import (
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// pooled is the least length of a vector that is worth reusing.
const pooled = 1 << 12

// Vector returns n zeros.
func (r *Run) Vector(n int) []float64 {
	v, used := r.take(n)
	if used {
		r.Each(Even(n), func(b Block) { clear(b.Of(v)) })
	}
	return v
}

// Space returns n entries of any value, for a caller that writes them all.
func (r *Run) Space(n int) []float64 {
	v, _ := r.take(n)
	return v
}

// take returns a vector that was released, if one fits, and otherwise a new one.
func (r *Run) take(n int) (v []float64, used bool) {
	for i, v := range r.free {
		if n >= pooled && n <= cap(v) && cap(v) <= n+n/4 {
			r.free = slices.Delete(r.free, i, i+1)
			return v[:n], true
		}
	}
	return mem.Make[float64](n), false
}

// Filled returns n copies of value.
func (r *Run) Filled(n int, value float64) []float64 {
	v := r.Space(n)
	r.Each(Even(n), func(b Block) {
		for i := b.Lo; i < b.Hi; i++ {
			v[i] = value
		}
	})
	return v
}

// Release hands back vectors that are no longer used.
func (r *Run) Release(vectors ...[]float64) {
	const most = 40
	for _, v := range vectors {
		if cap(v) >= pooled {
			r.free = append(r.free, v)
		}
	}
	r.free = slices.Delete(r.free, 0, max(0, len(r.free)-most))
}

// Largest returns max |x_i|.
func (r *Run) Largest(x []float64) float64 {
	return r.Max(Even(len(x)), func(b Block) float64 { return vec.Largest(b.Of(x)) })
}

// Total returns Σ x_i.
func (r *Run) Total(x []float64) float64 {
	return r.Sum(Even(len(x)), func(b Block) float64 { return vec.Sum(b.Of(x)) })
}

// Dot returns x·y.
func (r *Run) Dot(x, y []float64) float64 {
	return r.Sum(Even(len(x)), func(b Block) float64 { return vec.Dot(b.Of(x), b.Of(y)) })
}

// Scale multiplies x by a.
func (r *Run) Scale(x []float64, a float64) {
	r.Each(Even(len(x)), func(b Block) { vec.Scale(b.Of(x), a, b.Of(x)) })
}

// Normalise scales x to unit 2-norm, and reports whether its entries are finite.
func (r *Run) Normalise(x []float64) bool {
	most := r.Largest(x)
	if !vec.Finite(most) {
		return false
	}
	r.Scale(x, 1/most) // so that the squares cannot overflow
	r.Scale(x, 1/math.Sqrt(r.Dot(x, x)))
	return true
}

// Permute returns the entries x[index[i]].
func (r *Run) Permute(x []float64, index []int32) []float64 {
	y := r.Space(len(index))
	r.Each(Even(len(y)), func(b Block) {
		for i, from := range index[b.Lo:b.Hi] {
			y[b.Lo+i] = x[from]
		}
	})
	return y
}

// Scramble is the SplitMix64 hash: random bits for each index, in whatever order blocks run.
func Scramble(i uint64) uint64 {
	i = (i + 1) * 0x9e3779b97f4a7c15
	i = (i ^ i>>30) * 0xbf58476d1ce4e5b9
	i = (i ^ i>>27) * 0x94d049bb133111eb
	return i ^ i>>31
}
