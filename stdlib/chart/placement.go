package chart

import (
	"runtime"
	"sync"
	"weak"

	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/stdlib/chart/internal/layout"
)

// edgesOf lists every arc of a directed graph, and every edge of an undirected one once, by source.
func edgesOf(g *btdw.Graph) []layout.Edge {
	if g.NumEdges() == 0 {
		return nil
	}
	edges, directed := make([]layout.Edge, 0, g.NumEdges()), g.IsDirected()
	g.Adjacency().(mat.NonZeroDoer).DoNonZero(func(i, j int, weight float64) {
		if directed || i < j {
			edges = append(edges, layout.Edge{From: int32(i), To: int32(j), Weight: weight})
		}
	})
	return edges
}

// layouts holds a *placement for each graph that has been drawn, for as long as the graph lives.
// A graph never changes, so a slider that draws it again and again pays for one layout.
var layouts sync.Map

type placement struct {
	once sync.Once
	x, y []float64
}

// layoutOf returns coordinates for a graph's nodes. The caller must not change them.
func layoutOf(g *btdw.Graph) (x, y []float64) {
	key := weak.Make(g)
	entry, known := layouts.LoadOrStore(key, &placement{})
	if !known {
		runtime.AddCleanup(g, layouts.Delete, any(key))
	}
	p := entry.(*placement)
	p.once.Do(func() {
		for _, point := range layout.Place(g.NumNodes(), edgesOf(g)) {
			p.x, p.y = append(p.x, point.X), append(p.y, point.Y)
		}
	})
	return p.x, p.y
}
