package format

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/mem"
)

// A direction is what a file says of an edge.
type direction uint8

const (
	unstated direction = iota
	directed
	undirected
)

// parseDirection reads the words of Gephi's Type column, GEXF and GraphML.
func parseDirection(word string) (d direction, ok bool) {
	word = strings.TrimSuffix(strings.TrimSpace(word), ".")
	switch {
	case strings.EqualFold(word, "directed"):
		return directed, true
	case strings.EqualFold(word, "undirected"), strings.EqualFold(word, "mutual"):
		return undirected, true
	}
	return unstated, word == ""
}

// directedIf reads a truth value that says whether edges are directed.
func directedIf(word string) (d direction, ok bool) {
	switch strings.ToLower(strings.TrimSpace(word)) {
	case "true", "1", "1.0", "yes":
		return directed, true
	case "false", "0", "0.0", "no":
		return undirected, true
	case "":
		return unstated, true
	}
	return unstated, false
}

// edges collects what is known of the edges beside their ends and weights.
type edges struct {
	fallback direction   // of the graph, for the edges that do not state their own
	own      []direction // of each edge up to the last that states one
	settled  bool        // the parser has set the network's direction itself

	weightName  string   // where the file keeps weights, as the notes name it
	weightRank  int      // of the attribute in use, among weightNames
	candidates  []string // other numeric attributes
	unweighed   int      // edges with no weight of their own
	nonPositive int      // edges whose unused weight is 0 or less
}

// weightNames are the names under which weights are looked for, best first.
var weightNames = []string{"weight", "weights", "edgeweight", "value", "w", "wt", "strength", "count", "frequency", "freq", "gewicht", "poids", "peso"}

// weightRank is 0 for a name that does not mean a weight, and higher the more surely it does.
func weightRank(name string) int {
	if len(name) > 40 {
		return 0
	}
	if i := slices.Index(weightNames, squash(name)); i >= 0 {
		return len(weightNames) - i
	}
	return 0
}

// reserve makes room for n more edges. When that takes a copy, it makes room for as many as the
// share of the file read so far predicts. Pages that stay untouched cost no memory.
func (r *reader) reserve(n int) {
	net := &r.net
	need := len(net.From) + n
	if need <= cap(net.From) {
		return
	}
	size := 2 * need
	if share := r.source.Fraction(); share > 0 && need > 1<<14 {
		size = max(need+need/4, int(min(1.1*float64(need)/share, 64*float64(need))))
	}
	r.resize(size)
}

// resize makes room for size edges in all.
func (r *reader) resize(size int) {
	net := &r.net
	if size <= cap(net.From) {
		return
	}
	net.From = append(mem.Make[int32](size)[:0], net.From...)
	net.To = append(mem.Make[int32](size)[:0], net.To...)
	if r.Weighted {
		net.Weights = append(mem.Make[float64](size)[:0], net.Weights...)
	}
}

// addEdge adds an edge whose weight has been checked.
func (r *reader) addEdge(from, to int32, d direction, weight float64) {
	r.reserve(1)
	if e := &r.edges; d != unstated {
		e.own = append(append(e.own, make([]direction, len(r.net.From)-len(e.own))...), d)
	}
	r.net.From, r.net.To = append(r.net.From, from), append(r.net.To, to)
	if r.Weighted {
		r.net.Weights = append(r.net.Weights, weight)
	} else if weight <= 0 {
		r.edges.nonPositive++
	}
}

// checkWeight refuses a weight that is to be used and cannot be. The text is for the message.
func (r *reader) checkWeight(line int, weight float64, text string) error {
	if !r.Weighted || weight >= 0 && !math.IsInf(weight, 1) {
		return nil
	}
	return input.Errorf(line, "the weight %s is not a finite number of 0 or more; correct it, or leave out btdw.Weighted(true)", quote(text))
}

// A field is a named value of a node or an edge.
type field struct{ key, value string }

// weigh finds the weight among an edge's attributes. One attribute serves the whole file: if a
// better one turns up, the edges before it count as having none.
func (r *reader) weigh(line int, fields []field) (float64, error) {
	e := &r.edges
	best, bestRank := field{}, 0
	for _, f := range fields {
		if len(f.value) > maxName {
			f.value = f.value[:40] + "…" // it is no number, and may be a default that every edge repeats
		}
		rank := weightRank(f.key)
		if r.Weight != "" {
			rank = 0
			if strings.EqualFold(f.key, r.Weight) {
				rank = 1
			}
		}
		if rank > bestRank && strings.TrimSpace(f.value) != "" {
			best, bestRank = f, rank
		}
		if rank == 0 && r.Weighted && len(e.candidates) < 20 && !slices.Contains(e.candidates, f.key) && isNumber(f.value) {
			e.candidates = append(e.candidates, f.key)
		}
	}
	if bestRank > e.weightRank {
		e.weightRank, e.weightName = bestRank, "the attribute "+quote(best.key)
		e.unweighed, e.nonPositive = len(r.net.From), 0
		for k := range r.net.Weights {
			r.net.Weights[k] = 1
		}
	}
	if bestRank == 0 || bestRank < e.weightRank {
		e.unweighed++
		return 1, nil
	}
	weight, ok := parseFloat(strings.TrimSpace(best.value))
	if !ok {
		weight = math.NaN()
	}
	return weight, r.checkWeight(line, weight, best.value)
}

