package btdw

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// A sparseMatrix computes its entries from a graph on demand, so it takes no more room than the graph.
type sparseMatrix struct {
	n       int
	at      func(i, j int) float64
	columns func(i int, visit func(j int)) // visits, once each, the columns where row i may not be zero
}

func (m *sparseMatrix) Dims() (r, c int) { return m.n, m.n }
func (m *sparseMatrix) T() mat.Matrix    { return mat.Transpose{Matrix: m} }

func (m *sparseMatrix) At(i, j int) float64 {
	if i < 0 || i >= m.n || j < 0 || j >= m.n {
		panic(mat.ErrIndexOutOfRange)
	}
	return m.at(i, j) + 0 // no −0
}

func (m *sparseMatrix) DoRowNonZero(i int, f func(i, j int, v float64)) {
	m.columns(i, func(j int) {
		if v := m.at(i, j); v != 0 {
			f(i, j, v)
		}
	})
}

func (m *sparseMatrix) DoNonZero(f func(i, j int, v float64)) {
	for i := range m.n {
		m.DoRowNonZero(i, f)
	}
}

// String shows the matrix, or its corners if it is large.
func (m *sparseMatrix) String() string {
	if m.n == 0 {
		return "[]"
	}
	if m.n <= 20 {
		return fmt.Sprintf("%.4g", mat.Formatted(m, mat.Squeeze()))
	}
	corner := *m
	corner.n = 10
	return fmt.Sprintf("%d×%d, starting with\n%v", m.n, m.n, &corner)
}

// patterned returns the n×n matrix whose entries off the diagonal are zero wherever A's are.
func (g *Graph) patterned(at func(i, j int) float64) *sparseMatrix {
	return &sparseMatrix{n: g.NumNodes(), at: at, columns: func(i int, visit func(j int)) {
		visit(i)
		for _, j := range g.neighbors(i) {
			visit(int(j))
		}
	}}
}

// Adjacency returns A, whose entry (i, j) is the weight of the edge from node i to node j.
//
// Like D, S, M and Z, it is a sparse view of the graph, at any size, and is a [mat.NonZeroDoer] and a [mat.RowNonZeroDoer].
// [mat.DenseCopyOf] makes a dense copy.
func (g *Graph) Adjacency() mat.Matrix { return g.patterned(g.weight) }

// S returns A∘Aᵀ, the edges that have a reverse: s_ij = a_ij a_ji.
func (g *Graph) S() mat.Matrix { return g.patterned(g.mutual) }

func (g *Graph) mutual(i, j int) float64 { return g.weight(i, j) * g.weight(j, i) }

// D returns the diagonal of A², which counts each node's edges that have a reverse: d_ii = Σ_j a_ij a_ji.
func (g *Graph) D() mat.Matrix {
	return g.patterned(func(i, j int) float64 {
		if i != j {
			return 0
		}
		return g.mutualDegree(i)
	})
}

func (g *Graph) mutualDegree(i int) float64 {
	sum := 0.0
	for _, j := range g.neighbors(i) {
		sum += g.mutual(i, int(j))
	}
	return sum
}

// recurrenceBlocks returns the matrices of the paper's recurrence, with μ = 1 − θ:
//
//	q_{k+1} = c[0] q_{k−2} + c[1] q_{k−1} + c[2] q_k,   c = −μ²(A − S), μ(μI − D), A.
func (w *Walks) recurrenceBlocks() (c [3]*sparseMatrix, err error) {
	g, mu := w.g, 1-w.theta
	if err := w.check(); err != nil {
		return c, err
	}
	if g.IsWeighted() && mu != 0 {
		return c, &ParameterError{Name: "Weighted", Value: true,
			Want: "an unweighted graph, as the paper's recurrence, M and Z do not hold with weights; Counts, Resolvent and ExpMatrix take them"}
	}
	c[0] = g.patterned(func(i, j int) float64 { return -mu * mu * (g.weight(i, j) - g.mutual(i, j)) })
	c[1] = g.patterned(func(i, j int) float64 {
		if i != j {
			return 0
		}
		return mu * (mu - g.mutualDegree(i))
	})
	c[2] = g.patterned(g.weight)
	return c, nil
}

// M returns the matrix of the Katz system M(α) x = (1 − μ²α²) 1, where μ = 1 − θ:
//
//	M(α) = I − αA − μα²(μI − D) + μ²α³(A − S).
//
// It exists for every α. Past the radius the system usually still has a solution, which means nothing.
// A weighted graph has M only at θ = 1.
func (w *Walks) M(alpha float64) (mat.Matrix, error) {
	c, err := w.recurrenceBlocks()
	if err := cmp.Or(err, checkAlpha(alpha)); err != nil {
		return nil, err
	}
	return w.g.patterned(func(i, j int) float64 {
		entry := -alpha * (c[2].at(i, j) + alpha*(c[1].at(i, j)+alpha*c[0].at(i, j)))
		if i == j {
			entry++
		}
		return entry
	}), nil
}

// Z returns the 3n×3n matrix that advances [q_k; q_{k+1}; q_{k+2}] by one step, where μ = 1 − θ:
//
//	⎡    0            I        0 ⎤
//	⎢    0            0        I ⎥
//	⎣ −μ²(A − S)  μ(μI − D)    A ⎦
//
// On a tree with small θ, powers and functions of Z magnify rounding; [Walks.Counts] and [Walks.ExpMatrix] do not.
// A weighted graph has Z only at θ = 1.
func (w *Walks) Z() (mat.Matrix, error) {
	c, err := w.recurrenceBlocks()
	if err != nil {
		return nil, err
	}
	n := w.g.NumNodes()
	at := func(i, j int) float64 {
		switch {
		case i >= 2*n:
			return c[j/n].at(i-2*n, j%n)
		case j == i+n:
			return 1
		}
		return 0
	}
	columns := func(i int, visit func(j int)) {
		if i < 2*n {
			visit(i + n)
			return
		}
		for block := range c {
			c[block].columns(i-2*n, func(j int) { visit(block*n + j) })
		}
	}
	return &sparseMatrix{n: 3 * n, at: at, columns: columns}, nil
}
