package solve

import "github.com/walkbook/walkbook/btdw/internal/vec"

// largest returns max |x_i|.
func (r *Run) largest(x []float64) float64 {
	return r.pass(evenGrid(len(x)), func(b block, s *sums) { s.max[0] = vec.Largest(b.of(x)) }).max[0]
}

// scale multiplies x by a.
func (r *Run) scale(x []float64, a float64) {
	r.each(evenGrid(len(x)), func(b block) { vec.Scale(b.of(x), a, b.of(x)) })
}

// permute returns the entries x[index[i]].
func (r *Run) permute(x []float64, index []int32) []float64 {
	y := r.vector(len(index))
	r.each(evenGrid(len(y)), func(b block) {
		for i, from := range index[b.lo:b.hi] {
			y[b.lo+i] = x[from]
		}
	})
	return y
}

// scramble is the SplitMix64 hash: a fixed source of random bits for each index.
func scramble(i uint64) uint64 {
	i = (i + 1) * 0x9e3779b97f4a7c15
	i = (i ^ i>>30) * 0xbf58476d1ce4e5b9
	i = (i ^ i>>27) * 0x94d049bb133111eb
	return i ^ i>>31
}

// rough returns entry i of a positive vector that favours a few nodes, whatever their number.
func rough(i int) float64 { return 1 / (1e-7 + float64(scramble(uint64(i))>>11)*0x1p-53) }
