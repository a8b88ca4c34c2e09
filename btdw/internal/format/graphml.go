package format

import (
	"cmp"
	"strings"
)

// A graphMLReader reads GraphML. Graphs nested in nodes join the one graph.
type graphMLReader struct {
	*reader
	x     *xmlReader
	nodes nodeSet
	keys  xmlKeys
}

func (r *reader) graphML() error {
	r.kind = "GraphML"
	g := &graphMLReader{reader: r}
	err := r.xmlDocument("graphml", func(x *xmlReader) {
		g.x = x
		graphs := 0
		x.children(func(e element) {
			switch e.name {
			case "key":
				g.key(e)
			case "graph":
				graphs++
				if graphs > 1 {
					x.failf("a second graph starts here; save the one you want as a file of its own")
				}
				r.edges.fallback = x.direction(e, "edgedefault")
				g.graph(r.edges.fallback)
				r.checkXMLCount(x, e, "parse.nodes", "node", int(g.nodes.declared))
				r.checkXMLCount(x, e, "parse.edges", "edge", len(r.net.From))
			}
		})
	})
	if err != nil {
		return err
	}
	return r.finishNodes(&g.nodes, "label", "name")
}

func (g *graphMLReader) key(e element) {
	scope := cmp.Or(e.attr("for"), "all")
	k := xmlKey{name: cmp.Or(e.attr("attr.name"), e.attr("id")), nodes: scope == "node" || scope == "all", edges: scope == "edge" || scope == "all"}
	g.x.children(func(child element) {
		if child.name == "default" {
			k.fallback = strings.TrimSpace(g.x.text())
		}
	})
	g.addKey(g.x, &g.keys, &g.nodes, e.attr("id"), k)
}

func (g *graphMLReader) graph(fallback direction) {
	g.x.children(func(e element) {
		switch e.name {
		case "node":
			i := g.xmlNode(g.x, &g.nodes, e)
			g.nodes.attrs.set(i, g.data(g.keys.node, fallback)...)
		case "edge":
			d, ok := directedIf(e.attr("directed"))
			if !ok {
				g.x.failf("directed is %s, not true or false", quote(e.attr("directed")))
			}
			fields := append(g.data(g.keys.edge, fallback), g.keys.edgeDefaults...)
			if weight, ok := e.lookup("weight"); ok {
				fields = append(fields, field{"weight", weight})
			}
			g.x.check(g.xmlEdge(&g.nodes, e, cmp.Or(d, fallback), fields))
		case "hyperedge":
			g.x.failf("a hyperedge joins any number of nodes, which a graph cannot hold; replace it with edges")
		}
	})
}

// data reads the content of a node or an edge, and returns its attributes.
func (g *graphMLReader) data(keys map[string]string, fallback direction) (fields []field) {
	// yEd keeps the label and the position in elements of its own.
	labelled := false
	var drawing func(element)
	drawing = func(e element) {
		switch e.name {
		case "NodeLabel":
			if text := strings.TrimSpace(g.x.text()); text != "" && !labelled {
				fields, labelled = append(fields, field{"label", text}), true
			}
		case "Geometry":
			fields = append(fields, field{"x", e.attr("x")}, field{"y", e.attr("y")})
		default:
			g.x.children(drawing)
		}
	}
	g.x.children(func(e element) {
		switch e.name {
		case "data":
			if text := layoutTrimmed(g.x.content(true, drawing)); text != "" {
				fields = append(fields, field{cmp.Or(keys[e.attr("key")], e.attr("key")), text})
			}
		case "graph":
			g.note("graphs nested in nodes were merged into the one graph")
			g.graph(cmp.Or(g.x.direction(e, "edgedefault"), fallback))
		}
	})
	return fields
}
