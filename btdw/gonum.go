package btdw

import (
	"cmp"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/simple"
)

// FromGonum copies a gonum graph. It is directed if src is a [graph.Directed], unless [Directed] says otherwise,
// and takes the weights of a [graph.Weighted] only with Weighted(true).
//
// Nodes come in the order of their IDs. Their labels are those given with [Nodes];
// or else their DOTID, if they have that method; or else their IDs.
func FromGonum(src graph.Graph, opts ...Option) (*Graph, error) {
	if src == nil {
		return nil, &ParameterError{Name: "the graph", Value: nil, Want: "a gonum graph"}
	}
	o, err := gatherInCode(opts)
	if err != nil {
		return nil, err
	}
	nodes := graph.NodesOf(src.Nodes())
	slices.SortFunc(nodes, func(a, b graph.Node) int { return cmp.Compare(a.ID(), b.ID()) })
	index := make(map[int64]int, len(nodes))
	own := make([]string, len(nodes))
	for i, node := range nodes {
		index[node.ID()], own[i] = i, strconv.FormatInt(node.ID(), 10)
		if named, ok := node.(interface{ DOTID() string }); ok && named.DOTID() != "" {
			own[i] = named.DOTID()
		}
	}
	if o.nodes == nil {
		o.nodes = own
	}
	names, err := o.labelsFor(len(nodes))
	if err != nil {
		return nil, err
	}
	_, directed := src.(graph.Directed)
	weighted, _ := src.(graph.Weighted)
	return fromArcs(o, names, &directed, !isTrue(o.weighted), func(visit func(i, j int, weight float64)) {
		for i := 0; i < len(nodes) && o.context().Err() == nil; i++ {
			from := nodes[i].ID()
			for next := src.From(from); next.Next(); {
				to, weight := next.Node().ID(), 1.0
				if weighted != nil && to != from {
					weight, _ = weighted.Weight(from, to)
				}
				visit(i, index[to], weight)
			}
		}
	})
}

// Gonum returns a view of g for gonum's graph algorithms, without copying it.
// It is a [graph.Directed] or a [graph.Undirected], as g is.
// Node IDs are positions in Labels, and each node gives its label as its String and its DOTID.
func (g *Graph) Gonum() graph.Weighted {
	if g.IsDirected() {
		return g.GonumDirected()
	}
	return undirectedView{gonumView{g}}
}

// GonumDirected is like [Graph.Gonum], for algorithms such as PageRank that take only directed graphs.
// An undirected edge appears as an arc in each direction.
func (g *Graph) GonumDirected() graph.WeightedDirected {
	return directedView{gonumView{g}, gonumView{g.Reverse()}}
}

type gonumNode struct {
	id    int64
	names labelSet
}

func (n gonumNode) ID() int64      { return n.id }
func (n gonumNode) DOTID() string  { return n.names.At(int(n.id)) }
func (n gonumNode) String() string { return n.DOTID() }

// gonumView is a graph.Weighted.
type gonumView struct{ g *Graph }

func (v gonumView) has(id int64) bool { return id >= 0 && id < int64(v.g.NumNodes()) }

func (v gonumView) Node(id int64) graph.Node {
	if !v.has(id) {
		return nil
	}
	return gonumNode{id, v.g.names}
}

func (v gonumView) Nodes() graph.Nodes {
	return iterator.NewImplicitNodes(0, v.g.NumNodes(), func(id int) graph.Node { return v.Node(int64(id)) })
}

func (v gonumView) From(id int64) graph.Nodes {
	if !v.has(id) {
		return graph.Empty
	}
	row := v.g.neighbors(int(id))
	return iterator.NewImplicitNodes(0, len(row), func(k int) graph.Node { return v.Node(int64(row[k])) })
}

// Weight is 0 from a node to itself, as gonum's path searches expect.
func (v gonumView) Weight(from, to int64) (float64, bool) {
	if !v.has(from) || !v.has(to) {
		return 0, false
	}
	weight := v.g.weight(int(from), int(to))
	return weight, weight != 0 || from == to
}

func (v gonumView) WeightedEdge(from, to int64) graph.WeightedEdge {
	weight, _ := v.Weight(from, to)
	if weight == 0 {
		return nil
	}
	return simple.WeightedEdge{F: v.Node(from), T: v.Node(to), W: weight}
}

func (v gonumView) Edge(from, to int64) graph.Edge { return v.WeightedEdge(from, to) }

func (v gonumView) HasEdgeBetween(x, y int64) bool { return v.Edge(x, y) != nil || v.Edge(y, x) != nil }

type undirectedView struct{ gonumView }

func (v undirectedView) EdgeBetween(x, y int64) graph.Edge { return v.Edge(x, y) }

func (v undirectedView) WeightedEdgeBetween(x, y int64) graph.WeightedEdge {
	return v.WeightedEdge(x, y)
}

type directedView struct {
	gonumView
	reversed gonumView
}

func (v directedView) HasEdgeFromTo(from, to int64) bool { return v.Edge(from, to) != nil }
func (v directedView) To(id int64) graph.Nodes           { return v.reversed.From(id) }
