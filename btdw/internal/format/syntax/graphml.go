package syntax

import (
	"cmp"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/xmlwalk"
)

// A graphMLReader reads GraphML. Graphs nested in nodes join the one graph.
type graphMLReader struct {
	b     *network.Builder
	x     *xmlwalk.Walker
	nodes network.NodeSet
	keys  xmlKeys
}

// GraphML reads GraphML.
func GraphML(b *network.Builder) error {
	b.Kind = "GraphML"
	g := &graphMLReader{b: b}
	err := xmlwalk.Document(b.File, "graphml", func(x *xmlwalk.Walker) {
		g.x = x
		graphs := 0
		x.Children(func(e xmlwalk.Element) {
			switch e.Name {
			case "key":
				g.key(e)
			case "graph":
				graphs++
				if graphs > 1 {
					x.Failf("a second graph starts here; save the one you want as a file of its own")
				}
				b.DefaultDirection = directionOf(x, e, "edgedefault")
				g.graph(b.DefaultDirection)
				checkXMLCount(b, x, e, "parse.nodes", "node", int(g.nodes.Declared))
				checkXMLCount(b, x, e, "parse.edges", "edge", len(b.From))
			}
		})
	})
	if err != nil {
		return err
	}
	return b.FinishNodes(&g.nodes, "label", "name")
}

func (g *graphMLReader) key(e xmlwalk.Element) {
	scope := cmp.Or(e.Attr("for"), "all")
	k := xmlKey{name: cmp.Or(e.Attr("attr.name"), e.Attr("id")), nodes: scope == "node" || scope == "all", edges: scope == "edge" || scope == "all"}
	k.valueType = xmlTypes[e.Attr("attr.type")]
	g.x.Children(func(child xmlwalk.Element) {
		if child.Name == "default" {
			k.fallback = strings.TrimSpace(g.x.Text())
		}
	})
	addKey(g.b, g.x, &g.keys, &g.nodes, e.Attr("id"), k)
}

func (g *graphMLReader) graph(fallback network.Direction) {
	g.x.Children(func(e xmlwalk.Element) {
		switch e.Name {
		case "node":
			i := xmlNode(g.b, g.x, &g.nodes, e)
			g.nodes.Attrs.Set(i, g.data(g.keys.node, fallback)...)
		case "edge":
			d, ok := network.DirectedIf(e.Attr("directed"))
			if !ok {
				g.x.Failf("directed is %s, not true or false", phrase.Quote(e.Attr("directed")))
			}
			fields := append(g.data(g.keys.edge, fallback), g.keys.edgeDefaults...)
			if weight, ok := e.Lookup("weight"); ok {
				fields = append(fields, network.Field{Key: "weight", Value: weight})
			}
			g.x.Check(xmlEdge(g.b, &g.nodes, e, cmp.Or(d, fallback), fields))
		case "hyperedge":
			g.x.Failf("a hyperedge joins any number of nodes, which a graph cannot hold; replace it with edges")
		}
	})
}

// data reads the content of a node or an edge, and returns its attributes.
func (g *graphMLReader) data(keys map[string]xmlKey, fallback network.Direction) (fields []network.Field) {
	// yEd keeps the label and the position in elements of its own.
	labelled := false
	var drawing func(xmlwalk.Element)
	drawing = func(e xmlwalk.Element) {
		switch e.Name {
		case "NodeLabel":
			if text := strings.TrimSpace(g.x.Text()); text != "" && !labelled {
				fields, labelled = append(fields, network.Field{Key: "label", Value: text}), true
			}
		case "Geometry":
			fields = append(fields, network.Field{Key: "x", Value: e.Attr("x")}, network.Field{Key: "y", Value: e.Attr("y")})
		default:
			g.x.Children(drawing)
		}
	}
	g.x.Children(func(e xmlwalk.Element) {
		switch e.Name {
		case "data":
			if text := network.LayoutTrimmed(g.x.Content(true, drawing)); text != "" {
				fields = append(fields, xmlField(keys, e.Attr("key"), text))
			}
		case "graph":
			g.b.Note("graphs nested in nodes were merged into the one graph")
			g.graph(cmp.Or(directionOf(g.x, e, "edgedefault"), fallback))
		}
	})
	return fields
}
