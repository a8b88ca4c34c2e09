package write

import (
	"bufio"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
)

const xmlHeader = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"

// escape makes text safe in an element or an attribute, where bare white space would not survive.
var escape = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\n", "&#10;", "\r", "&#13;", "\t", "&#9;").Replace

// checkXMLText refuses the characters that XML cannot hold in any form.
func checkXMLText(g Export) error {
	illegal := func(s string) bool {
		return !utf8.ValidString(s) || strings.ContainsFunc(s, func(r rune) bool {
			return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff
		})
	}
	lists := [][]string{g.Labels}
	for _, c := range slices.Concat(g.Attributes, g.EdgeAttributes) {
		lists = append(lists, c.Text, []string{c.Name})
	}
	for _, list := range lists {
		if i := slices.IndexFunc(list, illegal); i >= 0 {
			return fmt.Errorf("XML cannot hold the control character in %s; save the graph as CSV or Matrix Market", phrase.Quote(list[i]))
		}
	}
	return nil
}

// xmlType names a column's type in the words that GraphML and GEXF share.
func xmlType(c reading.Column) string {
	return cmp.Or(map[reading.Type]string{reading.Boolean: "boolean", reading.Integer: "long", reading.Real: "double"}[c.Type], "string")
}

func (g Export) direction() string {
	if g.Directed {
		return "directed"
	}
	return "undirected"
}

// writeGraphML uses labels as ids, which is what NetworkX takes for its nodes.
func writeGraphML(out *bufio.Writer, g Export) error {
	if err := checkXMLText(g); err != nil {
		return err
	}
	put(out, xmlHeader, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`, "\n")
	columns := append([]reading.Column{{Name: "label", Text: g.Labels}}, g.Attributes...)
	for j, c := range columns {
		put(out, `  <key id="d`, strconv.Itoa(j), `" for="node" attr.name="`, escape(c.Name), `" attr.type="`, xmlType(c), "\"/>\n")
	}
	if g.Weighted {
		put(out, `  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>`, "\n")
	}
	for j, c := range g.EdgeAttributes {
		put(out, `  <key id="e`, strconv.Itoa(j), `" for="edge" attr.name="`, escape(c.Name), `" attr.type="`, xmlType(c), "\"/>\n")
	}
	put(out, `  <graph edgedefault="`, g.direction(), "\">\n")
	for i, label := range g.Labels {
		put(out, `    <node id="`, escape(label), `">`)
		putData(out, "d", columns, i)
		put(out, "</node>\n")
	}
	k := 0
	for e := range g.Edges {
		put(out, `    <edge source="`, escape(g.Labels[e.From]), `" target="`, escape(g.Labels[e.To]))
		if !g.Weighted && len(g.EdgeAttributes) == 0 {
			put(out, "\"/>\n")
			continue
		}
		put(out, `">`)
		if g.Weighted {
			put(out, `<data key="weight">`, numberText(e.Weight), "</data>")
		}
		putData(out, "e", g.EdgeAttributes, k)
		put(out, "</edge>\n")
		k++
	}
	put(out, "  </graph>\n</graphml>\n")
	return nil
}

// writeGEXF writes version 1.2, the newest that both Gephi and NetworkX read.
// Attributes named x and y place the nodes too.
func writeGEXF(out *bufio.Writer, g Export) error {
	if err := checkXMLText(g); err != nil {
		return err
	}
	put(out, xmlHeader, `<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">`, "\n",
		`  <graph mode="static" defaultedgetype="`, g.direction(), "\">\n")
	putAttributes(out, "node", "", g.Attributes)
	putAttributes(out, "edge", "e", g.EdgeAttributes)
	axes := map[string][]float64{}
	for _, c := range g.Attributes {
		if c.Type != reading.String {
			axes[c.Name] = c.Numbers
		}
	}
	put(out, "    <nodes>\n")
	for i, label := range g.Labels {
		put(out, `      <node id="`, escape(label), `" label="`, escape(label), `">`)
		putAttValues(out, "", g.Attributes, i)
		if x, y := axes["x"], axes["y"]; x != nil && y != nil && math.Abs(x[i])+math.Abs(y[i]) < math.MaxFloat32 {
			z := 0.0
			if axes["z"] != nil && math.Abs(axes["z"][i]) < math.MaxFloat32 {
				z = axes["z"][i]
			}
			put(out, `<viz:position x="`, numberText(x[i]), `" y="`, numberText(y[i]), `" z="`, numberText(z), `"/>`)
		}
		put(out, "</node>\n")
	}
	put(out, "    </nodes>\n    <edges>\n")
	k := 0
	for e := range g.Edges {
		put(out, `      <edge id="`, strconv.Itoa(k), `" source="`, escape(g.Labels[e.From]), `" target="`, escape(g.Labels[e.To]))
		if g.Weighted {
			put(out, `" weight="`, numberText(e.Weight))
		}
		if len(g.EdgeAttributes) == 0 {
			put(out, "\"/>\n")
		} else {
			put(out, `">`)
			putAttValues(out, "e", g.EdgeAttributes, k)
			put(out, "</edge>\n")
		}
		k++
	}
	put(out, "    </edges>\n  </graph>\n</gexf>\n")
	return nil
}

// putData writes a row's values in GraphML. The id of column j is the prefix and then j.
func putData(out *bufio.Writer, prefix string, columns []reading.Column, row int) {
	for j, c := range columns {
		if cell := cellText(c, row); cell != "" {
			put(out, `<data key="`, prefix, strconv.Itoa(j), `">`, escape(cell), "</data>")
		}
	}
}

// putAttributes declares the columns of nodes or of edges in GEXF.
func putAttributes(out *bufio.Writer, class, prefix string, columns []reading.Column) {
	if len(columns) == 0 {
		return
	}
	put(out, `    <attributes class="`, class, "\" mode=\"static\">\n")
	for j, c := range columns {
		put(out, `      <attribute id="`, prefix, strconv.Itoa(j), `" title="`, escape(c.Name), `" type="`, xmlType(c), "\"/>\n")
	}
	put(out, "    </attributes>\n")
}

// putAttValues writes a row's values in GEXF.
func putAttValues(out *bufio.Writer, prefix string, columns []reading.Column, row int) {
	if !slices.ContainsFunc(columns, func(c reading.Column) bool { return cellText(c, row) != "" }) {
		return
	}
	put(out, "<attvalues>")
	for j, c := range columns {
		if cell := cellText(c, row); cell != "" {
			put(out, `<attvalue for="`, prefix, strconv.Itoa(j), `" value="`, escape(cell), `"/>`)
		}
	}
	put(out, "</attvalues>")
}
