package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw"
)

// A measure is a value of --measure. It has either scores or table.
type measure struct {
	name, about string
	flags       string // that apply to it, among those that do not always
	scores      func(ctx context.Context, s subject) (*btdw.Scores, error)
	table       func(ctx context.Context, s subject) (heading string, t *btdw.Table, err error)
	// resolvent says that α must be within the radius, from which its default then comes.
	resolvent bool
	whole     bool // its table makes no sense in part, so has no default --top
}

// A subject is one graph, with the flags that say how to measure it.
type subject struct {
	*rankFlags
	asRead *btdw.Graph
	graph  *btdw.Graph // reversed if --arriving is given
	walks  *btdw.Walks // of graph
}

const (
	walkFlags = "theta alpha of-radius arriving "
	pathFlags = "inverse-lengths weights-as-lengths "
)

var measures = []measure{
	{name: "katz", about: "walks of every length, each step costing α", flags: walkFlags + "log-scale seed-node", resolvent: true,
		scores: func(ctx context.Context, s subject) (*btdw.Scores, error) {
			return s.walks.Katz(ctx, s.alpha, s.opts...)
		}},
	{name: "exp", about: "the same, with long walks fading faster", flags: walkFlags + "log-scale seed-node",
		scores: func(ctx context.Context, s subject) (*btdw.Scores, error) {
			return s.walks.Exp(ctx, s.alpha, s.opts...)
		}},
	{name: "subgraph", about: "closed walks", flags: walkFlags + "log-scale",
		scores: func(ctx context.Context, s subject) (*btdw.Scores, error) {
			return s.walks.Subgraph(ctx, s.alpha, s.opts...)
		}},
	{name: "eigenvector", about: "the limit of katz at the radius", flags: "theta arriving",
		scores: func(ctx context.Context, s subject) (*btdw.Scores, error) { return s.walks.Eigenvector(ctx) }},
	{name: "walks", about: "walks of one --length", flags: "theta length log-scale arriving seed-node",
		scores: func(ctx context.Context, s subject) (*btdw.Scores, error) {
			return s.walks.Totals(ctx, s.length, s.opts...)
		}},
	{name: "pagerank", about: "a random surfer's share of time; it always counts arrivals", flags: "theta damping log-scale arriving seed-node",
		scores: func(ctx context.Context, s subject) (*btdw.Scores, error) {
			return s.asRead.Walks(s.theta).PageRank(ctx, s.damping, s.opts...)
		}},
	{name: "mean-length", about: "the mean length of the walks behind katz", flags: walkFlags + "seed-node", resolvent: true,
		scores: func(ctx context.Context, s subject) (*btdw.Scores, error) {
			return s.walks.MeanLength(ctx, s.alpha, s.opts...)
		}},
	{name: "mean-backtracks", about: "their mean number of backtracks", flags: walkFlags + "seed-node", resolvent: true,
		scores: func(ctx context.Context, s subject) (*btdw.Scores, error) {
			return s.walks.MeanBacktracks(ctx, s.alpha, s.opts...)
		}},
	{name: "edge-shares", about: "the edges, by their share of those walks", flags: walkFlags + "seed-node", resolvent: true, table: edgeShares},
	{name: "katz-by-length", about: "the katz score of one --node, by length up to --length", flags: walkFlags + "seed-node node length", resolvent: true, whole: true,
		table: func(ctx context.Context, s subject) (string, *btdw.Table, error) {
			t, err := s.walks.KatzByLength(ctx, s.alpha, s.node, s.length, s.opts...)
			return fmt.Sprintf("Katz at %q, by length", s.node), t, err
		}},
	{name: "degree", about: "the number of edges", flags: "arriving",
		scores: func(_ context.Context, s subject) (*btdw.Scores, error) { return s.graph.Degrees(), nil }},
	{name: "strength", about: "their total weight", flags: "arriving", scores: strengths},
	{name: "betweenness", about: "shortest paths through a node; --samples estimates it", flags: pathFlags + "samples random-seed", scores: betweenness},
	{name: "closeness", about: "the inverse of the mean distance", flags: pathFlags + "arriving",
		scores: func(ctx context.Context, s subject) (*btdw.Scores, error) { return s.graph.Closeness(ctx, s.opts...) }},
	{name: "harmonic", about: "the sum of the inverse distances", flags: pathFlags + "arriving",
		scores: func(ctx context.Context, s subject) (*btdw.Scores, error) { return s.graph.Harmonic(ctx, s.opts...) }},
	{name: "coreness", about: "the largest k-core that holds a node",
		scores: func(ctx context.Context, s subject) (*btdw.Scores, error) { return s.graph.Coreness(ctx) }},
	{name: "clustering", about: "the share of a node's neighbours that are joined",
		scores: func(ctx context.Context, s subject) (*btdw.Scores, error) { return s.graph.Clustering(ctx) }},
	{name: "distance", about: "from one --node, nearest first", flags: pathFlags + "arriving node", table: distances},
	{name: "path", about: "a shortest path from one --node --to another", flags: pathFlags + "node to", whole: true,
		table: func(ctx context.Context, s subject) (string, *btdw.Table, error) {
			t, err := s.graph.ShortestPath(ctx, s.node, s.to, s.opts...)
			return fmt.Sprintf("A shortest path from %q to %q", s.node, s.to), t, err
		}},
	{name: "communities", about: "each node's Leiden community, from the largest", flags: "resolution random-seed", table: communities},
}

