package vec

// LookAhead is the number of entries past the end of col that AddRowSums may read.
const LookAhead = 64

// AddRowSums adds to each y[i] scale times the sum of x over the next length[i] entries of col.
//
// It checks no bounds. The lengths must add up to at most len(col), every column must index x,
// and col must have room for LookAhead more entries.
func AddRowSums(y []float64, scale float64, x []float64, length, col []int32) {
	_ = col[:len(col)+LookAhead]
	if len(length) > 0 {
		addRowSums(y[:len(length)], scale, x, length, col)
	}
}

func addRowSumsPortable(y []float64, scale float64, x []float64, length, col []int32) {
	at := 0
	for i, n := range length {
		end, total := at+int(n), 0.0
		if n >= 4 {
			var b, c, d float64
			for ; at+4 <= end; at += 4 {
				j := (*[4]int32)(col[at:])
				total, b, c, d = total+x[j[0]], b+x[j[1]], c+x[j[2]], d+x[j[3]]
			}
			total = (total + b) + (c + d)
		}
		for ; at < end; at++ {
			total += x[col[at]]
		}
		y[i] += scale * total
	}
}
