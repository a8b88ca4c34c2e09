// Package generic holds bodies for the standard library's generic functions. A binary has only the
// instances that it was compiled with, so for a cell's own types the interpreter runs these instead.
//
// Slices_Sort stands for slices.Sort, and so on. Each has the signature of the original and all of its
// behaviour that a caller can see: panics, NaNs, nil results, capacities, cleared tails and the order
// of callbacks. Each file is interpreted alone, so none may use another, or an outside generic function.
// The package is compiled only for its tests, which compare it with the originals.
package generic
