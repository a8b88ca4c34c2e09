package syntax

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/layout"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/format/tabular"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/internal/advice"
)

// A jsonValue is a scalar, or a list or an object of others. Its Key is the one that it has in an object.
type jsonValue struct {
	network.Field
	opener byte // '[', '{', or 0 for a scalar
	items  []jsonValue
}

func (v jsonValue) isScalar() bool { return v.opener == 0 }
func (v jsonValue) isList() bool   { return v.opener == '[' }
func (v jsonValue) isObject() bool { return v.opener == '{' }
func (v jsonValue) isFlat() bool   { return seq.All(v.items, jsonValue.isScalar) }

func (v jsonValue) keys() []string {
	keys := make([]string, len(v.items))
	for i, item := range v.items {
		keys[i] = item.Key
	}
	return keys
}

func (v jsonValue) get(key string) (jsonValue, bool) {
	if i := slices.IndexFunc(v.items, func(item jsonValue) bool { return item.Key == key }); i >= 0 {
		return v.items[i], true
	}
	return jsonValue{}, false
}

var (
	// opensWithCollection matches an object whose first value is a list or an object, and captures the key of that.
	opensWithCollection = lex.Regexp(`^(?:\s|//[^\n]*\n|#[^\n]*\n)*\{\s*"([^"]*)"\s*:\s*[\[{]`)
	nodeLinkKeys        = strings.Fields(`nodes vertices links edges arcs elements adjacency graph graphs options`)
	// These may wrap a node-link graph, or be the columns of a frame.
	wrapperKeys = []string{"data", "network"}
)

// readCollections reads a document that is one object of lists or objects, as a data frame and a dictionary of
// neighbours are. Of any other it reports false, and leaves the text unread.
func readCollections(r *reading.File) (top jsonValue, ok bool, err error) {
	isNodeLink := func(key string) bool { return slices.Contains(nodeLinkKeys, strings.ToLower(strings.TrimSpace(key))) }
	head := r.Text.Peek(reading.MaxName)
	if m := opensWithCollection().FindSubmatch(head[:min(len(head), reading.MaxName)]); m == nil || isNodeLink(string(m[1])) {
		return top, false, nil
	}
	text := r.Text.Peek(math.MaxInt)
	s := &jsonScanner{scanner: scanner{Text: input.FromBytes(text, r.Text.LineNumber())}}
	spare := reading.MaxImplied/2 + r.Source.Size() // values, each of which takes some 80 bytes
	top.opener = s.look()
	s.object(func(key string) {
		if c := s.look(); isNodeLink(key) || c != '[' && c != '{' {
			s.failf("this is not a frame")
			return
		}
		member := s.tree(key, &spare)
		if slices.Contains(wrapperKeys, key) && slices.ContainsFunc(member.keys(), isNodeLink) {
			s.failf("this is not a frame")
		}
		top.items = append(top.items, member)
	})
	if spare < 0 {
		return top, false, fmt.Errorf("the JSON unpacks to more than the limit of %d values beyond one for each byte of the file; unpack it first", reading.MaxImplied/2)
	}
	return top, s.look() == 0 && s.Err() == nil && r.Text.Err() == nil, nil
}

// tree reads a value whole, and counts its parts off spare.
func (s *jsonScanner) tree(key string, spare *int64) (v jsonValue) {
	*spare--
	if *spare < 0 {
		s.failf("there are too many values")
	}
	v.Key = key
	switch s.look() {
	case '{':
		v.opener = '{'
		s.object(func(inner string) { v.items = append(v.items, s.tree(inner, spare)) })
	case '[':
		v.opener = '['
		s.array(func() { v.items = append(v.items, s.tree("", spare)) })
	default:
		v.Field, _ = s.field(key)
	}
	return v
}

// readFrameOrLists reads the network in an object of lists or objects.
func readFrameOrLists(b *network.Builder, top jsonValue) error {
	lists, err := areNeighbours(b.Options, top)
	if err != nil {
		return err
	} else if lists {
		return readNeighbours(b, top)
	}
	columns := frameColumns(b.File, top)
	if len(columns) == 0 {
		return errNoEdgesInJSON
	}
	b.Kind = " in JSON"
	return tabular.Network(b, grid.OfColumns(b.Context, columns), layout.AnyRows)
}

