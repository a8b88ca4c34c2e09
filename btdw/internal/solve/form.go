package solve

import (
	"math"

	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// A form is a symmetric bilinear form on the search space (x, w, p).
type form [3][3]float64

func (f *form) set(i, j int, v float64) { f[i][j], f[j][i] = v, v }

func (f *form) at(u, v [3]float64) (total float64) {
	for i := range 3 {
		for j := range 3 {
			total += u[i] * f[i][j] * v[j]
		}
	}
	return total
}

// lowest returns the v that minimises m(v, v) subject to gram(v, v) = 1. It leaves out
// a direction that depends on the earlier ones.
func lowest(m, gram form) [3]float64 {
	var basis [][3]float64
	for k := range 3 {
		var v [3]float64
		v[k] = 1
		for _, q := range basis {
			vec.AddScaled(v[:], -gram.at(v, q), q[:])
		}
		if norm := gram.at(v, v); norm > 1e-10*gram[k][k] {
			vec.Scale(v[:], 1/math.Sqrt(norm), v[:])
			basis = append(basis, v)
		}
	}
	// Jacobi's rotations keep the small components accurate.
	for range 6 {
		for j := range basis {
			for k := range j {
				u, v := basis[k], basis[j]
				if off := m.at(u, v); off != 0 {
					sin, cos := math.Sincos(math.Atan(2*off/(m.at(u, u)-m.at(v, v))) / 2)
					for i := range 3 {
						basis[k][i], basis[j][i] = cos*u[i]+sin*v[i], cos*v[i]-sin*u[i]
					}
				}
			}
		}
	}
	best := [3]float64{1}
	for k, v := range basis {
		if k == 0 || m.at(v, v) < m.at(best, best) {
			best = v
		}
	}
	return best
}
