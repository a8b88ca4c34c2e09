// Package xmlwalk reads XML element by element, within the limits on depth and length.
package xmlwalk

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

// An Walker walks a document element by element, ignoring namespaces. After a fault it acts
// as if every element had ended. It expands no entities but HTML's, and fetches nothing.
type Walker struct {
	decoder *xml.Decoder
	in      *tokenLimit
	offset  int // lines before the document
	depth   int
	Err     error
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

func New(r io.Reader) *Walker {
	x := &Walker{in: &tokenLimit{Reader: r}}
	x.decoder = xml.NewDecoder(bufio.NewReader(x.in))
	x.decoder.Entity = xml.HTMLEntity
	x.decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil } // it is UTF-8 by now
	return x
}

var version11 = lex.Regexp(`^\s*<\?xml\s+version\s*=\s*["']1\.1`)

// Document calls root with the root element, which must have that name, and checks that nothing follows it.
func Document(r *reading.File, name string, root func(*Walker)) error {
	head := r.Text.Peek(32)
	if at := version11().FindIndex(head[:min(len(head), 256)]); at != nil {
		head[at[1]-1] = '0' // package xml refuses 1.1, whose differences do not matter here
	}
	x := New(r.Text)
	x.offset = r.Text.LineNumber() - 1
	roots := 0
	x.Children(func(e Element) {
		roots++
		if roots > 1 {
			x.Failf("a second document starts here; save each as a file of its own")
		} else if e.Name != name {
			x.Failf("the root element is <%s>, not <%s>", e.Name, name)
		}
		root(x)
	})
	if roots == 0 {
		x.Failf("there is no <%s> element", name)
	}
	return x.Err
}

func (x *Walker) Line() int {
	line, _ := x.decoder.InputPos()
	return line + x.offset
}

func (x *Walker) Check(err error) {
	if x.Err == nil {
		x.Err = err
	}
}

func (x *Walker) Failf(format string, args ...any) {
	x.Check(input.Errorf(x.Line(), format, args...))
}

// An Element is a start tag.
type Element struct {
	Name  string
	Attrs []xml.Attr
	Line  int
}

func (e Element) Lookup(name string) (string, bool) {
	for _, a := range e.Attrs {
		if a.Name.Local == name && a.Name.Space != "xmlns" {
			return a.Value, true
		}
	}
	return "", false
}

func (e Element) Attr(name string) string {
	value, _ := e.Lookup(name)
	return value
}

// Token returns the next token, or nil at the end or after a fault.
func (x *Walker) Token() xml.Token {
	if x.Err != nil {
		return nil
	}
	x.in.taken = 0
	t, err := x.decoder.Token()
	var malformed *xml.SyntaxError
	switch {
	case err == io.EOF:
	case errors.As(err, &malformed) && strings.Contains(malformed.Msg, "unexpected EOF"):
		x.Failf("the XML ends with elements still open, so the file seems to be cut off")
	case malformed != nil:
		x.Failf("the XML is malformed: %.200s", malformed.Msg)
	case err != nil:
		x.Failf("%w", err)
	}
	switch t.(type) {
	case xml.StartElement:
		x.depth++
		if x.depth > reading.MaxDepth {
			x.Check(reading.TooDeep(x.Line()))
		}
	case xml.EndElement:
		x.depth--
	}
	return t
}

// Content reads to the end of the current element and returns its own text. It calls child,
// if that is not nil, with each element directly inside, and skips what child leaves unread.
func (x *Walker) Content(keepText bool, child func(Element)) string {
	var text []byte
	for depth := x.depth; x.depth >= depth; {
		switch t := x.Token().(type) {
		case nil:
			return ""
		case xml.StartElement:
			if x.depth == depth+1 && child != nil && x.Err == nil {
				child(Element{t.Name.Local, t.Attr, x.Line()})
			}
		case xml.CharData:
			if x.depth == depth && keepText {
				text = append(text, t...)
			}
		}
	}
	return string(text)
}

func (x *Walker) Children(child func(Element)) { x.Content(false, child) }

func (x *Walker) Text() string { return x.Content(true, nil) }
