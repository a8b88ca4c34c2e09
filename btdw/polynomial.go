package btdw

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// A Polynomial in θ is an exact walk count: the coefficient of θᵐ counts the walks with m backtracks.
// The zero value is 0.
type Polynomial struct {
	coefficients []big.Int // the last is not zero; never changed once the polynomial is handed out
}

// Coefficients returns copies of the coefficients of 1, θ, θ², …, up to the last that is not zero.
func (p Polynomial) Coefficients() []*big.Int {
	copies := make([]*big.Int, len(p.coefficients))
	for m := range copies {
		copies[m] = new(big.Int).Set(&p.coefficients[m])
	}
	return copies
}

// At evaluates p. The result is infinite only if the value itself is too large for a float64.
func (p Polynomial) At(theta float64) float64 {
	if math.IsNaN(theta) || math.IsInf(theta, 0) {
		return math.NaN()
	}
	sum, x := new(big.Float).SetPrec(128), big.NewFloat(theta)
	for m := len(p.coefficients) - 1; m >= 0; m-- {
		sum.Add(sum.Mul(sum, x), new(big.Float).SetInt(&p.coefficients[m]))
	}
	value, _ := sum.Float64()
	return value
}

var superscripts = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")

// String returns p as in "1 + 2θ + θ²".
func (p Polynomial) String() string {
	return p.format("θ", func(m int) string { return superscripts.Replace(strconv.Itoa(m)) })
}

// LaTeX returns p as in `1 + 2\theta + \theta^{2}`.
func (p Polynomial) LaTeX() string {
	return p.format(`\theta`, func(m int) string { return fmt.Sprintf("^{%d}", m) })
}

func (p Polynomial) format(theta string, power func(m int) string) string {
	var terms []string
	for m := range p.coefficients {
		term := p.coefficients[m].String()
		if term == "0" {
			continue
		}
		if m > 0 && term == "1" {
			term = ""
		}
		if m > 0 {
			term += theta
		}
		if m > 1 {
			term += power(m)
		}
		terms = append(terms, term)
	}
	if terms == nil {
		return "0"
	}
	return strings.Join(terms, " + ")
}

// add adds factor·θˢʰⁱᶠᵗ·q to p, in place.
func (p *Polynomial) add(q Polynomial, factor int64, shift int) {
	if more := len(q.coefficients) + shift - len(p.coefficients); more > 0 {
		p.coefficients = append(p.coefficients, make([]big.Int, more)...)
	}
	var term big.Int
	for m := range q.coefficients {
		switch c, d := &p.coefficients[m+shift], &q.coefficients[m]; factor {
		case 1:
			c.Add(c, d)
		case -1:
			c.Sub(c, d)
		default:
			c.Add(c, term.Mul(d, big.NewInt(factor)))
		}
	}
	for n := len(p.coefficients); n > 0 && p.coefficients[n-1].Sign() == 0; n-- {
		p.coefficients = p.coefficients[:n-1]
	}
}

// bytes estimates the memory that p takes.
func (p Polynomial) bytes() int {
	size := 80 + 32*cap(p.coefficients)
	for m := range p.coefficients {
		size += 8 * cap(p.coefficients[m].Bits())
	}
	return size
}

// The limits of exact counting.
const (
	maxExactLength = 2000
	maxExactMiB    = 512
	maxExactNodes  = 1000 // for the whole matrix
)

// Polynomial returns the entry of q_k for the walks from one node to another, exactly, for every θ at once.
// It visits only the nodes within k steps. Weights must be whole numbers.
// A k past 2,000, or counts that need over 512 MiB, give a [*SizeError].
func (g *Graph) Polynomial(ctx context.Context, k int, from, to string) (Polynomial, error) {
	ends, err := g.find(ctx, from, to)
	if err != nil {
		return Polynomial{}, err
	}
	row, err := g.exactRow(ctx, k, ends[0])
	return row[ends[1]], err
}

