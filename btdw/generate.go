package btdw

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
)

// maxGenerated limits the nodes, and the edges, of a generated graph. It takes about 4 GB to build.
const maxGenerated = 200_000_000

// A shape describes a graph to generate.
type shape struct {
	nodes, edges float64 // about; as floats, which cannot wrap round
	mayDirect    bool
	// each gives the edges, by nodes counted from 0, until add returns false.
	each func(ctx context.Context, directed bool, add func(i, j int) bool)
}

func generate(s shape, opts []Option) (*Graph, error) {
	o, err := gatherInCode(opts)
	if err != nil {
		return nil, err
	}
	switch size := max(s.nodes, s.edges); {
	case size > maxGenerated:
		return nil, &SizeError{What: "the number of nodes or edges to generate", Size: int(min(size, 1e18)), Limit: maxGenerated}
	case isTrue(o.directed) && !s.mayDirect:
		return nil, &ParameterError{Name: "Directed", Value: true, Want: "false, as only Path, Ring, ErdosRenyi and BlockModel have a directed form"}
	}
	names, err := o.labelsFor(int(s.nodes))
	if err != nil {
		return nil, err
	}
	ctx := o.context()
	list := newEdgeList(names, isTrue(o.directed), isTrue(o.weighted))
	list.from, list.to = make([]int32, 0, int(s.edges)), make([]int32, 0, int(s.edges))
	s.each(ctx, list.directed, func(i, j int) bool {
		list.add(i, j, 1)
		if len(list.from)%pollEvery != 0 {
			return true
		}
		report(ctx, Progress{Task: "generating", Done: len(list.from), Total: int(s.edges)})
		return ctx.Err() == nil
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return newGraph(ctx, list)
}

func atLeast(name string, value, least int) error {
	if value < least {
		return &ParameterError{Name: name, Value: value, Want: fmt.Sprintf("%d or more", least)}
	}
	return nil
}

// chain is the shape whose edges join each of the first few of n nodes to the next.
func chain(n, edges int) shape {
	return shape{nodes: float64(n), edges: float64(edges), mayDirect: true, each: func(_ context.Context, _ bool, add func(i, j int) bool) {
		for i := 0; i < edges && add(i, (i+1)%n); {
			i++
		}
	}}
}

// Path returns the path 1 – 2 – … – n. With Directed(true) its edges point forward.
func Path(n int, opts ...Option) (*Graph, error) {
	if err := atLeast("n", n, 0); err != nil {
		return nil, err
	}
	return generate(chain(n, max(0, n-1)), opts)
}

// Ring returns the cycle 1 – 2 – … – n – 1, for n ≥ 3. With Directed(true) its edges point forward.
func Ring(n int, opts ...Option) (*Graph, error) {
	if err := atLeast("n", n, 3); err != nil {
		return nil, err
	}
	return generate(chain(n, n), opts)
}

// Star returns the hub 1 joined to the leaves 2…m+1. Its radius is 1/√(θ(θ + m − 1)).
func Star(m int, opts ...Option) (*Graph, error) {
	if err := atLeast("m", m, 0); err != nil {
		return nil, err
	}
	return generate(shape{nodes: float64(m) + 1, edges: float64(m), each: func(_ context.Context, _ bool, add func(i, j int) bool) {
		for leaf := 1; leaf <= m && add(0, leaf); {
			leaf++
		}
	}}, opts)
}

// Grid returns a rectangular lattice, with its nodes numbered from 1, row by row.
func Grid(rows, columns int, opts ...Option) (*Graph, error) {
	if err := cmp.Or(atLeast("rows", rows, 1), atLeast("columns", columns, 1)); err != nil {
		return nil, err
	}
	r, c := float64(rows), float64(columns)
	return generate(shape{nodes: r * c, edges: 2*r*c - r - c, each: func(_ context.Context, _ bool, add func(i, j int) bool) {
		for i := range rows * columns {
			if (i+1)%columns != 0 && !add(i, i+1) || i+columns < rows*columns && !add(i, i+columns) {
				return
			}
		}
	}}, opts)
}

// Complete returns the graph on 1…n with an edge between every two nodes.
func Complete(n int, opts ...Option) (*Graph, error) {
	if err := atLeast("n", n, 0); err != nil {
		return nil, err
	}
	return generate(shape{nodes: float64(n), edges: float64(n) * float64(n-1) / 2, each: func(_ context.Context, _ bool, add func(i, j int) bool) {
		eachPair(n, add)
	}}, opts)
}

func eachPair(n int, visit func(i, j int) bool) {
	for i := range n {
		for j := range i {
			if !visit(j, i) {
				return
			}
		}
	}
}

func newRandom(seed int64) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0x62746477)) }

