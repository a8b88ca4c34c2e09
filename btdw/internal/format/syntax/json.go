package syntax

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/internal/advice"
)

// The keys under which an edge may name its ends. The dotted ones are D3's, after a simulation.
var (
	sourceKeys = []string{"source", "from", "src", "source.id", "source.index", "source_id", "sourceId"}
	targetKeys = []string{"target", "to", "dst", "target.id", "target.index", "target_id", "targetId"}
)

// A jsonReader reads node-link JSON, in the dialects of NetworkX, D3, Cytoscape, vis.js, graphology
// and the JSON Graph Format, or a bare list of edges.
type jsonReader struct {
	b *network.Builder
	jsonScanner
	nodes    network.NodeSet // what the file declares
	ends     network.NodeSet // what its edges name: ids, or positions in the list of nodes
	idKey    string          // the key that gave the first node its id, if any did
	hasEdges bool
	rows     []int32 // for each edge of an "adjacency" list, the position of its source
	fields   []network.Field
}

var errNoEdgesInJSON = errors.New(`the JSON has no list of "links" or "edges", each with a "source" and a "target", and is neither a data frame nor a dictionary of neighbours`)

// JSON reads a node-link graph, a list of edges, a data frame or a dictionary of neighbours.
func JSON(b *network.Builder) error {
	if top, ok, err := readCollections(b.File); err != nil {
		return err
	} else if ok {
		return readFrameOrLists(b, top)
	}
	b.Kind = "node-link JSON"
	j := &jsonReader{b: b, jsonScanner: jsonScanner{scanner: scanner{Text: b.Text}}}
	if j.look() == '[' {
		j.edgeList(true)
		j.hasEdges = len(b.From) > 0
	} else if j.look() != '{' {
		j.expected("{ or [")
	} else if line, own := j.LineNumber(), j.graph(); !j.hasEdges && j.nodes.Declared == 0 && (j.isEdge(own) || len(own) > 1 && j.look() == '{') {
		// One edge to a line.
		j.edge(line, own)
		for j.look() == '{' {
			j.edge(j.LineNumber(), j.flatten("", j.fields[:0]))
		}
		j.hasEdges = true
	}
	if j.look() != 0 {
		j.failf("more follows the end of the JSON value; keep one graph in a file")
	}
	switch {
	case j.Err() != nil:
		return j.Err()
	case !j.hasEdges:
		return errNoEdgesInJSON
	}
	if err := j.resolve(); err != nil {
		return err
	}
	// Ids that are words are the labels, as in NetworkX. Numbers give way to names.
	if j.nodes.IDs.Names != nil && b.Options.Label == "" {
		return b.FinishNodes(&j.nodes)
	}
	return b.FinishNodes(&j.nodes, "label", "name")
}

// graph reads an object that may hold the lists, and returns its other plain values.
func (j *jsonReader) graph() (own []network.Field) {
	j.object(func(key string) {
		switch name, c := strings.ToLower(strings.TrimSpace(key)), j.look(); {
		case (name == "nodes" || name == "vertices") && (c == '[' || c == '{') && (j.depth == 1 || j.nodes.Declared == 0):
			j.nodeList()
		case (name == "links" || name == "edges" || name == "arcs") && c == '[':
			j.edgeList(false)
		case name == "elements" && c == '[':
			j.edgeList(true)
		case name == "adjacency" && c == '[':
			j.adjacency()
		case (name == "graph" || name == "elements" || name == "options" || name == "data" || name == "network") && c == '{' && !j.hasEdges:
			j.graph()
		case name == "graphs" && c == '[':
			j.array(func() {
				if j.hasEdges || j.look() != '{' {
					j.failf("the list of graphs should hold one; save the one you want as a file of its own")
				}
				j.graph()
			})
		case c == '[' || c == '{':
			j.skip()
		default:
			own = j.flatten(key, own)
		}
	})
	word, _ := fieldValue(own, "directed")
	d, ok := network.DirectedIf(word)
	if !ok {
		j.failf(`"directed" is %s, not true or false`, phrase.Quote(word))
	} else if kind, _ := fieldValue(own, "type"); d == network.Unstated {
		d, _ = network.ParseDirection(kind)
	}
	if d != network.Unstated {
		j.b.DefaultDirection = d
	}
	return own
}

