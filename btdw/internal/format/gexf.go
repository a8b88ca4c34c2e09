package format

import (
	"cmp"
	"slices"
)

// A gexfReader reads Gephi's GEXF, versions 1.0 to 1.3. Nodes nested in nodes join the one graph.
type gexfReader struct {
	*reader
	x     *xmlReader
	nodes nodeSet
	keys  xmlKeys
}

func (r *reader) gexf() error {
	r.kind = "GEXF"
	g := &gexfReader{reader: r}
	err := r.xmlDocument("gexf", func(x *xmlReader) {
		g.x = x
		graphs := 0
		x.children(func(e element) {
			if e.name != "graph" {
				return
			}
			graphs++
			if graphs > 1 {
				x.failf("a second graph starts here; save the one you want as a file of its own")
			}
			r.edges.fallback = unstated
			if e.attr("defaultedgetype") != "mixed" {
				r.edges.fallback = x.direction(e, "defaultedgetype")
			}
			if e.attr("mode") == "dynamic" || e.attr("type") == "dynamic" {
				r.note("the graph changes over time; every node and edge that ever exists is in it, with the last value of each attribute")
			}
			x.children(g.part)
		})
	})
	if err != nil {
		return err
	}
	return r.finishNodes(&g.nodes, "label")
}

// part reads an element that holds declarations, nodes or edges.
func (g *gexfReader) part(e element) {
	each := func(name string, read func(element)) {
		found, before := 0, g.nodes.declared
		g.x.children(func(child element) {
			if child.name == name {
				found++
				read(child)
			}
		})
		if declared, _ := canonicalInt(e.attr("count")); name == "node" && int(declared) != found {
			found = int(g.nodes.declared - before) // the count may take in nested nodes
		}
		g.checkXMLCount(g.x, e, "count", name, found)
	}
	switch e.name {
	case "attributes":
		forEdges := e.attr("class") == "edge"
		each("attribute", func(a element) {
			k := xmlKey{name: cmp.Or(a.attr("title"), a.attr("id")), nodes: !forEdges, edges: forEdges}
			g.x.children(func(child element) {
				if child.name == "default" {
					k.fallback = layoutTrimmed(g.x.text())
				}
			})
			g.addKey(g.x, &g.keys, &g.nodes, a.attr("id"), k)
		})
	case "nodes":
		each("node", g.node)
	case "edges":
		each("edge", g.edge)
	}
}

// attValues reads an attvalues element into fields.
func (g *gexfReader) attValues(keys map[string]string, fields []field) []field {
	g.x.children(func(e element) {
		id := cmp.Or(e.attr("for"), e.attr("id"))
		fields = append(fields, field{cmp.Or(keys[id], id), e.attr("value")})
	})
	return fields
}

func (g *gexfReader) node(e element) {
	i := g.xmlNode(g.x, &g.nodes, e)
	var fields []field
	g.x.children(func(child element) {
		switch child.name {
		case "attvalues":
			fields = g.attValues(g.keys.node, fields)
		case "position":
			for _, axis := range []string{"x", "y", "z"} {
				if value, ok := child.lookup(axis); ok {
					g.nodes.attrs.set(i, field{axis, value}) // an attribute of that name comes later, and wins
				}
			}
		default:
			g.part(child)
		}
	})
	if label := e.attr("label"); label != "" {
		fields = append(fields, field{"label", label})
	}
	g.nodes.attrs.set(i, fields...)
}

func (g *gexfReader) edge(e element) {
	var fields []field
	g.x.children(func(child element) {
		if child.name == "attvalues" {
			fields = g.attValues(g.keys.edge, fields)
		}
	})
	if weight, ok := e.lookup("weight"); ok {
		fields = append(fields, field{"weight", weight})
	}
	slices.Reverse(fields)                 // the edge's own weight, or else the last in time, comes first
	d, _ := parseDirection(e.attr("type")) // NetworkX puts an attribute named "type" here, whatever it holds
	g.x.check(g.xmlEdge(&g.nodes, e, d, append(fields, g.keys.edgeDefaults...)))
}
