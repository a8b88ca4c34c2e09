package solve

const (
	// longRow is the length past which a row is summed pairwise.
	longRow = 256
	// lookAhead is the padding after the columns, which a kernel may read to prefetch.
	lookAhead = 64
)

// addProduct adds block b of scale·Mx to y, which holds that block alone.
func (m *rows) addProduct(y []float64, scale float64, x []float64, b block) {
	if len(m.col) == 0 {
		return
	}
	lo, hi := m.start[b.id], m.start[b.id+1]
	length, col := m.length[b.lo:b.hi], m.col[lo:hi]
	if m.val == nil {
		addPattern(y, scale, x, length, col)
		return
	}
	val := m.val[lo:hi]
	for i, n := range length {
		y[i] += scale * weightedSum(x, col[:n], val)
		col, val = col[n:], val[n:]
	}
}

// addPattern adds to each y[i] scale times the sum of x over the next length[i] columns.
func addPattern(y []float64, scale float64, x []float64, length, col []int32) {
	for i, n := range length {
		y[i] += scale * patternSum(x, col[:n])
		col = col[n:]
	}
}

func patternSum(x []float64, col []int32) float64 {
	if len(col) > longRow {
		return patternSum(x, col[:len(col)/2]) + patternSum(x, col[len(col)/2:])
	}
	var a, b, c, d float64
	for ; len(col) >= 4; col = col[4:] {
		a, b, c, d = a+x[col[0]], b+x[col[1]], c+x[col[2]], d+x[col[3]]
	}
	for _, j := range col {
		a += x[j]
	}
	return (a + b) + (c + d)
}

func weightedSum(x []float64, col []int32, val []float64) float64 {
	if half := len(col) / 2; len(col) > longRow/4 {
		return weightedSum(x, col[:half], val) + weightedSum(x, col[half:], val[half:])
	}
	total := 0.0
	for k, w := range val[:len(col)] {
		total += w * x[col[k]]
	}
	return total
}