func (j *jsonReader) nodeList() {
	if j.nodes.Declared > 0 {
		j.failf("the nodes are listed a second time")
	}
	if j.look() == '{' {
		j.object(func(id string) {
			j.node(j.LineNumber(), j.flatten("", append(j.fields[:0], network.Field{Key: "id", Value: id})))
		})
		return
	}
	j.array(func() {
		if line := j.LineNumber(); j.look() == '{' {
			j.node(line, j.flatten("", j.fields[:0]))
		} else {
			j.node(line, j.flatten("id", j.fields[:0]))
		}
	})
}

func (j *jsonReader) node(line int, fields []network.Field) {
	j.fields = fields
	if j.nodes.Declared == 0 {
		for _, key := range []string{"id", "key"} {
			if _, ok := fieldValue(fields, key); ok && j.idKey == "" {
				j.idKey = key
			}
		}
	}
	id := strconv.Itoa(int(j.nodes.Declared))
	if j.idKey != "" {
		var ok bool
		id, ok = fieldValue(fields, j.idKey)
		if !ok {
			j.check(input.Errorf(line, "the node has no %q", j.idKey))
		}
		fields = without(fields, j.idKey)
	}
	i, err := j.b.Declare(&j.nodes, line, id)
	j.check(err)
	j.nodes.Attrs.Set(i, fields...)
}

func (j *jsonReader) endKeys() (source, target []string) {
	if j.b.Options.Source != "" {
		return []string{j.b.Options.Source}, []string{j.b.Options.Target}
	}
	return sourceKeys, targetKeys
}

func (j *jsonReader) isEdge(fields []network.Field) bool {
	sources, targets := j.endKeys()
	_, hasSource := fieldValue(fields, sources...)
	_, hasTarget := fieldValue(fields, targets...)
	return hasSource || hasTarget
}

// edgeList reads objects or [source, target, weight] arrays. Cytoscape mixes nodes in with them.
func (j *jsonReader) edgeList(mixed bool) {
	if len(j.b.From) > 0 && j.look() == '[' {
		j.b.Note("the file has more than one list of edges, and they were pooled")
	}
	j.hasEdges = true
	sources, targets := j.endKeys()
	keys, items, numbers := []string{sources[0], targets[0], "weight"}, 0, 0
	j.array(func() {
		line := j.LineNumber()
		items++
		if j.look() != '[' {
			fields := j.flatten("", j.fields[:0])
			if mixed && !j.isEdge(fields) && slices.ContainsFunc(fields, func(f network.Field) bool { return f.Key == "id" }) {
				j.node(line, fields)
			} else {
				j.edge(line, fields)
			}
			return
		}
		fields := j.tuple(keys)
		if items <= 3 {
			var cells []string
			for _, f := range fields {
				cells = append(cells, f.Value)
			}
			numbers += seq.Count(cells, numeral.Is)
			if items == 1 && heading.FindEnds(cells).Sure && (j.b.Options.Header == nil || *j.b.Options.Header) {
				j.b.Note("the first item, %s, was read as a header; %v reads it as an edge", phrase.QuoteAll(cells), advice.Use("Header", false))
				keys = cells
				return
			}
		}
		j.edge(line, fields)
	})
	if items == 3 && numbers == 9 {
		j.b.Note("the three lists were read as edges; if they are a matrix, save it as CSV")
	}
}

// tuple reads an edge that is an array, with a key for each place in it. An object may follow the ends.
func (j *jsonReader) tuple(keys []string) []network.Field {
	fields, k := j.fields[:0], 0
	j.array(func() {
		switch {
		case k == len(keys):
			j.failf("an edge is [source, target] or [source, target, weight]; save a matrix as CSV")
		case k >= 2 && j.look() == '{':
			fields = j.flatten("", fields)
		default:
			fields = j.flatten(keys[k], fields)
		}
		k++
	})
	return fields
}

func (j *jsonReader) edge(line int, fields []network.Field) {
	j.fields = fields
	sources, targets := j.endKeys()
	source, target := endValues(fields, sources, targets)
	if source == "" || target == "" {
		j.check(input.Errorf(line, `the edge lacks a "source" or a "target"; if they have other names, give them with %v`, advice.Use("Columns")))
	}
	word, _ := fieldValue(fields, "directed")
	d, _ := network.DirectedIf(word)
	word, _ = fieldValue(fields, "undirected")
	if word == "true" {
		d = network.Undirected
	} else if d == network.Unstated {
		word, _ = fieldValue(fields, "type")
		d, _ = network.ParseDirection(word)
	}
	others := without(without(without(fields, sources...), targets...), "id", "key", "index")
	weight, err := j.b.Weigh(line, others)
	j.check(err)
	from := j.ends.Mention(line, source)
	j.b.AddEdge(from, j.ends.Mention(line, target), d, weight)
	j.b.Describe(others)
}

