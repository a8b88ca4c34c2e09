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

// AddWeightedRowSums is like [AddRowSums], with each entry of x multiplied by its weight in val.
// It takes the rows in order, so x may include y.
func AddWeightedRowSums(y []float64, scale float64, x []float64, length, col []int32, val []float64) {
	_ = col[:len(col)+LookAhead]
	if len(length) > 0 {
		addWeightedRowSums(y[:len(length)], scale, x, length, col, val[:len(col)])
	}
}

func addWeightedRowSumsPortable(y []float64, scale float64, x []float64, length, col []int32, val []float64) {
	at := 0
	for i, n := range length {
		end, total := at+int(n), 0.0
		if n >= 4 {
			var b, c, d float64
			for ; at+4 <= end; at += 4 {
				j, w := (*[4]int32)(col[at:]), (*[4]float64)(val[at:])
				total, b, c, d = total+w[0]*x[j[0]], b+w[1]*x[j[1]], c+w[2]*x[j[2]], d+w[3]*x[j[3]]
			}
			total = (total + c) + (b + d)
		}
		for ; at < end; at++ {
			total += val[at] * x[col[at]]
		}
		y[i] += scale * total
	}
}

// A Recurrence updates a value y at each entry of some rows. For an entry of row i, it sets
//
//	y = Scale·Val·(X[Col] − Return·Back·(Own[i] − Mu·y)).
//
// Length and Col are as for [AddRowSums]. Val, Back and Y have an entry for each in Col.
type Recurrence struct {
	Length, Col       []int32
	Val, Back, Y      []float64
	X, Own            []float64
	Scale, Return, Mu float64
}

// Step updates Y, and sets totals[i] to the sum of its row i.
func (c *Recurrence) Step(totals []float64) {
	n := len(c.Col)
	_, _, _, _, _ = c.Col[:n+LookAhead], c.Val[:n], c.Back[:n], c.Y[:n], c.Own[:len(c.Length)]
	if len(c.Length) > 0 {
		recur(c, totals[:len(c.Length)])
	}
}

func recurPortable(c *Recurrence, totals []float64) {
	update := func(at int, own float64) float64 {
		c.Y[at] = c.Scale * c.Val[at] * (c.X[c.Col[at]] - c.Return*c.Back[at]*(own-c.Mu*c.Y[at]))
		return c.Y[at]
	}
	at := 0
	for i, n := range c.Length {
		end, even, odd := at+int(n), 0.0, 0.0
		for ; at+2 <= end; at += 2 {
			even += update(at, c.Own[i])
			odd += update(at+1, c.Own[i])
		}
		if at < end {
			even += update(at, c.Own[i])
			at++
		}
		totals[i] = even + odd
	}
}
