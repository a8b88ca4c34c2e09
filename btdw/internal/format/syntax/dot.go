package syntax

import (
	"cmp"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
)

// A dotReader reads Graphviz's DOT language.
type dotReader struct {
	b *network.Builder
	scanner
	nodes   network.NodeSet
	arrow   string           // "->" or "--"
	unique  map[[2]int32]int // the edges of a strict graph
	members []int32          // the nodes of the subgraphs that are open, innermost last
	named   map[string][]int32
	implied int // edges and members that were not written out one by one
}

// DOT reads one graph in the DOT language.
func DOT(b *network.Builder) error {
	b.Kind = "DOT"
	d := &dotReader{b: b, scanner: scanner{Text: b.Text}, named: map[string][]int32{}}
	word, _ := d.id()
	if strings.EqualFold(word, "strict") {
		d.unique = map[[2]int32]int{}
		word, _ = d.id()
	}
	switch strings.ToLower(word) {
	case "graph":
		d.arrow, b.DefaultDirection = "--", network.Undirected
	case "digraph":
		d.arrow, b.DefaultDirection = "->", network.Directed
	default:
		d.failf("the file starts with %s, not graph or digraph", phrase.Quote(word))
	}
	if d.look() != '{' {
		d.id()
	}
	d.block(nil, 1)
	d.accept(';')
	if d.look() != 0 {
		d.failf("more follows the graph's closing brace; keep one graph in a file")
	}
	if d.Err() != nil {
		return d.Err()
	}
	if d.nodes.IDs.Names == nil { // igraph numbers the nodes, and names them in an attribute
		return b.FinishNodes(&d.nodes, "name")
	}
	return b.FinishNodes(&d.nodes)
}

func isDOTWord(c byte) bool {
	return c == '_' || c == '.' || c-'0' <= 9 || c|0x20-'a' < 26 || c >= 0x80
}

var dotEscapes = strings.NewReplacer(`\\`, `\\`, `\"`, `"`, "\\\n", "")

// id reads a name, a number, a quoted string or an HTML string, and reports whether it was bare.
func (d *dotReader) id() (text string, bare bool) {
	switch c := d.look(); {
	case c == '"':
		var joined strings.Builder
		for {
			d.quoted(true)
			joined.WriteString(dotEscapes.Replace(string(d.token)))
			if !d.accept('+') {
				return joined.String(), false
			}
			if d.look() != '"' {
				d.expected("a quoted string after +")
				return "", false
			}
		}
	case c == '<':
		d.Next()
		depth := 1
		text = d.while(func(c byte) bool {
			switch c {
			case '<':
				depth++
			case '>':
				depth--
			}
			return depth > 0
		})
		if !d.accept('>') {
			d.expected(">")
		}
		return text, false
	case c == '-' && !d.at("--") && !d.at("->"):
		d.Next()
		if c := d.PeekByte(); c != '.' && c-'0' > 9 {
			d.expected("a number after the minus sign (put a name with a hyphen in quotes)")
		}
		return "-" + d.while(isDOTWord), true
	case isDOTWord(c):
		text = d.while(isDOTWord)
		// Graphviz would read a-1 as the two nodes a and -1, which nobody means.
		if d.PeekByte() == '-' && !d.at("--") && !d.at("->") {
			if last := text[len(text)-1] | 0x20; last != 'e' || !numeral.Is(text[:len(text)-1]) {
				d.failf("%s is followed by a hyphen; put a name with a hyphen in quotes", phrase.Quote(text))
			}
			text += string(d.Next()) + d.while(isDOTWord) // 1e-05
		}
		return text, true
	}
	d.expected("a name")
	return "", false
}

// block reads statements in braces. Edges inherit the defaults.
func (d *dotReader) block(defaults []network.Field, depth int) {
	if depth > reading.MaxDepth {
		d.Fail(reading.TooDeep(d.LineNumber()))
	}
	if !d.accept('{') {
		d.expected("{")
	}
	for !d.accept('}') && d.Err() == nil {
		if d.look() == 0 {
			d.expected("}")
		} else if !d.accept(';') {
			defaults = d.statement(defaults, depth)
		}
		if depth == 1 {
			d.members = d.members[:0]
		}
	}
}

