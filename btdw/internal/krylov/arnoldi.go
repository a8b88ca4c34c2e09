package krylov

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

const (
	// ArnoldiName names the method in results and errors.
	ArnoldiName = "restarted Arnoldi"
	// The basis has between smallestBasis and largestBasis vectors, as many as fit in basisBytes.
	smallestBasis, largestBasis = 8, 24
	basisBytes                  = 1 << 30
)

// Arnoldi finds the rightmost eigenvalue of op, and overwrites the start v with its
// vector. It works on Δ⁻¹·op·Δ, where Δ repeats balance along its diagonal, unless that is nil.
// It stops at a residual of goal, relative to the vector's norm, or once the run has taken until steps.
func Arnoldi(r *blocks.Run, op Operator, v, balance []float64, goal float64, until int) (float64, error) {
	if balance == nil {
		return arnoldi(r, op, v, goal, until)
	}
	rescale := func(dst, src []float64, divide bool) {
		r.Each(blocks.Even(len(balance)), func(b blocks.Block) {
			for base := 0; base < len(dst); base += len(balance) {
				for i := b.Lo; i < b.Hi; i++ {
					if divide {
						dst[base+i] = src[base+i] / balance[i]
					} else {
						dst[base+i] = src[base+i] * balance[i]
					}
				}
			}
		})
	}
	plain := r.Vector(len(v))
	defer r.Release(plain)
	clear(v[len(balance):])
	rescale(v, v, true)
	defer rescale(v, v, false)
	return arnoldi(r, func(dst []float64, scale float64, src []float64) {
		rescale(plain, src, false)
		op(dst, scale, plain)
		rescale(dst, dst, true)
	}, v, goal, until)
}

// FilteredArnoldi is [Arnoldi] for a non-negative op whose Perron root is roughly guess.
//
// It works on (op + σI)⁸, for σ half the guess. A product costs much less than keeping the basis
// orthogonal, and where the other eigenvalues fill a disc, as they do for walks that seldom turn
// back, a longer basis would gain little over plain powers. The shift damps those on the rim.
func FilteredArnoldi(r *blocks.Run, op Operator, v, balance []float64, guess, goal float64, until int) (float64, error) {
	const degree, shift = 8, 1.0 / 3
	g, between := blocks.Even(len(v)), r.Space(len(v))
	defer r.Release(between)
	value, err := Arnoldi(r, func(dst []float64, scale float64, src []float64) {
		for k := range degree {
			to := [2][]float64{between, dst}[k%2] // the degree is even, so the last is dst
			op(to, scale*(1-shift)/guess, src)
			r.Each(g, func(b blocks.Block) { vec.AddScaled(b.Of(to), scale*shift, b.Of(src)) })
			src, scale = to, 1
		}
		r.Steps += degree - 1
	}, v, balance, goal, until)
	return guess * (math.Pow(value, 1.0/degree) - shift) / (1 - shift), err
}

// A subspace is an orthonormal basis V with op·V[:k] = V[:k+1]·H.
type subspace struct {
	r     *blocks.Run
	grid  blocks.Grid
	basis [][]float64
	h     *mat.Dense
	k     int
}

// arnoldi is Arnoldi's method, restarted with the Ritz vectors of the rightmost third of the values.
func arnoldi(r *blocks.Run, op Operator, v []float64, goal float64, until int) (float64, error) {
	size := min(len(v), max(smallestBasis, min(largestBasis, basisBytes/8/len(v))))
	s := &subspace{r: r, grid: blocks.Even(len(v)), basis: [][]float64{v}, h: mat.NewDense(size+1, size, nil)}
	defer func() { r.Release(s.basis[1:]...) }()
	if !r.Normalise(v) {
		return 0, r.Stall(ArnoldiName, math.Inf(1))
	}
	for residual := 1.0; ; {
		closed := s.extend(op)
		if err := r.Tick(residual); err != nil {
			return 0, err
		}
		// The small eigenproblem is worth solving early only where a step costs more.
		full := closed || s.k == size
		if !full && (s.k%3 != 0 || len(v) < 20*s.k*s.k && s.k > 6) {
			continue
		}
		values, vectors := s.ritz()
		if values == nil {
			return 0, r.Stall(ArnoldiName, residual)
		}
		value := real(values[0])
		residual = math.Abs(s.h.At(s.k, s.k-1)*vectors[0][s.k-1]/value) + math.Abs(imag(values[0])/value)
		if residual <= goal {
			s.combine(vectors[:1])
			return value, nil
		}
		if full && (r.Steps >= until || !vec.Finite(residual)) {
			return 0, r.Stall(ArnoldiName, residual)
		}
		if full {
			s.restart(vectors)
		}
	}
}

// extend adds a vector by Gram–Schmidt, twice over, and reports whether the space is invariant.
func (s *subspace) extend(op Operator) (closed bool) {
	if len(s.basis) == s.k+1 {
		s.basis = append(s.basis, s.r.Space(len(s.basis[0])))
	}
	old, w := s.basis[:s.k+1], s.basis[s.k+1]
	op(w, 1, old[s.k])
	// Each pass takes out the components that the pass before has measured, and measures the next.
	components, measured, squares := make([]float64, len(old)), make([]blocks.Sum, len(old)), s.grid.NewSum()
	for j := range measured {
		measured[j] = s.grid.NewSum()
	}
	var norms [3]float64
	for round := range norms {
		s.r.Each(s.grid, func(b blocks.Block) {
			for j := 0; round > 0 && j < len(old); j++ {
				vec.AddScaled(b.Of(w), -components[j], b.Of(old[j]))
			}
			for j := 0; round < 2 && j < len(old); j++ {
				measured[j].Set(b, vec.Dot(b.Of(w), b.Of(old[j])))
			}
			squares.Set(b, vec.Dot(b.Of(w), b.Of(w)))
		})
		for j := 0; round < 2 && j < len(old); j++ {
			components[j] = measured[j].Value()
			s.h.Set(j, s.k, s.h.At(j, s.k)+components[j])
		}
		norms[round] = math.Sqrt(squares.Value())
	}
	s.k++
	if !(norms[2] > 1e-15*norms[0]) {
		return true
	}
	s.h.Set(s.k, s.k-1, norms[2])
	s.r.Scale(w, 1/norms[2])
	return false
}

// ritz returns the eigenvalues of H from the right, and an orthonormal basis that spans the
// vectors of the first third of them, in that order. It returns nil if H is not finite.
func (s *subspace) ritz() (values []complex128, vectors [][]float64) {
	var eigen mat.Eigen
	square := s.h.Slice(0, s.k, 0, s.k)
	if !vec.Finite(mat.Sum(square)) || !eigen.Factorize(square, mat.EigenRight) {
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
		values = append(values, all[j])
		if imag(all[j]) < 0 || len(vectors) > s.k/3 {
			continue
		}
		re, im := make([]float64, s.k), make([]float64, s.k)
		for i := range re {
			re[i], im[i] = real(columns.At(i, j)), imag(columns.At(i, j))
		}
		for _, y := range [][]float64{re, im}[:1+vec.Bit(imag(all[j]) > 0)] {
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
func (s *subspace) combine(qs [][]float64) {
	const strip = 256
	s.r.Each(s.grid, func(b blocks.Block) {
		var out [largestBasis][strip]float64
		for lo := b.Lo; lo < b.Hi; lo += strip {
			hi := min(lo+strip, b.Hi)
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
func (s *subspace) restart(qs [][]float64) {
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