// areNeighbours tells a dictionary of neighbours, whose keys come again inside it, from a data frame.
//
//	{"a": ["b", "c"], "b": ["c"]}           {"source": ["a", "b"], "target": ["b", "c"]}
//	{"a": {"b": {"weight": 2}}, "b": {}}    {"source": {"0": "a"}, "target": {"0": "b"}}
func areNeighbours(o reading.Options, top jsonValue) (bool, error) {
	keys, first := top.keys(), top.items[0]
	lists := seq.All(top.items, func(v jsonValue) bool { return v.isList() && v.isFlat() })
	if !lists && !seq.All(top.items, jsonValue.isObject) || o.Source != "" || heading.FindEnds(keys).Sure || heading.FindEnds(first.keys()).Sure {
		return false, nil
	}
	isKey := seq.SetOf(keys)
	recurs := slices.ContainsFunc(top.items, func(v jsonValue) bool {
		return slices.ContainsFunc(v.items, func(item jsonValue) bool { return lists && isKey[item.Value] || !lists && isKey[item.Key] })
	})
	even := seq.All(top.items, func(v jsonValue) bool { return len(v.items) == len(first.items) })
	if !lists {
		holdsText := slices.ContainsFunc(top.items, func(v jsonValue) bool {
			return slices.ContainsFunc(v.items, func(item jsonValue) bool { return item.Type == reading.String })
		})
		sameKeys := even && seq.All(top.items, func(v jsonValue) bool { return v.isFlat() && slices.Equal(v.keys(), first.keys()) })
		return !holdsText && (!sameKeys || recurs && len(first.items) == len(keys)) && (recurs || len(keys) > 1), nil
	}
	switch {
	case o.Format != "" && !strings.Contains(strings.ToLower(o.Format), "json"), recurs, !even && !heading.FindEnds(keys).Found:
		return true, nil
	case !even:
		return false, errors.New("the lists in the JSON differ in length, so they are not the columns of a table")
	case heading.FindEnds(keys).Found || len(keys) < 2:
		return false, nil
	}
	return false, advice.Errorf("the JSON is lists of one length, under keys that name no ends; to read each key as a node and its list as neighbours, use %v; to read the lists as columns, use %v",
		advice.Use("Format", layout.AdjacencyList), advice.Use("Columns", keys[0], keys[1]))
}

// readNeighbours reads NetworkX's dict of lists or dict of dicts. A number in place of an edge's dict is its weight.
func readNeighbours(b *network.Builder, top jsonValue) error {
	b.Kind = "a dictionary of neighbours in JSON"
	var nodes network.LabelIndex
	nodes.Allow(b.Source.Size())
	for _, node := range top.items {
		nodes.ID([]byte(node.Key))
	}
	var fields []network.Field
	var entries []float64
	complete := true // every node has a number for every node, as in a matrix
	for _, node := range top.items {
		complete = complete && node.isObject() && node.isFlat() && len(node.items) == len(top.items)
		for _, item := range node.items {
			name := item.Key
			fields = fields[:0]
			switch x, _ := layout.ParseEntry(item.Value); {
			case node.isList():
				name = item.Value
			case item.isScalar() && x == 0:
				continue
			case item.isScalar():
				fields = append(fields, network.Field{Key: "weight", Value: strconv.FormatFloat(x, 'g', -1, 64), Type: reading.Real})
			default:
				for _, attribute := range seq.Filter(item.items, jsonValue.isScalar) {
					fields = append(fields, attribute.Field)
				}
				if !item.isFlat() && numeral.Is(item.items[0].Key) {
					return errors.New("the JSON holds a multigraph's dict of dicts; save it with networkx.node_link_data")
				}
			}
			if name == "" {
				return fmt.Errorf("a neighbour of %s is null or empty", phrase.Quote(node.Key))
			}
			weight, err := b.Weigh(0, fields)
			if err != nil {
				return err
			}
			b.AddEdge(nodes.ID([]byte(node.Key)), nodes.ID([]byte(name)), network.Unstated, weight)
			b.Describe(fields)
			entries = append(entries, weight)
		}
	}
	b.Names = nodes.Set()
	network.NoteOddLabels(b.File, &nodes)
	switch {
	case complete:
		b.SettleBySymmetry(entries)
		if b.Directed {
			b.Note("arcs run from each outer key to its inner keys; pandas writes a matrix by columns, so for one of its files reverse the graph")
		}
	case (b.Options.Directed == nil || !*b.Options.Directed) && b.IsSymmetric(0, entries):
		b.KeepTriangle() // an undirected graph lists each edge from both ends
	}
	return nil
}

