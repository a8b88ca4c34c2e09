package solve

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw/internal/vec"
)

const (
	arnoldi = "restarted Arnoldi"
	// The basis has between smallestBasis and largestBasis vectors, as many as fit in basisBytes.
	smallestBasis, largestBasis = 8, 24
	basisBytes                  = 1 << 30
)

// balancedArnoldi finds the rightmost eigenvalue of op, and overwrites the start v with its
// vector. It works on Δ⁻¹·op·Δ, where Δ repeats balance along its diagonal, unless that is nil.
func (r *Run) balancedArnoldi(op operator, v, balance []float64, until int) (float64, error) {
	if balance == nil {
		return r.arnoldi(op, v, until)
	}
	rescale := func(dst, src []float64, divide bool) {
		r.each(evenGrid(len(balance)), func(b block) {
			for base := 0; base < len(dst); base += len(balance) {
				for i := b.lo; i < b.hi; i++ {
					if divide {
						dst[base+i] = src[base+i] / balance[i]
					} else {
						dst[base+i] = src[base+i] * balance[i]
					}
				}
			}
		})
	}
	plain := r.vector(len(v))
	defer r.release(plain)
	clear(v[len(balance):])
	rescale(v, v, true)
	defer rescale(v, v, false)
	return r.arnoldi(func(dst []float64, scale float64, src []float64) {
		rescale(plain, src, false)
		op(dst, scale, plain)
		rescale(dst, dst, true)
	}, v, until)
}

// A krylov is an orthonormal basis V with op·V[:k] = V[:k+1]·H.
type krylov struct {
	r     *Run
	grid  grid
	basis [][]float64
	h     *mat.Dense
	k     int
}

// arnoldi is Arnoldi's method, restarted with the Ritz vectors of the rightmost third of the values.
func (r *Run) arnoldi(op operator, v []float64, until int) (float64, error) {
	size := min(len(v), max(smallestBasis, min(largestBasis, basisBytes/8/len(v))))
	s := &krylov{r: r, grid: evenGrid(len(v)), basis: [][]float64{v}, h: mat.NewDense(size+1, size, nil)}
	for range size {
		s.basis = append(s.basis, r.vector(len(v)))
	}
	defer r.release(s.basis[1:]...)
	if err := r.normalise(v); err != nil {
		return 0, r.stall(arnoldi, math.Inf(1))
	}
	for residual := 1.0; ; {
		for closed := false; s.k < size && !closed; {
			closed = s.extend(op)
			if err := r.tick(residual); err != nil {
				return 0, err
			}
		}
		values, vectors := s.ritz()
		if values == nil {
			return 0, r.stall(arnoldi, residual)
		}
		value := real(values[0])
		residual = math.Abs(s.h.At(s.k, s.k-1)*vectors[0][s.k-1]/value) + math.Abs(imag(values[0])/value)
		if residual <= vectorResidual {
			s.combine(vectors[:1])
			return value, nil
		}
		if r.steps >= until || !finite(residual) {
			return 0, r.stall(arnoldi, residual)
		}
		s.restart(vectors)
	}
}

// extend adds a vector by Gram–Schmidt, twice over, and reports whether the space is invariant.
func (s *krylov) extend(op operator) (closed bool) {
	old, w := s.basis[:s.k+1], s.basis[s.k+1]
	op(w, 1, old[s.k])
	var parts sums
	var norms [3]float64
	for round := range norms {
		previous := parts
		parts = s.r.pass(s.grid, func(b block, t *sums) {
			for j := 0; round > 0 && j < len(old); j++ {
				vec.AddScaled(b.of(w), -previous.add[j], b.of(old[j]))
			}
			for j := 0; round < 2 && j < len(old); j++ {
				t.add[j] = vec.Dot(b.of(w), b.of(old[j]))
			}
			t.add[len(old)] = vec.Dot(b.of(w), b.of(w))
		})
		for j := range old {
			s.h.Set(j, s.k, s.h.At(j, s.k)+parts.add[j])
		}
		norms[round] = math.Sqrt(parts.add[len(old)])
	}
	s.k++
	if !(norms[2] > 1e-15*norms[0]) {
		return true
	}
	s.h.Set(s.k, s.k-1, norms[2])
	s.r.scale(w, 1/norms[2])
	return false
}

// ritz returns the eigenvalues of H from the right, and an orthonormal basis that spans the
// vectors of the first third of them, in that order. It returns nil if H is not finite.
func (s *krylov) ritz() (values []complex128, vectors [][]float64) {
	var eigen mat.Eigen
	square := s.h.Slice(0, s.k, 0, s.k)
	if !finite(mat.Sum(square)) || !eigen.Factorize(square, mat.EigenRight) {
		return nil, nil
	}
	var columns mat.CDense
	eigen.VectorsTo(&columns)
	all, order := eigen.Values(nil), make([]int, s.k)
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(real(all[b]), real(all[a])) })
	for _, j := range order {
		if values = append(values, all[j]); imag(all[j]) < 0 || len(vectors) > s.k/3 {
			continue
		}
		re, im := make([]float64, s.k), make([]float64, s.k)
		for i := range re {
			re[i], im[i] = real(columns.At(i, j)), imag(columns.At(i, j))
		}
		for _, y := range [][]float64{re, im}[:1+btoi(imag(all[j]) > 0)] {
			for range 2 {
				for _, q := range vectors {
					vec.AddScaled(y, -vec.Dot(y, q), q)
				}
				vec.Scale(y, 1/math.Sqrt(vec.Dot(y, y)), y)
			}
			vectors = append(vectors, y)
		}
	}
	return values, vectors
}

// combine replaces the first vectors of the basis by V·q, for each q.
func (s *krylov) combine(qs [][]float64) {
	const strip = 256
	s.r.each(s.grid, func(b block) {
		var out [largestBasis][strip]float64
		for lo := b.lo; lo < b.hi; lo += strip {
			hi := min(lo+strip, b.hi)
			for c, q := range qs {
				clear(out[c][:])
				for j, weight := range q {
					vec.AddScaled(out[c][:hi-lo], weight, s.basis[j][lo:hi])
				}
			}
			for c := range qs {
				copy(s.basis[c][lo:hi], out[c][:])
			}
		}
	})
}

// restart shrinks the basis to the span of qs. If that is not invariant under H, as happens
// when Ritz vectors are nearly parallel, it starts afresh from the first.
func (s *krylov) restart(qs [][]float64) {
	k, keep := s.k, len(qs)
	q := mat.NewDense(k, keep, nil)
	for c, column := range qs {
		q.SetCol(c, column)
	}
	var image, projected, inside mat.Dense
	image.Mul(s.h.Slice(0, k, 0, k), q)
	projected.Mul(q.T(), &image)
	inside.Mul(q, &projected)
	inside.Sub(&inside, &image)
	last, size := s.h.At(k, k-1), mat.Norm(s.h, 2)
	s.h.Zero()
	if keep >= k || last == 0 || !(mat.Norm(&inside, 2) <= 1e-13*size) {
		s.combine(qs[:1])
		s.k = 0
		return
	}
	s.combine(qs)
	s.basis[keep], s.basis[k], s.k = s.basis[k], s.basis[keep], keep
	s.h.Slice(0, keep, 0, keep).(*mat.Dense).Copy(&projected)
	for c, column := range qs {
		s.h.Set(keep, c, last*column[k-1])
	}
}