func (m measure) takes(flag string) bool { return slices.Contains(strings.Fields(m.flags), flag) }

// describeMeasures lists the measures for the command's help.
func describeMeasures() string {
	var list strings.Builder
	for _, m := range measures {
		fmt.Fprintf(&list, "  %-16s %s\n", m.name, m.about)
	}
	return list.String()
}

func measureNamed(name string) (measure, error) {
	var names []string
	for _, m := range measures {
		if m.name == name {
			return m, nil
		}
		names = append(names, m.name)
	}
	return measure{}, fmt.Errorf("--measure %q is not known; choose %s", name, strings.Join(names, ", "))
}

func edgeShares(ctx context.Context, s subject) (string, *btdw.Table, error) {
	t, err := s.asRead.Walks(s.theta).EdgeShares(ctx, s.alpha, s.withDirection()...)
	if err != nil {
		return "", nil, err
	}
	return "Edge shares", t.Sort("share", true), nil
}

func strengths(_ context.Context, s subject) (*btdw.Scores, error) {
	if !s.graph.IsWeighted() {
		return nil, errors.New("the graph has no weights to add up; give --weighted if the file has some, or use --measure degree")
	}
	return s.graph.Strengths(), nil
}

func betweenness(ctx context.Context, s subject) (*btdw.Scores, error) {
	if s.set.Changed("samples") {
		return s.graph.BetweennessEstimate(ctx, s.samples, s.randomSeed, s.opts...)
	}
	return s.graph.Betweenness(ctx, s.opts...)
}

func distances(ctx context.Context, s subject) (string, *btdw.Table, error) {
	scores, err := s.graph.Distances(ctx, s.node, s.opts...)
	if err != nil {
		return "", nil, err
	}
	heading := fmt.Sprintf("Distance from %q", s.node)
	if s.arriving {
		heading = fmt.Sprintf("Distance to %q", s.node)
	}
	return heading, scores.Table().Keep("node", "score").Rename("score", "distance").Sort("distance", false), nil
}

func communities(ctx context.Context, s subject) (string, *btdw.Table, error) {
	p, err := s.graph.Communities(ctx, s.randomSeed, btdw.Resolution(s.resolution))
	if err != nil {
		return "", nil, err
	}
	return fmt.Sprintf("%d communities, of modularity %.4f", p.Count(), p.Modularity()), p.Table().Sort("community", false), nil
}