// finishEdges settles direction and weights once every edge is in, and notes what it assumed.
func (r *reader) finishEdges() error {
	if !r.edges.settled {
		r.settleDirection()
	}
	e := &r.edges
	switch {
	case !r.Weighted && e.weightName != "":
		r.note("the weights in %s are not used; btdw.Weighted(true) uses them", e.weightName)
		if e.nonPositive > 0 {
			r.note("%s of weight 0 or less kept like any other", counted(e.nonPositive, "edge"))
		}
	case !r.Weighted:
	case e.weightName != "":
		r.note("weights are from %s", e.weightName)
		if e.unweighed > 0 {
			r.note("%s with no weight taken to weigh 1", counted(e.unweighed, "edge"))
		}
	case r.Weight != "":
		return fmt.Errorf("no edge has a weight named %s; the numbers on edges are: %s", quote(r.Weight), cmp.Or(quoteAll(e.candidates), "none"))
	case len(e.candidates) > 0:
		return fmt.Errorf("nothing in the file is named as a weight; choose among %s with btdw.WeightColumn", quoteAll(e.candidates))
	default:
		r.note("the file has no weights, so an edge weighs the number of times that it is listed")
	}
	if r.Weighted && r.net.Weights == nil {
		r.net.Weights = []float64{}
	}
	return nil
}

// settleDirection makes the graph directed if any edge is. Its undirected edges then go both ways.
func (r *reader) settleDirection() {
	e, net := &r.edges, &r.net
	var count [3]int
	for _, d := range e.own {
		count[cmp.Or(d, e.fallback)]++
	}
	count[e.fallback] += len(net.From) - len(e.own)
	stated := e.fallback
	if count[directed] > 0 {
		stated = directed
	} else if count[undirected] > 0 {
		stated = undirected
	}
	net.Directed = stated == directed
	switch {
	case r.Directed != nil:
		net.Directed = *r.Directed
		if stated == undirected && net.Directed {
			r.note("the file says that it is undirected; as asked, each edge was read as an arc from its first node to its second")
		} else if stated == directed && !net.Directed {
			r.note("the file says that it is directed; as asked, direction was dropped")
		}
	case stated == unstated:
		r.note("the file does not state a direction, so it was read as undirected; btdw.Directed(true) reads each edge as an arc")
	case count[unstated] > 0:
		r.note("%s with no stated direction taken to be like the rest; btdw.Directed sets it for all", counted(count[unstated], "edge"))
	}
	if !net.Directed || count[directed] == 0 || count[undirected] == 0 {
		return
	}
	r.note("the file mixes directed and undirected edges: %s went in as an arc each way; btdw.Directed(false) drops all direction", counted(count[undirected], "undirected edge"))
	for k := range len(net.From) {
		d := e.fallback
		if k < len(e.own) {
			d = cmp.Or(e.own[k], d)
		}
		if d == undirected {
			r.addReverse(k)
		}
	}
}

// addReverse adds the arc opposite to edge k, unless that is a loop.
func (r *reader) addReverse(k int) {
	net := &r.net
	if from, to := net.From[k], net.To[k]; from != to {
		net.From, net.To = append(net.From, to), append(net.To, from)
		if r.Weighted {
			net.Weights = append(net.Weights, net.Weights[k])
		}
	}
}

// isSymmetric reports whether the edges from the start-th on, read as entries of a matrix with
// the given values, equal their transpose. The values may be nil.
func (r *reader) isSymmetric(start int, values []float64) bool {
	type entry struct {
		key   uint64
		value float64
	}
	var upper, lower []entry
	for k := start; k < len(r.net.From); k++ {
		i, j, value := uint64(r.net.From[k]), uint64(r.net.To[k]), 0.0
		if values != nil {
			value = values[k-start]
		}
		if i < j {
			upper = append(upper, entry{i<<32 | j, value})
		} else if i > j {
			lower = append(lower, entry{j<<32 | i, value})
		}
	}
	if len(upper) != len(lower) {
		return false
	}
	order := func(a, b entry) int { return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.value, b.value)) }
	slices.SortFunc(upper, order)
	slices.SortFunc(lower, order)
	// A matrix that was computed is often symmetric only to rounding.
	return slices.EqualFunc(upper, lower, func(a, b entry) bool {
		return a.key == b.key && (a.value == b.value || math.Abs(a.value-b.value) <= 1e-12*math.Abs(a.value))
	})
}

// keepTriangle drops the entries below the diagonal, so that a symmetric pair is one edge.
func (r *reader) keepTriangle() {
	net, n := &r.net, 0
	for k, from := range net.From {
		if from <= net.To[k] {
			net.From[n], net.To[n] = from, net.To[k]
			if r.Weighted {
				net.Weights[n] = net.Weights[k]
			}
			n++
		}
	}
	net.From, net.To = net.From[:n], net.To[:n]
	if r.Weighted {
		net.Weights = net.Weights[:n]
	}
}
