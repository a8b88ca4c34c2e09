package syntax

import (
	"cmp"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/xmlwalk"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

// missingEnd is the error for an edge without both of its ends.
func missingEnd(line int) error { return input.Errorf(line, "the edge lacks a source or a target") }

// xmlEdge adds the edge that an element of GraphML or GEXF describes.
func xmlEdge(b *network.Builder, nodes *network.NodeSet, e xmlwalk.Element, d network.Direction, fields []network.Field) error {
	source, hasSource := e.Lookup("source")
	target, hasTarget := e.Lookup("target")
	if !hasSource || !hasTarget {
		return missingEnd(e.Line)
	}
	weight, err := b.Weigh(e.Line, fields)
	from := nodes.Mention(e.Line, source)
	b.AddEdge(from, nodes.Mention(e.Line, target), d, weight)
	b.Describe(fields)
	return err
}

// xmlNode declares the node that an element of GraphML or GEXF describes.
func xmlNode(b *network.Builder, x *xmlwalk.Walker, nodes *network.NodeSet, e xmlwalk.Element) int32 {
	id, ok := e.Lookup("id")
	if !ok {
		x.Failf("the node has no id")
	}
	i, err := b.Declare(nodes, e.Line, id)
	x.Check(err)
	return i
}

// directionOf reads an attribute that says "directed" or "undirected".
func directionOf(x *xmlwalk.Walker, e xmlwalk.Element, name string) network.Direction {
	d, ok := network.ParseDirection(e.Attr(name))
	if !ok {
		x.Failf("%s is %s, not directed or undirected", name, phrase.Quote(e.Attr(name)))
	}
	return d
}

// checkXMLCount compares an element's attribute that declares a count, if it has one, with what was found.
func checkXMLCount(b *network.Builder, x *xmlwalk.Walker, e xmlwalk.Element, name, noun string, found int) {
	declared, ok := numeral.Integer(e.Attr(name))
	switch {
	case !ok || x.Err != nil:
	case found < int(declared):
		x.Check(b.CheckCount(x.Line(), noun, int(declared), found))
	case found > int(declared): // nothing is missing, so the count is merely stale
		b.Note("the file declares %s and holds %d", phrase.Counted(int(declared), noun), found)
	}
}

// An xmlKey is the declaration of an attribute.
type xmlKey struct {
	name, fallback string
	valueType      reading.Type
	nodes, edges   bool
}

// xmlTypes are the types of attributes that GraphML and GEXF declare.
var xmlTypes = map[string]reading.Type{
	"boolean": reading.Boolean, "string": reading.String, "float": reading.Real, "double": reading.Real,
	"int": reading.Integer, "integer": reading.Integer, "long": reading.Integer, "short": reading.Integer, "byte": reading.Integer,
}

// xmlField returns a value of the attribute with that id, which need not have been declared.
func xmlField(keys map[string]xmlKey, id, value string) network.Field {
	return network.Field{Key: cmp.Or(keys[id].name, id), Value: value, Type: keys[id].valueType}
}

// xmlKeys holds declarations by their ids, which nodes and edges may number separately.
type xmlKeys struct {
	node, edge   map[string]xmlKey
	edgeDefaults []network.Field // the first few, as every edge repeats them
}

func addKey(b *network.Builder, x *xmlwalk.Walker, keys *xmlKeys, nodes *network.NodeSet, id string, k xmlKey) {
	if max(len(k.name), len(k.fallback)) > reading.MaxName {
		x.Failf("the name or default of an attribute is longer than the limit of %d bytes", reading.MaxName)
	}
	if keys.node == nil {
		keys.node, keys.edge = map[string]xmlKey{}, map[string]xmlKey{}
	}
	if k.nodes {
		keys.node[id] = k
		at := nodes.Attrs.Named(k.name)
		at.Fallback, at.Type = k.fallback, k.valueType
	}
	if k.edges {
		keys.edge[id] = k
		if isWeight := heading.WeightRank(k.name) > 0 || strings.EqualFold(k.name, b.Options.Weight); k.fallback != "" && (len(keys.edgeDefaults) < 20 || isWeight && len(keys.edgeDefaults) < 40) {
			keys.edgeDefaults = append(keys.edgeDefaults, xmlField(keys.edge, id, k.fallback))
		}
	}
}
