package btdw

import (
	"cmp"
	"slices"
)

// Components returns the labels in each connected component, ignoring the direction of edges.
// The largest component comes first. Equal ones, and the nodes within each, keep the graph's order.
func (g *Graph) Components() [][]string { return labelGroups(g.names, g.weakComponents()) }

// StrongComponents is like [Graph.Components], but each node of a component can reach every other along the edges' directions.
func (g *Graph) StrongComponents() [][]string {
	component, _ := g.adj.StrongComponents()
	return labelGroups(g.names, groupNodes(component))
}

// LargestComponent returns the subgraph on the first of g's [Graph.Components].
func (g *Graph) LargestComponent() *Graph {
	groups := g.weakComponents()
	if len(groups) <= 1 {
		return g
	}
	return g.induced(groups[0])
}

// weakComponents joins the ends of each arc by union-find.
func (g *Graph) weakComponents() [][]int32 {
	parent := make([]int32, g.NumNodes())
	for i := range parent {
		parent[i] = int32(i)
	}
	root := func(i int32) int32 {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	for i := range parent {
		for _, j := range g.neighbors(i) {
			a, b := root(int32(i)), root(j)
			parent[max(a, b)] = min(a, b)
		}
	}
	for i := range parent {
		parent[i] = root(int32(i))
	}
	return groupNodes(parent)
}

// groupNodes gathers the nodes that have the same number, below len(component), and puts larger groups first.
func groupNodes(component []int32) [][]int32 {
	var groups [][]int32
	place := make([]int32, len(component)) // from 1
	for i, c := range component {
		if place[c] == 0 {
			groups = append(groups, nil)
			place[c] = int32(len(groups))
		}
		groups[place[c]-1] = append(groups[place[c]-1], int32(i))
	}
	slices.SortFunc(groups, func(a, b []int32) int { return cmp.Or(len(b)-len(a), int(a[0]-b[0])) })
	return groups
}