// Polynomials returns the whole of q_k, as in [Graph.Polynomial], for at most 1,000 nodes.
func (g *Graph) Polynomials(ctx context.Context, k int) (PolynomialMatrix, error) {
	n := g.NumNodes()
	if n > maxExactNodes {
		return nil, &SizeError{What: "the number of nodes for a matrix of polynomials", Size: n, Limit: maxExactNodes,
			Advice: "Polynomial gives one entry on a graph of any size"}
	}
	matrix, size := make(PolynomialMatrix, n), 0
	for i := range matrix {
		row, err := g.exactRow(WithProgress(ctx, nil), k, int32(i))
		if err != nil {
			return nil, err
		}
		matrix[i] = make([]Polynomial, n)
		for j, p := range row {
			matrix[i][j] = p
			size += p.bytes()
		}
		if err := checkExactSize(size); err != nil {
			return nil, err
		}
		report(ctx, Progress{Task: "exact counts", Done: i + 1, Total: n})
	}
	return matrix, nil
}

func checkExactSize(bytes int) error {
	if mib := bytes >> 20; mib > maxExactMiB {
		return &SizeError{What: "the memory for exact counts, in MiB,", Size: mib, Limit: maxExactMiB,
			Advice: "take a smaller k, or fix θ and use Walks.Count"}
	}
	return nil
}

// exactRow returns the entries that are not zero in row start of q_k.
// With y_ij the count of walks that end with the arc i→j, and x_j = Σ_i y_ij, one more step is
//
//	y′_jl = a_jl (x_j − y_lj + θ y_lj).
func (g *Graph) exactRow(ctx context.Context, k int, start int32) (map[int32]Polynomial, error) {
	if err := atLeast("k", k, 0); err != nil {
		return nil, err
	}
	if k > maxExactLength {
		return nil, &SizeError{What: "k", Size: k, Limit: maxExactLength, Advice: "fix θ and use Walks.Count"}
	}
	x := map[int32]Polynomial{start: {[]big.Int{*big.NewInt(1)}}}
	var y map[[2]int32]Polynomial
	for step := range k {
		nextX, nextY, size := map[int32]Polynomial{}, map[[2]int32]Polynomial{}, 0
		for j, arrived := range x {
			for at, l := range g.neighbors(int(j)) {
				weight := g.adj.Value(g.adj.Ptr[j] + at)
				if weight != math.Trunc(weight) || weight > 1<<53 {
					return nil, &ParameterError{Name: fmt.Sprintf("the weight from %q to %q", g.Label(int(j)), g.Label(int(l))), Value: weight,
						Want: "a whole number below 2⁵³ for an exact count; Walks.Count takes any weights"}
				}
				var p Polynomial
				p.add(arrived, int64(weight), 0)
				back := y[[2]int32{l, j}]
				p.add(back, -int64(weight), 0)
				p.add(back, int64(weight), 1)
				sum := nextX[l]
				sum.add(p, 1, 0)
				nextX[l], nextY[[2]int32{j, l}] = sum, p
				size += p.bytes()
				if err := cmp.Or(ctx.Err(), checkExactSize(size)); err != nil {
					return nil, err
				}
			}
		}
		x, y = nextX, nextY
		report(ctx, Progress{Task: "exact counts", Done: step + 1, Total: k})
	}
	return x, nil
}

// A PolynomialMatrix holds q_k exactly. Entry [i][j] counts the walks from node i to node j, in the order of Labels.
type PolynomialMatrix [][]Polynomial

// String lays out the entries in aligned columns.
func (m PolynomialMatrix) String() string {
	var t Table
	for j := range m {
		column := Column{text: make([]string, len(m))}
		for i, row := range m {
			if j < len(row) {
				column.text[i] = row[j].String()
			}
		}
		t.columns = append(t.columns, column)
	}
	_, body, _ := strings.Cut(t.String(), "\n") // the header is blank
	return body
}
