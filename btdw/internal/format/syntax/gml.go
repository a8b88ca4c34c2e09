package syntax

import (
	"html"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

// A gmlReader reads the Graph Modelling Language: lists of keys and values, in square brackets.
type gmlReader struct {
	b *network.Builder
	scanner
	nodes  network.NodeSet
	fields []network.Field
}

// GML reads GML.
func GML(b *network.Builder) error {
	b.Kind = "GML"
	g := &gmlReader{b: b, scanner: scanner{Text: b.Text}}
	graphs := 0
	for g.look() != 0 {
		if key := g.key(); strings.EqualFold(key, "graph") && g.accept('[') {
			graphs++
			if graphs > 1 {
				g.failf("a second graph starts here; save the one you want as a file of its own")
			}
			g.graph()
		} else {
			g.value(key, 1)
		}
	}
	if graphs == 0 {
		g.expected("graph [")
	}
	if g.Err() != nil {
		return g.Err()
	}
	return b.FinishNodes(&g.nodes, "label", "name")
}

func isGMLWord(c byte) bool { return c > ' ' && c != '[' && c != ']' && c != '"' }

func (g *gmlReader) key() string {
	if c := g.look(); !isGMLWord(c) || c == '-' || c == '.' {
		g.expected("a key or ]")
	}
	return g.while(isGMLWord)
}

// list calls f with each key up to the closing bracket. f must read the value.
func (g *gmlReader) list(f func(key string)) {
	for !g.accept(']') && g.Err() == nil {
		f(g.key())
	}
}

// entity matches a whole character reference, so that "?a=1&copy=2" is left alone.
var entity = lex.Regexp(`&#?\w+;`)

// value reads a value into the fields, flattening lists.
func (g *gmlReader) value(key string, depth int) {
	text, valueType := "", reading.Undeclared
	switch c := g.look(); {
	case depth > reading.MaxDepth:
		g.Fail(reading.TooDeep(g.LineNumber()))
	case c == '[':
		g.Next()
		g.list(func(inner string) { g.value(nestedKey(key, inner), depth+1) })
		return
	case c == '"':
		g.quoted(false)
		valueType = reading.String
		// GML has no escapes, but some programs write \" for a quote.
		for text = string(g.token); strings.HasSuffix(text, `\`) && g.continuesString(); text += string(g.token) {
			text = text[:len(text)-1] + `"`
			g.while(func(c byte) bool { return c != '"' })
			g.Next()
			if len(text) > 1<<12 {
				g.failf("a quoted value is malformed")
			}
		}
		if strings.Contains(text, "&") {
			text = entity().ReplaceAllStringFunc(text, html.UnescapeString)
		}
	case isGMLWord(c):
		text = g.while(isGMLWord)
	default:
		g.expected("a value for " + phrase.Quote(key))
	}
	g.fields = append(g.fields, network.Field{Key: key, Value: text, Type: valueType})
	g.checkCount(g.fields)
}

// continuesString reports whether the quote just read was inside a string, not its end.
func (g *gmlReader) continuesString() bool {
	rest := g.Peek(256)
	line, _, _ := strings.Cut(string(rest[:min(len(rest), 256)]), "\n")
	return strings.Count(line, `"`)-strings.Count(line, `\"`) == 1
}

func (g *gmlReader) graph() {
	g.list(func(key string) {
		line, kind := g.LineNumber(), strings.ToLower(key)
		g.fields = g.fields[:0]
		if (kind == "node" || kind == "edge") && g.look() == '[' {
			g.value("", 2)
			if g.Err() == nil && kind == "node" {
				g.check(g.node(line))
			} else if g.Err() == nil {
				g.check(g.edge(line))
			}
			return
		}
		g.value(key, 2)
		if kind == "directed" && len(g.fields) == 1 {
			var ok bool
			g.b.DefaultDirection, ok = network.DirectedIf(g.fields[0].Value)
			if !ok {
				g.failf("directed is %s, not 0 or 1", phrase.Quote(g.fields[0].Value))
			}
		}
	})
}

// gmlID makes 1, +1 and 1.0 the same id, as they are the same number.
func gmlID(id string) string {
	if n, err := strconv.Atoi(strings.TrimSuffix(id, ".0")); err == nil && (id[0] != '0' || id == "0.0") {
		return strconv.Itoa(n)
	}
	return id
}

func (g *gmlReader) node(line int) error {
	id, ok := fieldValue(g.fields, "id", "label", "name")
	if !ok {
		return input.Errorf(line, "the node has no id")
	}
	i, err := g.b.Declare(&g.nodes, line, gmlID(id))
	g.nodes.Attrs.Set(i, without(g.fields, "id")...)
	return err
}

func (g *gmlReader) edge(line int) error {
	source, hasSource := fieldValue(g.fields, "source")
	target, hasTarget := fieldValue(g.fields, "target")
	if !hasSource || !hasTarget {
		return missingEnd(line)
	}
	word, _ := fieldValue(g.fields, "directed") // Gephi marks the edges of a mixed graph
	d, _ := network.DirectedIf(word)
	others := without(g.fields, "source", "target", "id", "directed", "key")
	weight, err := g.b.Weigh(line, others)
	from := g.nodes.Mention(line, gmlID(source))
	g.b.AddEdge(from, g.nodes.Mention(line, gmlID(target)), d, weight)
	g.b.Describe(others)
	return err
}
