package generic

import (
	"cmp"
	"iter"
	"math"
	"sort"

	"github.com/walkbook/walkbook/stdlib/internal/native"
)

// Comparing and searching.

// order is cmp.Compare: NaN comes first, and equals itself.
func order[E cmp.Ordered](a, b E) int {
	switch {
	case a < b, a != a && b == b: //nolint:staticcheck // a != a finds NaN
		return -1
	case a > b, a == a && b != b: //nolint:staticcheck
		return 1
	}
	return 0
}

func Slices_Equal[S ~[]E, E comparable](s1, s2 S) bool {
	same := len(s1) == len(s2)
	for i := 0; same && i < len(s1); i++ {
		same = s1[i] == s2[i]
	}
	return same
}

func Slices_EqualFunc[S1 ~[]E1, S2 ~[]E2, E1, E2 any](s1 S1, s2 S2, eq func(E1, E2) bool) bool {
	same := len(s1) == len(s2)
	for i := 0; same && i < len(s1); i++ {
		same = eq(s1[i], s2[i])
	}
	return same
}

func Slices_Compare[S ~[]E, E cmp.Ordered](s1, s2 S) int { return Slices_CompareFunc(s1, s2, order[E]) }

func Slices_CompareFunc[S1 ~[]E1, S2 ~[]E2, E1, E2 any](s1 S1, s2 S2, cmp func(E1, E2) int) int {
	for i := range min(len(s1), len(s2)) {
		if sign := cmp(s1[i], s2[i]); sign != 0 {
			return sign
		}
	}
	return order(len(s1), len(s2))
}

func Slices_Index[S ~[]E, E comparable](s S, v E) int {
	for i := 0; i < len(s); i++ {
		if v == s[i] {
			return i
		}
	}
	return -1
}

func Slices_IndexFunc[S ~[]E, E any](s S, f func(E) bool) int {
	for i := 0; i < len(s); i++ {
		if f(s[i]) {
			return i
		}
	}
	return -1
}

func Slices_Contains[S ~[]E, E comparable](s S, v E) bool { return Slices_Index(s, v) != -1 }

func Slices_ContainsFunc[S ~[]E, E any](s S, f func(E) bool) bool {
	return Slices_IndexFunc(s, f) != -1
}

func Slices_BinarySearch[S ~[]E, E cmp.Ordered](x S, target E) (int, bool) {
	return Slices_BinarySearchFunc(x, target, order[E])
}

func Slices_BinarySearchFunc[S ~[]E, E, T any](x S, target T, cmp func(E, T) int) (int, bool) {
	at := sort.Search(len(x), func(i int) bool { return cmp(x[i], target) >= 0 })
	return at, at < len(x) && cmp(x[at], target) == 0
}

// head returns the first element for the function called name, which needs one.
func head[E any](name string, x []E) E {
	if len(x) == 0 {
		panic("slices." + name + ": empty list")
	}
	return x[0]
}

func Slices_Min[S ~[]E, E cmp.Ordered](x S) E {
	least := head("Min", []E(x))
	for _, e := range x[1:] {
		least = min(least, e)
	}
	return least
}

func Slices_Max[S ~[]E, E cmp.Ordered](x S) E {
	most := head("Max", []E(x))
	for _, e := range x[1:] {
		most = max(most, e)
	}
	return most
}

func Slices_MinFunc[S ~[]E, E any](x S, cmp func(a, b E) int) E {
	least := head("MinFunc", []E(x))
	for _, e := range x[1:] {
		if cmp(e, least) < 0 {
			least = e
		}
	}
	return least
}

func Slices_MaxFunc[S ~[]E, E any](x S, cmp func(a, b E) int) E {
	most := head("MaxFunc", []E(x))
	for _, e := range x[1:] {
		if cmp(e, most) > 0 {
			most = e
		}
	}
	return most
}

// Sorting. Package sort makes the same comparisons and swaps as package slices.

func Slices_Sort[S ~[]E, E cmp.Ordered](x S) { native.Sort(x) }

func Slices_SortFunc[S ~[]E, E any](x S, cmp func(a, b E) int) {
	native.SortFunc(x, cmp, func(i, j int) bool { return cmp(x[i], x[j]) < 0 }, false)
}

func Slices_SortStableFunc[S ~[]E, E any](x S, cmp func(a, b E) int) {
	native.SortFunc(x, cmp, func(i, j int) bool { return cmp(x[i], x[j]) < 0 }, true)
}

func Slices_IsSorted[S ~[]E, E cmp.Ordered](x S) bool { return Slices_IsSortedFunc(x, order[E]) }

func Slices_IsSortedFunc[S ~[]E, E any](x S, cmp func(a, b E) int) bool {
	return sort.SliceIsSorted(x, func(i, j int) bool { return cmp(x[i], x[j]) < 0 })
}

func Slices_Reverse[S ~[]E, E any](s S) { native.Reverse(s) }

// Editing.

// shorten clears all but the first n elements, and returns those.
func shorten[S ~[]E, E any](s S, n int) S {
	clear(s[n:])
	return s[:n]
}