// ErdosRenyi returns G(n, p), in which each pair of nodes is an edge with probability p.
// With Directed(true), each ordered pair is. It takes time in proportion to the nodes and edges.
// The same seed gives the same graph.
func ErdosRenyi(n int, p float64, seed int64, opts ...Option) (*Graph, error) {
	if err := atLeast("n", n, 0); err != nil {
		return nil, err
	}
	if !(p >= 0 && p <= 1) {
		return nil, &ParameterError{Name: "p", Value: p, Want: "a probability in [0, 1]"}
	}
	pairs := min(n, maxGenerated) * (min(n, maxGenerated) - 1) // a larger n is refused below
	if !isTrue(gather(opts).directed) {
		pairs /= 2
	}
	return generate(shape{nodes: float64(n), edges: p * float64(pairs), mayDirect: true, each: func(_ context.Context, directed bool, add func(i, j int) bool) {
		rowLength := func(i int) int {
			if directed {
				return n - 1
			}
			return i
		}
		i, rowStart := 0, 0
		for pair := range successes(newRandom(seed), pairs, p) {
			for ; pair >= rowStart+rowLength(i); i++ {
				rowStart += rowLength(i)
			}
			j := pair - rowStart
			if j >= i {
				j++
			}
			if !add(i, j) {
				return
			}
		}
	}}, opts)
}

// PreferentialAttachment returns a Barabási–Albert graph with m(n − m) edges. From a star with m leaves,
// each further node joins m different earlier nodes, chosen in proportion to their degrees.
// The same seed gives the same graph.
func PreferentialAttachment(n, m int, seed int64, opts ...Option) (*Graph, error) {
	if m < 1 || m >= n {
		return nil, &ParameterError{Name: "m", Value: m, Want: fmt.Sprintf("at least 1, and less than n = %d", n)}
	}
	return generate(shape{nodes: float64(n), edges: float64(m) * float64(n-m), each: func(_ context.Context, _ bool, add func(i, j int) bool) {
		random := newRandom(seed)
		ends := make([]int32, 0, 2*m*(n-m)) // each node, once for each of its edges
		chosenBy := make([]int32, n)
		for i := 1; i < n; i++ {
			for earlier := len(ends); len(ends) == earlier || i > m && len(ends) < earlier+2*m; {
				var j int32
				if i > m {
					j = ends[random.IntN(earlier)]
				}
				if chosenBy[j] == int32(i) {
					continue
				}
				chosenBy[j], ends = int32(i), append(ends, int32(i), j)
				if !add(i, int(j)) {
					return
				}
			}
		}
	}}, opts)
}

// RandomRegular returns a random graph in which each of n nodes has d neighbours. Its radius is 1/(d − 1 + θ).
// The product n·d must be even. The same seed gives the same graph.
// The graphs are close to uniformly distributed when d is much smaller than n, but not exactly so.
func RandomRegular(n, d int, seed int64, opts ...Option) (*Graph, error) {
	if d < 0 || d >= n || n%2 == 1 && d%2 == 1 {
		return nil, &ParameterError{Name: "d", Value: d, Want: fmt.Sprintf("a degree from 0 to n − 1 = %d for which n·d is even", n-1)}
	}
	return generate(shape{nodes: float64(n), edges: float64(n) * float64(d) / 2, each: func(ctx context.Context, _ bool, add func(i, j int) bool) {
		// Pairing gets stuck on a dense graph, whose complement is sparse and regular too.
		dense := 2*d > n
		if dense {
			d = n - 1 - d
		}
		random := newRandom(seed)
		var edges map[[2]int32]bool
		for edges == nil && ctx.Err() == nil {
			edges = pairStubs(ctx, n, d, random)
		}
		if dense {
			eachPair(n, func(i, j int) bool { return edges[[2]int32{int32(i), int32(j)}] || add(i, j) })
			return
		}
		for e := range edges { // in any order, as a graph sorts its edges
			if !add(int(e[0]), int(e[1])) {
				return
			}
		}
	}}, opts)
}

// pairStubs gives each node d stubs and joins random pairs of them, refusing loops and repeats, after Steger and Wormald.
// It returns nil if it gets stuck.
func pairStubs(ctx context.Context, n, d int, random *rand.Rand) map[[2]int32]bool {
	stubs := make([]int32, 0, n*d)
	for i := range int32(n) {
		if i%pollEvery == 0 && ctx.Err() != nil {
			return nil
		}
		for range d {
			stubs = append(stubs, i)
		}
	}
	edges := map[[2]int32]bool{}
	for refusals := 0; len(stubs) > 0; {
		if refusals > 100+10*len(stubs) || len(edges)%pollEvery == 0 && ctx.Err() != nil {
			return nil
		}
		last := len(stubs) - 1
		for _, place := range []int{last, last - 1} {
			k := random.IntN(place + 1)
			stubs[k], stubs[place] = stubs[place], stubs[k]
		}
		e := [2]int32{min(stubs[last], stubs[last-1]), max(stubs[last], stubs[last-1])}
		if e[0] == e[1] || edges[e] {
			refusals++
			continue
		}
		edges[e], stubs, refusals = true, stubs[:last-1], 0
	}
	return edges
}