// statement reads one statement, and returns the defaults for the edges after it.
func (d *dotReader) statement(defaults []network.Field, depth int) []network.Field {
	line := d.LineNumber()
	word, bare := "", false
	if d.look() != '{' {
		word, bare = d.id()
		switch keyword := strings.ToLower(word); {
		case bare && keyword == "edge":
			fields := append(d.attributes(), defaults...)
			return fields[:min(len(fields), 64)]
		case bare && (keyword == "node" || keyword == "graph"):
			d.attributes()
			return defaults
		case d.accept('='):
			d.id()
			return defaults
		}
	} else {
		word, bare = "subgraph", true
	}
	groups := [][]int32{d.group(word, bare, defaults, depth)}
	for d.look() == '-' && (d.at("--") || d.at("->")) {
		if !d.take(d.arrow) {
			d.failf("the edges of this graph must be written %s", d.arrow)
		}
		if word, bare := "subgraph", true; d.look() == '{' {
			groups = append(groups, d.group(word, bare, defaults, depth))
		} else {
			word, bare = d.id()
			groups = append(groups, d.group(word, bare, defaults, depth))
		}
	}
	fields := d.attributes()
	if len(groups) > 1 {
		d.join(line, groups, fields, defaults)
	} else if !bare || !strings.EqualFold(word, "subgraph") {
		d.describe(groups[0], fields)
	}
	return defaults
}

// group reads the rest of a subgraph or of a list of nodes, whose first word has been read.
func (d *dotReader) group(word string, bare bool, defaults []network.Field, depth int) (nodes []int32) {
	if bare && strings.EqualFold(word, "subgraph") {
		start, name := len(d.members), ""
		if d.look() != '{' {
			name, _ = d.id()
			d.members = append(d.members, d.named[name]...)
			d.imply(len(d.named[name]))
		}
		if d.look() == '{' || name == "" {
			d.block(defaults, depth+1)
		}
		nodes = slices.Compact(slices.Sorted(slices.Values(d.members[start:])))
		d.members = append(d.members[:start], nodes...)
		if name != "" {
			d.named[name] = nodes
		}
		return nodes
	}
	for {
		i := d.nodes.Mention(d.LineNumber(), word)
		nodes, d.members = append(nodes, i), append(d.members, i)
		for d.accept(':') { // a port
			d.id()
		}
		if !d.accept(',') {
			return nodes
		}
		word, _ = d.id()
	}
}

// attributes reads any lists in square brackets. The last value given comes first.
func (d *dotReader) attributes() (fields []network.Field) {
	for d.accept('[') {
		for !d.accept(']') && d.Err() == nil {
			f := network.Field{Value: "true"}
			f.Key, _ = d.id()
			if d.accept('=') {
				f.Value, _ = d.id()
			}
			fields = append(fields, f)
			d.checkCount(fields)
			_ = d.accept(',') || d.accept(';')
		}
	}
	slices.Reverse(fields)
	return fields
}

func (d *dotReader) imply(n int) {
	d.implied += n
	if d.implied > reading.MaxImplied {
		d.failf("the subgraphs imply more than the limit of %d edges; list the edges one by one", reading.MaxImplied)
	}
}

// describe gives attributes to nodes. A position also becomes x and y.
func (d *dotReader) describe(nodes []int32, fields []network.Field) {
	if pos, ok := fieldValue(fields, "pos"); ok {
		if xy := strings.Split(strings.TrimSuffix(pos, "!"), ","); len(xy) >= 2 {
			fields = append(fields, network.Field{Key: "y", Value: xy[1]}, network.Field{Key: "x", Value: xy[0]})
		}
	}
	slices.Reverse(fields)
	d.imply((len(nodes) - 1) * len(fields))
	if d.Err() == nil {
		for _, i := range nodes {
			d.nodes.Attrs.Set(i, fields...)
		}
	}
}

// join adds an edge from each node of a group to each of the next.
func (d *dotReader) join(line int, groups [][]int32, own, defaults []network.Field) {
	fields := append(slices.Clip(own), defaults...)
	if dir, ok := fieldValue(fields, "dir"); ok && dir != map[string]string{"->": "forward", "--": "none"}[d.arrow] {
		d.b.Note("dir=%s only changes how an edge is drawn, and was ignored", phrase.Quote(dir))
	}
	weight, err := d.b.Weigh(line, fields)
	d.check(err)
	_, given := fieldValue(own, cmp.Or(d.b.Options.Weight, "weight"))
	for k := 1; k < len(groups); k++ {
		d.imply(max(0, len(groups[k-1])-1) * max(0, len(groups[k])-1))
		if d.Err() != nil {
			return
		}
		for _, from := range groups[k-1] {
			for _, to := range groups[k] {
				// In a strict graph, an edge that comes again is the same edge, so weights do not add up.
				if d.unique != nil && d.b.Options.Weighted {
					key := [2]int32{from, to}
					if d.arrow == "--" {
						key = [2]int32{min(from, to), max(from, to)}
					}
					if earlier, ok := d.unique[key]; ok {
						if given {
							d.b.Weights[earlier] = weight
						}
						continue
					}
					d.unique[key] = len(d.b.From)
				}
				d.b.AddEdge(from, to, network.Unstated, weight)
				d.b.Describe(fields)
			}
		}
	}
}