// endValues returns an edge's ends. Keys that pair up come first: beside "from" and "to", a "source" is a citation.
func endValues(fields []network.Field, sources, targets []string) (source, target string) {
	for k := range sources {
		source, hasSource := fieldValue(fields, sources[k])
		if target, hasTarget := fieldValue(fields, targets[k]); hasSource && hasTarget {
			return source, target
		}
	}
	source, _ = fieldValue(fields, sources...)
	target, _ = fieldValue(fields, targets...)
	return source, target
}

// adjacency reads NetworkX's other layout: for each node in turn, a list of its neighbours.
func (j *jsonReader) adjacency() {
	j.hasEdges = true
	row := int32(0)
	j.array(func() {
		if j.look() != '[' {
			j.expected("a list of neighbours")
		}
		j.array(func() {
			line, fields := j.LineNumber(), j.flatten("", j.fields[:0])
			id, _ := fieldValue(fields, "id")
			j.edge(line, append(fields, network.Field{Key: "source", Value: id}, network.Field{Key: "target", Value: id}))
			j.rows = append(j.rows, row)
		})
		row++
	})
}

// resolve finds the nodes that the edges name: by id, else by name, else by position.
func (j *jsonReader) resolve() error {
	ends, n := j.ends.IDs.Set().Strings(), int(j.nodes.Declared)
	lookUp := func(names []string) (nodes []int32, found int) {
		index := make(map[string]int32, len(names))
		for i, name := range names {
			if _, twice := index[lex.Composed(name)]; twice {
				return nil, 0
			}
			index[lex.Composed(name)] = int32(i)
		}
		for _, end := range ends {
			i, ok := index[lex.Composed(end)]
			nodes = append(nodes, i)
			if ok {
				found++
			}
		}
		return nodes, found
	}
	nodes, found := lookUp(j.nodes.IDs.Set().Strings())
	byPosition, inRange := lookUp(labels.Range(0, n).Strings())
	if found == len(ends) && inRange == len(ends) && !slices.Equal(nodes, byPosition) && j.rows == nil {
		j.b.Note("the edges were taken to name nodes by id, though their numbers could be positions in the list of nodes; if they are, remove the ids")
	}
	for _, key := range []string{"name", "label"} {
		if at := j.nodes.Attrs.ByName[key]; at != nil && found < len(ends) {
			if byName, named := lookUp(at.Cells(n, nil)); named == len(ends) {
				nodes, found = byName, named
			}
		}
	}
	if found < len(ends) && inRange == len(ends) {
		// If most of the numbers are ids, the rest may as well be mistakes as show that all are positions.
		if 2*found > len(ends) && !j.b.Options.Lenient {
			return advice.Errorf("some of the numbers in the edges are not ids of nodes, though all could be positions in the list of nodes, from 0; %v reads them so",
				advice.Use("Strict", false))
		}
		j.b.Note("the edges name nodes by their position in the list, from 0")
		nodes, found = byPosition, inRange
	}
	if found < len(ends) {
		nodes = nodes[:0]
		for k, end := range ends {
			nodes = append(nodes, j.nodes.Mention(int(j.ends.UsedAt[k]), end))
		}
	}
	for k := range j.b.From {
		j.b.From[k], j.b.To[k] = nodes[j.b.From[k]], nodes[j.b.To[k]]
	}
	if j.rows == nil {
		return nil
	}
	if len(j.rows) != len(j.b.From) || int(slices.Max(j.rows)) >= n {
		return errors.New(`the list "adjacency" does not match the list of nodes`)
	}
	copy(j.b.From, j.rows)
	if j.b.DefaultDirection == network.Undirected && (j.b.Options.Directed == nil || !*j.b.Options.Directed) && j.b.IsSymmetric(0, j.b.Weights) {
		j.b.KeepTriangle()
		j.b.Directions = nil
	}
	return nil
}
