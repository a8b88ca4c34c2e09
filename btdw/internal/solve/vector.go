package solve

import "math"

// dot returns x·y.
func dot(x, y []float64) float64 {
	y = y[:len(x)]
	var a, b, c, d float64
	i := 0
	for ; i+3 < len(x); i += 4 {
		a += x[i] * y[i]
		b += x[i+1] * y[i+1]
		c += x[i+2] * y[i+2]
		d += x[i+3] * y[i+3]
	}
	for ; i < len(x); i++ {
		a += x[i] * y[i]
	}
	return (a + b) + (c + d)
}

// sum adds x pairwise, so that a hub's total is as accurate as any other.
func sum(x []float64) (total float64) {
	if len(x) > 32 {
		return sum(x[:len(x)/2]) + sum(x[len(x)/2:])
	}
	for _, v := range x {
		total += v
	}
	return total
}

// addScaled adds a·x to y.
func addScaled(y []float64, a float64, x []float64) {
	x = x[:len(y)]
	for i := range y {
		y[i] += a * x[i]
	}
}

// setScaled sets y to a·x.
func setScaled(y []float64, a float64, x []float64) {
	x = x[:len(y)]
	for i := range y {
		y[i] = a * x[i]
	}
}

// A peak tracks the largest magnitude of some numbers, by their bits. NaN counts as the largest.
type peak uint64

func (p peak) with(x float64) peak { return max(p, peak(math.Float64bits(x)&^(1<<63))) }
func (p peak) value() float64      { return math.Float64frombits(uint64(p)) }

// largest returns max |x_i|.
func largest(x []float64) float64 {
	var p peak
	for _, v := range x {
		p = p.with(v)
	}
	return p.value()
}

// largest is the parallel form of the function.
func (r *Run) largest(x []float64) float64 {
	return r.pass(evenGrid(len(x)), func(b block, s *sums) { s.max[0] = largest(b.of(x)) }).max[0]
}

// scale multiplies x by a.
func (r *Run) scale(x []float64, a float64) {
	r.each(evenGrid(len(x)), func(b block) { setScaled(b.of(x), a, b.of(x)) })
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

// setProduct sets each z[i] to x[i]·y[i].
func setProduct(z, x, y []float64) {
	x, y = x[:len(z)], y[:len(z)]
	for i := range z {
		z[i] = x[i] * y[i]
	}
}

// combine sets y to a·y + b·x.
func combine(y []float64, a, b float64, x []float64) {
	x = x[:len(y)]
	for i := range y {
		y[i] = a*y[i] + b*x[i]
	}
}
