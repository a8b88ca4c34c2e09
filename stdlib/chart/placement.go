package chart

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"
	"sync"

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

// layouts holds the latest few, so that a slider which draws a graph again and again pays for one.
// They are found by the graph's edges, since each frame may make the same graph anew.
var layouts struct {
	sync.Mutex
	latest []*placement // the last used comes last
}

const keptLayouts = 16

type placement struct {
	digest [sha256.Size]byte
	once   sync.Once
	x, y   []float64
}

// layoutOf returns coordinates for a graph's nodes. The caller must not change them.
func layoutOf(g *btdw.Graph) (x, y []float64) {
	edges := edgesOf(g)
	data := binary.LittleEndian.AppendUint64(nil, uint64(g.NumNodes()))
	for _, e := range edges {
		data = binary.LittleEndian.AppendUint64(data, uint64(e.From)<<32|uint64(e.To))
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(e.Weight))
	}
	p := placementFor(sha256.Sum256(data))
	p.once.Do(func() {
		for _, point := range layout.Place(g.NumNodes(), edges) {
			p.x, p.y = append(p.x, point.X), append(p.y, point.Y)
		}
	})
	return p.x, p.y
}

func placementFor(digest [sha256.Size]byte) *placement {
	layouts.Lock()
	defer layouts.Unlock()
	p := &placement{digest: digest}
	if at := slices.IndexFunc(layouts.latest, func(old *placement) bool { return old.digest == digest }); at >= 0 {
		p = layouts.latest[at]
		layouts.latest = slices.Delete(layouts.latest, at, at+1)
	} else if len(layouts.latest) == keptLayouts {
		layouts.latest = slices.Delete(layouts.latest, 0, 1)
	}
	layouts.latest = append(layouts.latest, p)
	return p
}
