package syntax

import (
	"cmp"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/xmlwalk"
)

// A gexfReader reads Gephi's GEXF, versions 1.0 to 1.3. Nodes nested in nodes join the one graph.
type gexfReader struct {
	b     *network.Builder
	x     *xmlwalk.Walker
	nodes network.NodeSet
	keys  xmlKeys
}

// GEXF reads GEXF.
func GEXF(b *network.Builder) error {
	b.Kind = "GEXF"
	g := &gexfReader{b: b}
	err := xmlwalk.Document(b.File, "gexf", func(x *xmlwalk.Walker) {
		g.x = x
		graphs := 0
		x.Children(func(e xmlwalk.Element) {
			if e.Name != "graph" {
				return
			}
			graphs++
			if graphs > 1 {
				x.Failf("a second graph starts here; save the one you want as a file of its own")
			}
			b.DefaultDirection = network.Unstated
			if e.Attr("defaultedgetype") != "mixed" {
				b.DefaultDirection = directionOf(x, e, "defaultedgetype")
			}
			if e.Attr("mode") == "dynamic" || e.Attr("type") == "dynamic" {
				b.Note("the graph changes over time; every node and edge that ever exists is in it, with the last value of each attribute")
			}
			x.Children(g.part)
		})
	})
	if err != nil {
		return err
	}
	return b.FinishNodes(&g.nodes, "label")
}

// part reads an element that holds declarations, nodes or edges.
func (g *gexfReader) part(e xmlwalk.Element) {
	each := func(name string, read func(xmlwalk.Element)) {
		found, before := 0, g.nodes.Declared
		g.x.Children(func(child xmlwalk.Element) {
			if child.Name == name {
				found++
				read(child)
			}
		})
		if declared, _ := numeral.Integer(e.Attr("count")); name == "node" && int(declared) != found {
			found = int(g.nodes.Declared - before) // the count may take in nested nodes
		}
		checkXMLCount(g.b, g.x, e, "count", name, found)
	}
	switch e.Name {
	case "attributes":
		forEdges := e.Attr("class") == "edge"
		each("attribute", func(a xmlwalk.Element) {
			k := xmlKey{name: cmp.Or(a.Attr("title"), a.Attr("id")), valueType: xmlTypes[a.Attr("type")], nodes: !forEdges, edges: forEdges}
			g.x.Children(func(child xmlwalk.Element) {
				if child.Name == "default" {
					k.fallback = network.LayoutTrimmed(g.x.Text())
				}
			})
			addKey(g.b, g.x, &g.keys, &g.nodes, a.Attr("id"), k)
		})
	case "nodes":
		each("node", g.node)
	case "edges":
		each("edge", g.edge)
	}
}

// attValues reads an attvalues element into fields.
func (g *gexfReader) attValues(keys map[string]xmlKey, fields []network.Field) []network.Field {
	g.x.Children(func(e xmlwalk.Element) {
		id := cmp.Or(e.Attr("for"), e.Attr("id"))
		fields = append(fields, xmlField(keys, id, e.Attr("value")))
	})
	return fields
}

func (g *gexfReader) node(e xmlwalk.Element) {
	i := xmlNode(g.b, g.x, &g.nodes, e)
	var fields []network.Field
	g.x.Children(func(child xmlwalk.Element) {
		switch child.Name {
		case "attvalues":
			fields = g.attValues(g.keys.node, fields)
		case "position":
			for _, axis := range []string{"x", "y", "z"} {
				if value, ok := child.Lookup(axis); ok {
					g.nodes.Attrs.Set(i, network.Field{Key: axis, Value: value, Type: reading.Real}) // an attribute of that name comes later, and wins
				}
			}
		default:
			g.part(child)
		}
	})
	if label := e.Attr("label"); label != "" {
		fields = append(fields, network.Field{Key: "label", Value: label})
	}
	g.nodes.Attrs.Set(i, fields...)
}

func (g *gexfReader) edge(e xmlwalk.Element) {
	var fields []network.Field
	g.x.Children(func(child xmlwalk.Element) {
		if child.Name == "attvalues" {
			fields = g.attValues(g.keys.edge, fields)
		}
	})
	for _, name := range []string{"end", "start", "timestamp", "kind", "label", "weight"} {
		if value, ok := e.Lookup(name); ok {
			fields = append(fields, network.Field{Key: name, Value: value})
		}
	}
	slices.Reverse(fields)                         // the edge's own weight, or else the last in time, comes first
	d, _ := network.ParseDirection(e.Attr("type")) // NetworkX puts an attribute named "type" here, whatever it holds
	g.x.Check(xmlEdge(g.b, &g.nodes, e, d, append(fields, g.keys.edgeDefaults...)))
}
