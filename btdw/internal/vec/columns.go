package vec

// Width is the number of vectors that AddRowColumns multiplies at once. One node's entries fill a cache line.
const Width = 8

// AddRowColumns is a sparse product with Width vectors at once, whose entries for node j are x[Width·j:][:Width].
// Row i has the next length[i] entries of col and val, and is added to y. A nil val stands for ones.
//
// It checks no bounds. The lengths must add up to at most len(col), and every column must index x.
func AddRowColumns(y, x []float64, length, col []int32, val []float64) {
	if len(length) > 0 {
		addRowColumns(y[:Width*len(length)], x, length, col, val)
	}
}

// addRowColumnsPortable keeps two running totals for each vector, as the kernel does, so that they round alike.
func addRowColumnsPortable(y, x []float64, length, col []int32, val []float64) {
	at := 0
	for i, n := range length {
		var totals [2][Width]float64
		for k := range int(n) {
			weight := 1.0
			if val != nil {
				weight = val[at]
			}
			to, from := &totals[k%2], (*[Width]float64)(x[Width*int(col[at]):])
			for c, v := range from {
				to[c] += weight * v
			}
			at++
		}
		for c := range Width {
			y[Width*i+c] += totals[0][c] + totals[1][c]
		}
	}
}

// DotColumns returns the dot product of each of the Width vectors in x with its fellow in y, summed pairwise.
func DotColumns(x, y []float64) (totals [Width]float64) {
	if nodes := len(x) / Width; nodes > 256 {
		half := nodes / 2 * Width
		totals = DotColumns(x[:half], y)
		for c, v := range DotColumns(x[half:], y[half:]) {
			totals[c] += v
		}
	} else if nodes > 0 {
		dotColumns(&totals, x, y[:len(x)])
	}
	return totals
}

func dotColumnsPortable(totals *[Width]float64, x, y []float64) {
	for k, v := range x {
		totals[k%Width] += v * y[k]
	}
}
