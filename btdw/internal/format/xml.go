package format

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
)

// An xmlReader walks a document element by element, ignoring namespaces. After a fault it acts
// as if every element had ended. It expands no entities but HTML's, and fetches nothing.
type xmlReader struct {
	decoder *xml.Decoder
	in      *tokenLimit
	offset  int // lines before the document
	depth   int
	err     error
}

// tokenLimit fails once a single token has taken more than a line's worth of bytes.
type tokenLimit struct {
	io.Reader
	taken int
}

func (t *tokenLimit) Read(p []byte) (int, error) {
	if t.taken > input.MaxLine {
		return 0, fmt.Errorf("a value is longer than the limit of %d MiB", input.MaxLine>>20)
	}
	n, err := t.Reader.Read(p)
	t.taken += n
	return n, err
}

func newXMLReader(r io.Reader) *xmlReader {
	x := &xmlReader{in: &tokenLimit{Reader: r}}
	x.decoder = xml.NewDecoder(bufio.NewReader(x.in))
	x.decoder.Entity = xml.HTMLEntity
	x.decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil } // it is UTF-8 by now
	return x
}

var version11 = lazyRegexp(`^\s*<\?xml\s+version\s*=\s*["']1\.1`)

// xmlDocument calls root with the root element, which must have that name, and checks that nothing follows it.
func (r *reader) xmlDocument(name string, root func(*xmlReader)) error {
	head := r.text.Peek(32)
	if at := version11().FindIndex(head[:min(len(head), 256)]); at != nil {
		head[at[1]-1] = '0' // package xml refuses 1.1, whose differences do not matter here
	}
	x := newXMLReader(r.text)
	x.offset = r.text.LineNumber() - 1
	roots := 0
	x.children(func(e element) {
		roots++
		if roots > 1 {
			x.failf("a second document starts here; save each as a file of its own")
		} else if e.name != name {
			x.failf("the root element is <%s>, not <%s>", e.name, name)
		}
		root(x)
	})
	if roots == 0 {
		x.failf("there is no <%s> element", name)
	}
	return x.err
}

func (x *xmlReader) line() int {
	line, _ := x.decoder.InputPos()
	return line + x.offset
}

func (x *xmlReader) check(err error) {
	if x.err == nil {
		x.err = err
	}
}

func (x *xmlReader) failf(format string, args ...any) {
	x.check(input.Errorf(x.line(), format, args...))
}

// An element is a start tag.
type element struct {
	name  string
	attrs []xml.Attr
	line  int
}

func (e element) lookup(name string) (string, bool) {
	for _, a := range e.attrs {
		if a.Name.Local == name && a.Name.Space != "xmlns" {
			return a.Value, true
		}
	}
	return "", false
}

func (e element) attr(name string) string {
	value, _ := e.lookup(name)
	return value
}

// token returns the next token, or nil at the end or after a fault.
func (x *xmlReader) token() xml.Token {
	if x.err != nil {
		return nil
	}
	x.in.taken = 0
	t, err := x.decoder.Token()
	var syntax *xml.SyntaxError
	switch {
	case err == io.EOF:
	case errors.As(err, &syntax) && strings.Contains(syntax.Msg, "unexpected EOF"):
		x.failf("the XML ends with elements still open, so the file seems to be cut off")
	case syntax != nil:
		x.failf("the XML is malformed: %.200s", syntax.Msg)
	case err != nil:
		x.failf("%w", err)
	}
	switch t.(type) {
	case xml.StartElement:
		x.depth++
		if x.depth > maxDepth {
			x.check(tooDeep(x.line()))
		}
	case xml.EndElement:
		x.depth--
	}
	return t
}

// content reads to the end of the current element and returns its own text. It calls child,
// if that is not nil, with each element directly inside, and skips what child leaves unread.
func (x *xmlReader) content(keepText bool, child func(element)) string {
	var text []byte
	for depth := x.depth; x.depth >= depth; {
		switch t := x.token().(type) {
		case nil:
			return ""
		case xml.StartElement:
			if x.depth == depth+1 && child != nil && x.err == nil {
				child(element{t.Name.Local, t.Attr, x.line()})
			}
		case xml.CharData:
			if x.depth == depth && keepText {
				text = append(text, t...)
			}
		}
	}
	return string(text)
}

func (x *xmlReader) children(child func(element)) { x.content(false, child) }

func (x *xmlReader) text() string { return x.content(true, nil) }

// xmlEdge adds the edge that an element of GraphML or GEXF describes.
func (r *reader) xmlEdge(nodes *nodeSet, e element, d direction, fields []field) error {
	source, hasSource := e.lookup("source")
	target, hasTarget := e.lookup("target")
	if !hasSource || !hasTarget {
		return missingEnd(e.line)
	}
	weight, err := r.weigh(e.line, fields)
	from := nodes.mention(e.line, source)
	r.addEdge(from, nodes.mention(e.line, target), d, weight)
	return err
}

// xmlNode declares the node that an element of GraphML or GEXF describes.
func (r *reader) xmlNode(x *xmlReader, nodes *nodeSet, e element) int32 {
	id, ok := e.lookup("id")
	if !ok {
		x.failf("the node has no id")
	}
	i, err := r.declare(nodes, e.line, id)
	x.check(err)
	return i
}

// direction reads an attribute that says "directed" or "undirected".
func (x *xmlReader) direction(e element, name string) direction {
	d, ok := parseDirection(e.attr(name))
	if !ok {
		x.failf("%s is %s, not directed or undirected", name, quote(e.attr(name)))
	}
	return d
}

// checkXMLCount compares an element's attribute that declares a count, if it has one, with what was found.
func (r *reader) checkXMLCount(x *xmlReader, e element, name, noun string, found int) {
	declared, ok := canonicalInt(e.attr(name))
	switch {
	case !ok || x.err != nil:
	case found < int(declared):
		x.check(r.checkCount(x.line(), noun, int(declared), found))
	case found > int(declared): // nothing is missing, so the count is merely stale
		r.note("the file declares %s and holds %d", counted(int(declared), noun), found)
	}
}

// An xmlKey is the declaration of an attribute.
type xmlKey struct {
	name, fallback string
	nodes, edges   bool
}

// xmlKeys holds declarations by their ids, which nodes and edges may number separately.
type xmlKeys struct {
	node, edge   map[string]string
	edgeDefaults []field // of the attributes that could be weights
}

func (r *reader) addKey(x *xmlReader, keys *xmlKeys, nodes *nodeSet, id string, k xmlKey) {
	if max(len(k.name), len(k.fallback)) > maxName {
		x.failf("the name or default of an attribute is longer than the limit of %d bytes", maxName)
	}
	if keys.node == nil {
		keys.node, keys.edge = map[string]string{}, map[string]string{}
	}
	if k.nodes {
		keys.node[id], nodes.attrs.named(k.name).fallback = k.name, k.fallback
	}
	if k.edges {
		keys.edge[id] = k.name
		if k.fallback != "" && len(keys.edgeDefaults) < 20 && (weightRank(k.name) > 0 || strings.EqualFold(k.name, r.Weight)) {
			keys.edgeDefaults = append(keys.edgeDefaults, field{k.name, k.fallback})
		}
	}
}

// layoutTrimmed removes the line breaks and indentation that a pretty-printer puts round a value.
func layoutTrimmed(s string) string {
	if t := strings.TrimSpace(s); t == "" || strings.HasPrefix(strings.TrimLeft(s, " \t"), "\n") {
		return t
	}
	return s
}