// splice puts v in the place of s[i:j], within s if there is room. v may overlap s.
func splice[S ~[]E, E any](s S, i, j int, v []E) S {
	if j == len(s) && i+len(v) >= len(s) {
		return append(s[:i], v...)
	}
	rest := make([]E, len(v)+len(s)-j)
	copy(rest[copy(rest, v):], s[j:])
	spliced := append(s[:i], rest...)
	if len(spliced) < len(s) {
		return shorten(s, len(spliced))
	}
	return spliced
}

func Slices_Insert[S ~[]E, E any](s S, i int, v ...E) S {
	if tail := s[i:]; len(v) > 0 {
		return splice(s, i, len(s)-len(tail), v)
	}
	return s
}

func Slices_Replace[S ~[]E, E any](s S, i, j int, v ...E) S {
	if len(s[i:j]) == 0 {
		return Slices_Insert(s, i, v...)
	}
	tail := s[j:]
	return splice(s, i, len(s)-len(tail), v)
}

func Slices_Delete[S ~[]E, E any](s S, i, j int) S {
	if len(s[i:j:len(s)]) == 0 {
		return s
	}
	return shorten(s, i+copy(s[i:], s[j:]))
}

func Slices_DeleteFunc[S ~[]E, E any](s S, del func(E) bool) S {
	kept := 0
	for i, e := range s {
		if !del(e) {
			if kept < i {
				s[kept] = e
			}
			kept++
		}
	}
	return shorten(s, kept)
}

func Slices_Compact[S ~[]E, E comparable](s S) S {
	return Slices_CompactFunc(s, func(a, b E) bool { return a == b })
}

func Slices_CompactFunc[S ~[]E, E any](s S, eq func(E, E) bool) S {
	kept := min(1, len(s))
	for i := 1; i < len(s); i++ {
		if !eq(s[i], s[i-1]) {
			if kept < i {
				s[kept] = s[i]
			}
			kept++
		}
	}
	return shorten(s, kept)
}

func Slices_Clip[S ~[]E, E any](s S) S {
	n := len(s)
	return s[:n:n]
}

func Slices_Clone[S ~[]E, E any](s S) S {
	var clone S
	if s != nil {
		clone = append(make(S, 0), s...)
	}
	return clone
}

func Slices_Grow[S ~[]E, E any](s S, n int) S {
	if n < 0 {
		panic("cannot be negative")
	}
	spare := cap(s) - len(s)
	if n <= spare {
		return s
	}
	grown := append(s[:cap(s)], make(S, n-spare)...)
	return grown[:len(s)]
}

func Slices_Concat[S ~[]E, E any](slices ...S) S {
	total := 0
	for _, part := range slices {
		if len(part) > math.MaxInt-total {
			panic("len out of range")
		}
		total += len(part)
	}
	all := Slices_Grow(S(nil), total)
	for _, part := range slices {
		all = append(all, part...)
	}
	return all
}

func Slices_Repeat[S ~[]E, E any](x S, count int) S {
	switch {
	case count < 0:
		panic("cannot be negative")
	case count > 0 && len(x) > math.MaxInt/count:
		panic("the result of (len(x) * count) overflows")
	}
	all := make(S, len(x)*count)
	for filled := copy(all, x); filled < len(all); {
		filled += copy(all[filled:], all[:filled])
	}
	return all
}

// Iterators.

func Slices_All[Slice ~[]E, E any](s Slice) iter.Seq2[int, E] {
	return func(yield func(int, E) bool) {
		for i := 0; i < len(s) && yield(i, s[i]); {
			i++
		}
	}
}

func Slices_Backward[Slice ~[]E, E any](s Slice) iter.Seq2[int, E] {
	return func(yield func(int, E) bool) {
		for i := len(s) - 1; i >= 0 && yield(i, s[i]); {
			i--
		}
	}
}

func Slices_Values[Slice ~[]E, E any](s Slice) iter.Seq[E] {
	return func(yield func(E) bool) {
		for i := 0; i < len(s) && yield(s[i]); {
			i++
		}
	}
}

func Slices_Chunk[Slice ~[]E, E any](s Slice, n int) iter.Seq[Slice] {
	if n < 1 {
		panic("cannot be less than 1")
	}
	return func(yield func(Slice) bool) {
		for rest := s; len(rest) > 0; {
			size := min(n, len(rest))
			if !yield(rest[:size:size]) {
				break
			}
			rest = rest[size:]
		}
	}
}

func Slices_AppendSeq[Slice ~[]E, E any](s Slice, seq iter.Seq[E]) Slice {
	for e := range seq {
		s = append(s, e)
	}
	return s
}

func Slices_Collect[E any](seq iter.Seq[E]) []E { return Slices_AppendSeq[[]E](nil, seq) }

func Slices_Sorted[E cmp.Ordered](seq iter.Seq[E]) []E {
	all := Slices_Collect(seq)
	native.Sort(all)
	return all
}

func Slices_SortedFunc[E any](seq iter.Seq[E], cmp func(E, E) int) []E {
	all := Slices_Collect(seq)
	Slices_SortFunc(all, cmp)
	return all
}

func Slices_SortedStableFunc[E any](seq iter.Seq[E], cmp func(E, E) int) []E {
	all := Slices_Collect(seq)
	Slices_SortStableFunc(all, cmp)
	return all
}
