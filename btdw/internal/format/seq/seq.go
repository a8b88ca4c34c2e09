// Package seq has the functions on slices that package slices lacks.
package seq

import "slices"

// SetOf returns the values among the cells.
func SetOf(cells []string) map[string]bool {
	set := make(map[string]bool, len(cells))
	for _, cell := range cells {
		set[cell] = true
	}
	return set
}

// Count returns the number of items of which f holds.
func Count[T any](list []T, f func(T) bool) (n int) {
	for _, x := range list {
		if f(x) {
			n++
		}
	}
	return n
}

// All reports whether f holds of every item.
func All[T any](list []T, f func(T) bool) bool {
	return !slices.ContainsFunc(list, func(x T) bool { return !f(x) })
}

// Filter returns the items of which f holds, or nil if there are none.
func Filter[T any](list []T, f func(T) bool) (kept []T) {
	for _, x := range list {
		if f(x) {
			kept = append(kept, x)
		}
	}
	return kept
}
