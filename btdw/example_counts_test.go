package btdw_test

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw"
)

func ExampleGraph_Polynomial() {
	p, _ := btdw.FiveNode().Polynomial(context.Background(), 4, "1", "5")
	fmt.Println(p)
	fmt.Println(p.LaTeX())
	fmt.Println(p.Coefficients(), p.At(0.5))
	// Output:
	// 1 + θ + θ²
	// 1 + \theta + \theta^{2}
	// [1 1 1] 1.75
}

func ExampleGraph_Polynomials() {
	g, _ := btdw.Path(3)
	q, _ := g.Polynomials(context.Background(), 2)
	fmt.Println(q)
	// Output:
	// θ  0   1
	// 0  2θ  0
	// 1  0   θ
}

func ExampleGraph_ListWalks() {
	walks, _ := btdw.FiveNode().ListWalks(context.Background(), 4, "1", "5")
	for _, walk := range walks {
		fmt.Println(walk)
	}
	// Output:
	// 1 → 2 → 3 → 2 → 5 (1 backtrack)
	// 1 → 2 → 3 → 4 → 5 (0 backtracks)
	// 1 → 2 → 5 → 2 → 5 (2 backtracks)
}

func ExampleWalks_Counts() {
	q, _ := btdw.FiveNode().Walks(0.5).Counts(context.Background(), 4)
	fmt.Println(q.RawRowView(0))
	// Output: [0 0 0.75 0 1.75]
}

func ExampleWalks_CountsLeft() {
	q, _ := btdw.FiveNode().Walks(0.5).CountsLeft(context.Background(), 4)
	fmt.Println(q.RawRowView(0))
	// Output: [0 0 0.75 0 1.75]
}

func ExampleWalks_CountsRight() {
	q, _ := btdw.FiveNode().Walks(0.5).CountsRight(context.Background(), 4)
	fmt.Println(q.RawRowView(0))
	// Output: [0 0 0.75 0 1.75]
}

func ExampleWalks_CountsFrom() {
	row, _ := btdw.FiveNode().Walks(0.5).CountsFrom(context.Background(), 4, "1")
	fmt.Println(row.Values())
	// Output: [0 0 0.75 0 1.75]
}

func ExampleWalks_CountsTo() {
	column, _ := btdw.FiveNode().Walks(0.5).CountsTo(context.Background(), 4, "5")
	fmt.Println(column.Values())
	// Output: [1.75 0 1.5 0 1.625]
}

func ExampleWalks_Count() {
	fmt.Println(btdw.FiveNode().Walks(0.5).Count(context.Background(), 4, "1", "5"))
	// Output: 1.75 <nil>
}

// Without backtracking, a path has one walk between any two nodes.
func ExampleWalks_Resolvent() {
	g, _ := btdw.Path(3)
	psi, _ := g.Walks(0).Resolvent(context.Background(), 0.5)
	fmt.Printf("%.2f\n", mat.Formatted(psi))
	// Output:
	// ⎡1.00  0.50  0.25⎤
	// ⎢0.50  1.00  0.50⎥
	// ⎣0.25  0.50  1.00⎦
}

func ExampleWalks_ExpMatrix() {
	g, _ := btdw.Path(4)
	e, _ := g.Walks(0).ExpMatrix(context.Background(), 1)
	fmt.Printf("%.4f\n", e.RawRowView(0))
	// Output: [1.0000 1.0000 0.5000 0.1667]
}

func ExampleWalks_SeriesMatrix() {
	g, _ := btdw.Path(4)
	f, _ := g.Walks(0).SeriesMatrix(context.Background(), []float64{7, 5, 3})
	fmt.Println(f.RawRowView(0))
	// Output: [7 5 3 0]
}

func ExampleGraph_Adjacency() {
	g, _ := btdw.Path(3, btdw.Directed(true))
	fmt.Println(g.Adjacency())
	// Output:
	// ⎡0  1  0⎤
	// ⎢0  0  1⎥
	// ⎣0  0  0⎦
}

func ExampleGraph_D() {
	fmt.Println(btdw.FiveNode().D().At(1, 1))
	// Output: 2
}

func ExampleGraph_S() {
	fmt.Println(mat.Row(nil, 2, btdw.FiveNode().S()))
	// Output: [0 1 0 0 0]
}

func ExampleWalks_M() {
	g, _ := btdw.Path(3)
	m, _ := g.Walks(0).M(0.5)
	fmt.Println(m)
	// Output:
	// ⎡   1  -0.5     0⎤
	// ⎢-0.5  1.25  -0.5⎥
	// ⎣   0  -0.5     1⎦
}

func ExampleWalks_Z() {
	g, _ := btdw.Path(2)
	z, _ := g.Walks(0.5).Z()
	fmt.Println(mat.Row(nil, 0, z), mat.Row(nil, 5, z))
	// Output: [0 0 1 0 0 0] [0 0 0 -0.25 1 0]
}

func ExampleSteps() {
	fmt.Println(btdw.Steps(0.1, 0.4, 4))
	// Output: [0.1 0.2 0.3 0.4]
}

func ExampleGraph_Sweep() {
	ring, _ := btdw.Ring(4)
	grid, _ := ring.Sweep(context.Background(), []float64{0.25, 0.75}, []float64{0, 1})
	fmt.Println(grid)
	// Output:
	// alpha  theta  radius  converges   ipr  top  top_score
	//  0.25      0       1          1  0.25  1     1.666667
	//  0.75      0       1          1  0.25  1            7
	//  0.25      1     0.5          1  0.25  1            2
	//  0.75      1     0.5          0
	// Note: At 1 of the sweep's 4 points, α is at or past the radius, so there are no scores.
}

func ExampleAgainst() {
	usage, _ := btdw.LondonStations().Numbers("usage_2017")
	grid, _ := btdw.London().Sweep(context.Background(), []float64{0.26}, []float64{0, 0.5, 1}, btdw.Against(usage))
	tau, _ := grid.Numbers("tau")
	fmt.Printf("%.3f\n", tau)
	// Output: [0.382 0.384 0.406]
}

func ExampleGraph_Crossovers() {
	ctx, g := context.Background(), btdw.Squid()
	radius, _ := g.Walks(1).Radius(ctx)
	thetas, _ := g.Crossovers(ctx, 0.99*radius, "1", "8")
	fmt.Printf("%.6f\n", thetas)
	// Output: [0.231496]
}
