package csr

import "github.com/walkbook/walkbook/btdw/internal/mem"

// A sorter is a stable radix sort of keys, with optional values, that reuses its space.
type sorter struct {
	keys, spareKeys []uint64
	vals, spareVals []float64
}

// reset copies vals, which may be nil, and returns n keys for the caller to fill.
func (s *sorter) reset(n int, vals []float64) []uint64 {
	s.keys, s.spareKeys = mem.Reuse(s.keys, n), mem.Reuse(s.spareKeys, n)
	s.vals, s.spareVals = append(s.vals[:0], vals...), append(s.spareVals[:0], vals...)
	return s.keys
}

// sort orders the keys, which have at most width bits.
func (s *sorter) sort(width int) ([]uint64, []float64) {
	const widest = 11
	passes := (width + widest - 1) / widest
	for pass := range passes {
		digit := (width + passes - 1) / passes
		shift, mask := uint(pass*digit)&63, (uint64(1)<<digit-1)&(1<<widest-1)
		var next [1 << widest]int
		for _, key := range s.keys {
			next[key>>shift&mask]++
		}
		total := 0
		for d, count := range next[:mask+1] {
			next[d], total = total, total+count
		}
		out, weighted := s.spareKeys, len(s.vals) > 0
		for k, key := range s.keys {
			at := &next[key>>shift&mask]
			out[*at] = key
			if weighted {
				s.spareVals[*at] = s.vals[k]
			}
			*at++
		}
		s.keys, s.spareKeys, s.vals, s.spareVals = s.spareKeys, s.keys, s.spareVals, s.vals
	}
	return s.keys, s.vals
}