// frameColumns returns the columns of a data frame in any of pandas' layouts, or nil.
//
//	columns   {"a": {"0": 1, "1": 2}, "b": {"0": 3, "1": 4}}
//	index     {"0": {"a": 1, "b": 3}, "1": {"a": 2, "b": 4}}
//	list      {"a": [1, 2], "b": [3, 4]}
//	split     {"columns": ["a", "b"], "index": [0, 1], "data": [[1, 3], [2, 4]]}
//	table     {"schema": {…}, "data": [{"a": 1, "b": 3}, {"a": 2, "b": 4}]}
func frameColumns(r *reading.File, top jsonValue) []reading.Column {
	var f frame
	first := top.items[0]
	data, _ := top.get("data")
	names, split := top.get("columns")
	index, _ := top.get("edge_index")
	switch {
	case split && data.isList() && seq.All(data.items, func(row jsonValue) bool { return row.isList() && len(row.items) == len(names.items) }):
		rowNames, _ := top.get("index")
		for i, row := range data.items {
			label := strconv.Itoa(i)
			if i < len(rowNames.items) {
				label = rowNames.items[i].Value
			}
			f.labels = append(f.labels, label)
			for j, cell := range row.items {
				f.set(i, names.items[j].Value, cell)
			}
		}
	case data.isList() && len(data.items) > 0 && seq.All(data.items, jsonValue.isObject):
		f.addRecords(data.items)
	case len(index.items) == 2 && len(index.items[0].items) == len(index.items[1].items):
		f.addLists([]string{"source", "target"}, index.items)
	case seq.All(top.items, func(v jsonValue) bool { return v.isList() && v.isFlat() && len(v.items) == len(first.items) }):
		f.addLists(top.keys(), top.items)
	case !seq.All(top.items, jsonValue.isObject):
		return nil
	case isByRow(r.Options, top):
		f.addRecords(top.items)
		f.labels = top.keys()
	default:
		rowOf := map[string]int{}
		for _, column := range top.items {
			for _, cell := range column.items {
				if _, known := rowOf[cell.Key]; !known {
					rowOf[cell.Key], f.labels = len(f.labels), append(f.labels, cell.Key)
				}
				f.set(rowOf[cell.Key], column.Key, cell)
			}
		}
	}
	f.rows = max(f.rows, len(f.labels))
	columns := f.cells.Columns(r, f.rows, nil)
	// An index that only counts the rows says nothing.
	if len(columns) > 0 && f.labels != nil && !slices.Equal(f.labels, labels.Range(0, f.rows).Strings()) {
		columns = slices.Insert(columns, 0, reading.Column{Text: f.labels})
	}
	return columns
}

// isByRow reports whether the outer keys of an object of objects are its rows, and the inner ones its columns.
// A column has values of one type, and a row seldom does.
func isByRow(o reading.Options, top jsonValue) bool {
	outer, first := top.keys(), top.items[0]
	inner := first.keys()
	switch {
	case heading.FindEnds(outer).Sure || o.Source != "" && slices.Contains(outer, o.Source):
		return false
	case heading.FindEnds(inner).Sure || o.Source != "" && slices.Contains(inner, o.Source):
		return true
	case seq.All(outer, numeral.Is) != seq.All(inner, numeral.Is):
		return seq.All(outer, numeral.Is)
	case seq.All(outer, numeral.Is) && len(outer) != len(inner): // neither has names, and a table is longer than it is wide
		return len(outer) > len(inner) && len(inner) > 1
	}
	isText := func(v jsonValue) bool { return v.Type == reading.String }
	isNumber := func(v jsonValue) bool { return v.Value != "" && !isText(v) }
	return slices.ContainsFunc(first.items, isText) && slices.ContainsFunc(first.items, isNumber) ||
		slices.ContainsFunc(inner, heading.IsCommon) && !slices.ContainsFunc(outer, heading.IsCommon)
}

// A frame gathers cells by row and by the name of their column.
type frame struct {
	cells  network.Attributes
	rows   int
	labels []string // of the rows, if they have any
}

func (f *frame) set(row int, name string, cell jsonValue) {
	f.rows = max(f.rows, row+1)
	f.cells.Named(name) // so that a column keeps its place, though its first cells are null
	if cell.isScalar() && cell.Value != "" {
		f.cells.Set(int32(row), network.Field{Key: name, Value: cell.Value, Type: cell.Type})
	}
}

func (f *frame) addRecords(records []jsonValue) {
	for i, record := range records {
		for _, cell := range record.items {
			f.set(i, cell.Key, cell)
		}
	}
}

func (f *frame) addLists(names []string, lists []jsonValue) {
	for j, list := range lists {
		for i, cell := range list.items {
			f.set(i, names[j], cell)
		}
	}
}
