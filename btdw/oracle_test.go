package btdw_test

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw"
)

// An oracle holds q_k = L·Bᵏ⁻¹·R as dense matrices, straight from the definition.
// It only adds and multiplies non-negative numbers, so its small entries are accurate too.
type oracle struct {
	n       int
	l, b, r *mat.Dense
}

// newOracle needs a matrix with at least one arc.
func newOracle(a *mat.Dense, theta float64) oracle {
	n, _ := a.Dims()
	var arcs [][2]int
	for i := range n {
		for j := range n {
			if a.At(i, j) > 0 {
				arcs = append(arcs, [2]int{i, j})
			}
		}
	}
	m := len(arcs)
	o := oracle{n, mat.NewDense(n, m, nil), mat.NewDense(m, m, nil), mat.NewDense(m, n, nil)}
	for e, arc := range arcs {
		o.l.Set(arc[0], e, a.At(arc[0], arc[1]))
		o.r.Set(e, arc[1], 1)
		for f, next := range arcs {
			if next[0] == arc[1] {
				o.b.Set(e, f, a.At(next[0], next[1])*math.Pow(theta, indicatorOf(next[1] == arc[0])))
			}
		}
	}
	return o
}

func indicatorOf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func timesVector(m mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(m, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

func constantVector(n int, value float64) []float64 {
	x := make([]float64, n)
	floats.AddConst(value, x)
	return x
}

// exp sums the exponential series until no term counts.
func (o oracle) exp(alpha float64, seed []float64) []float64 {
	total, y := append([]float64{}, seed...), timesVector(o.r, seed)
	for k, counts := 1, true; counts; k++ {
		floats.Scale(alpha/float64(k), y)
		counts = false
		for i, v := range timesVector(o.l, y) {
			total[i] += v
			counts = counts || v > 1e-18*total[i]
		}
		y = timesVector(o.b, y)
	}
	return total
}

// katz sums 2²⁰ terms, as the product of the factors I + (αB)^(2^k).
func (o oracle) katz(alpha float64, seed []float64) []float64 {
	y := timesVector(o.r, seed)
	var power mat.Dense
	power.Scale(alpha, o.b)
	for k := 0; k < 20 && mat.Max(&power) > 1e-150; k++ {
		floats.Add(y, timesVector(&power, y))
		power.Mul(&power, &power)
	}
	return floats.AddScaledTo(make([]float64, o.n), seed, alpha, timesVector(o.l, y))
}

// perron returns the radius and the eigenvector, by squaring cI + B sixty times.
// They are meaningful if the largest eigenvalue is simple.
func (o oracle) perron() (radius float64, vector []float64) {
	m, _ := o.b.Dims()
	y := constantVector(m, 1)
	for k := 0; k < m && floats.Max(y) > 0; k++ {
		floats.Scale(1/floats.Max(y), y)
		y = timesVector(o.b, y)
	}
	if floats.Max(y) == 0 {
		return math.Inf(1), nil
	}
	power := mat.DenseCopyOf(o.b)
	for e := range m {
		power.Set(e, e, mat.Max(o.b)/4)
	}
	for range 60 {
		power.Mul(power, power)
		power.Scale(1/mat.Max(power), power)
	}
	y = timesVector(power, constantVector(m, 1))
	vector = timesVector(o.l, y)
	floats.Scale(1/floats.Norm(vector, 2), vector)
	return floats.Sum(y) / floats.Sum(timesVector(o.b, y)), vector
}

// awkwardGraph returns a graph of about the given number of arcs, made of dense cores, trees,
// long tails and rings, with some or all edges one-way, and perhaps weights of many sizes.
func awkwardGraph(r *rand.Rand, arcs int) *mat.Dense {
	oneWay := []float64{0, 0, 0.2, 0.7, 1}[r.IntN(5)]
	spread := []float64{0, 0, 0.5, 2}[r.IntN(4)]
	lopsided := oneWay > 0 || r.IntN(4) == 0
	weights, n := map[[2]int]float64{}, 1
	join := func(i, j int) {
		if i == j {
			return
		}
		w := math.Exp(spread * r.NormFloat64())
		if weights[[2]int{i, j}] = w; lopsided {
			w = math.Exp(spread * r.NormFloat64())
		}
		if r.Float64() >= oneWay {
			weights[[2]int{j, i}] = w
		}
	}
	for len(weights) < arcs {
		first, size := n, 2+r.IntN(2+arcs/10)
		n += size
		switch kind := r.IntN(5); kind {
		case 0, 1:
			for range size * (1 + kind*2) {
				join(first+r.IntN(size), first+r.IntN(size))
			}
		case 2:
			for i := 1; i < size; i++ {
				join(first+i, first+r.IntN(1+r.IntN(i)))
			}
		default:
			for i := range size + 3 - kind {
				join(first+i, first+(i+1)%size)
			}
		}
		if r.IntN(6) > 0 {
			join(r.IntN(first), first)
		}
		if r.IntN(2) > 0 {
			join(n-1, r.IntN(first))
		}
	}
	a := mat.NewDense(n, n, nil)
	for arc, w := range weights {
		a.Set(arc[0], arc[1], w)
	}
	return a
}

type testArc struct {
	from, to int
	reverse  int // counting from 1, or 0 if there is none
	weight   float64
}

func linkedArcs(g *btdw.Graph) (arcs []testArc) {
	for _, e := range g.Edges() {
		i, j := sure(g.Index(e.From)), sure(g.Index(e.To))
		if arcs = append(arcs, testArc{i, j, 0, e.Weight}); !g.IsDirected() {
			arcs = append(arcs, testArc{j, i, 0, e.Weight})
		}
	}
	index := make(map[int]int, len(arcs))
	for k, a := range arcs {
		index[a.from<<32|a.to] = k + 1
	}
	for k, a := range arcs {
		arcs[k].reverse = index[a.to<<32|a.from]
	}
	return arcs
}

// sumByStepping returns Σ c_k q_k·1, where c_0 = 1 and c_k = ratio(k)·c_{k−1}. It is sparse,
// but subtracts, so it suits graphs on which walks do not die out.
func sumByStepping(arcs []testArc, n int, theta float64, ratio func(k int) float64) []float64 {
	x, total := constantVector(n, 1), constantVector(n, 1)
	y, next := make([]float64, len(arcs)+1), make([]float64, len(arcs)+1)
	for step, counts := 1, true; counts; step, y, next = step+1, next, y {
		scale := ratio(step)
		for k, a := range arcs {
			next[k+1] = scale * a.weight * (x[a.to] - (1-theta)*y[a.reverse])
		}
		clear(x)
		counts = false
		for k, a := range arcs {
			x[a.from] += next[k+1]
			counts = counts || next[k+1] > 1e-14*total[a.from]
		}
		floats.Add(total, x)
	}
	return total
}
