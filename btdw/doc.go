// Package btdw ranks the nodes of a network by backtrack-downweighted walks, after
// Arrigo, Higham and Noferini, "A Theory for Backtrack-Downweighted Walks".
//
// A walk backtracks when it returns at once to the node it has just left. Each
// backtrack multiplies the walk's weight by θ in [0, 1], so θ = 1 counts ordinary
// walks and θ = 0 nonbacktracking ones. The matrix q_k holds the total weight of
// the walks of length k between each pair of nodes, and every centrality here is
// a series in the q_k:
//
//	g, err := btdw.Load("edges.csv")
//	scores, err := g.Walks(0.5).Katz(ctx, 0.9, btdw.OfRadius())
//
// The usual measures, such as [Graph.Betweenness] and [Graph.Communities], are here to compare
// with, and [SideBySide] puts scores in a [Table] that can be merged, grouped and correlated.
//
// Graphs are immutable and safe to share between goroutines. Long calls stop when
// their context is done, and report to the function given to [WithProgress].
// Input that has no answer gets one of this package's error types, never a number.
package btdw
