// Package syntax parses the graph formats that have a grammar, with one file for each.
package syntax

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

// A scanner is what the readers of GML, DOT and JSON share. A fault fails the text, which then
// acts as if it had ended, so their loops need only watch for the end.
type scanner struct {
	*input.Text
	token []byte
}

func (s *scanner) failf(format string, args ...any) {
	s.Fail(input.Errorf(s.LineNumber(), format, args...))
}

// check fails the text with err, if that is not nil.
func (s *scanner) check(err error) {
	if err != nil {
		s.Fail(err)
	}
}

// expected fails because what comes next is not what should.
func (s *scanner) expected(what string) {
	rest, _, _ := bytes.Cut(s.Peek(32), []byte{'\n'})
	switch {
	case s.PeekByte() == 0:
		s.failf("the file ends where %s should come, so it seems to be cut off", what)
	default:
		s.failf("expected %s, but found %s", what, phrase.Quote(fmt.Sprintf("%.20s", rest[:min(len(rest), 80)])))
	}
}

// look passes over spaces and comments, and returns the next byte, or 0 at the end.
func (s *scanner) look() byte {
	for {
		switch c := s.PeekByte(); {
		case c != 0 && c <= ' ':
			s.Next()
		case c == '#', c == '/' && s.at("//"):
			for c := s.Next(); c != '\n' && c != 0; {
				c = s.Next()
			}
		case c == '/' && s.at("/*"):
			for s.Skip(2); !s.take("*/"); {
				if s.Next() == 0 {
					s.expected("the end of a comment")
					return 0
				}
			}
		case c == 0xc2 && s.take("\u00a0"), c == 0xef && s.take("\ufeff"):
		default:
			return c
		}
	}
}

func (s *scanner) at(prefix string) bool { return bytes.HasPrefix(s.Peek(len(prefix)), []byte(prefix)) }

// take passes over prefix if it comes next.
func (s *scanner) take(prefix string) bool {
	if !s.at(prefix) {
		return false
	}
	s.Skip(len(prefix))
	return true
}

// accept passes over c if it is the next thing after spaces and comments.
func (s *scanner) accept(c byte) bool { return s.look() == c && s.Next() == c }

// keep adds a byte to the token.
func (s *scanner) keep(c byte) {
	s.token = append(s.token, c)
	s.checkLength(s.token)
}

func (s *scanner) checkLength(value []byte) {
	if len(value) > input.MaxLine {
		s.failf("a value is longer than the limit of %d MiB", input.MaxLine>>20)
	}
}

// checkCount holds the attributes of one node or edge to the limit on the cells of a row.
func (s *scanner) checkCount(fields []network.Field) {
	if len(fields) > reading.MaxColumns {
		s.failf("a node or an edge has more than the limit of %d values", reading.MaxColumns)
	}
}

// while returns the bytes that come next and of which f holds.
func (s *scanner) while(f func(byte) bool) string {
	s.token = s.token[:0]
	for c := s.PeekByte(); c != 0 && f(c); c = s.PeekByte() {
		s.keep(s.Next())
	}
	return string(s.token)
}

// quoted puts in the token what stands between the quotes that come next.
// With escapes, a backslash keeps the byte after it, and is kept itself.
func (s *scanner) quoted(escapes bool) {
	line := s.LineNumber()
	s.token = s.token[:0]
	for s.Next(); ; {
		c := s.Next()
		if c == '\\' && escapes {
			s.keep(c)
			c = s.Next()
		} else if c == '"' {
			return
		}
		if c == 0 {
			s.Fail(input.Errorf(line, "a quote opens here and never closes, so the file seems to be cut off"))
			return
		}
		s.keep(c)
	}
}

// fieldValue returns the value of the first of the keys that is among the fields.
func fieldValue(fields []network.Field, keys ...string) (string, bool) {
	for _, key := range keys {
		for _, f := range fields {
			if f.Key == key {
				return f.Value, true
			}
		}
		for _, f := range fields {
			if strings.EqualFold(f.Key, key) {
				return f.Value, true
			}
		}
	}
	return "", false
}

// without removes the fields with any of the keys, in place.
func without(fields []network.Field, keys ...string) []network.Field {
	return slices.DeleteFunc(fields, func(f network.Field) bool {
		return slices.ContainsFunc(keys, func(key string) bool { return strings.EqualFold(f.Key, key) })
	})
}

// nestedKey names a value inside another, as in "graphics.fill". Coordinates keep their plain names.
func nestedKey(outer, key string) string {
	if outer == "" || (key == "x" || key == "y" || key == "z") && (outer == "graphics" || outer == "position") {
		return key
	}
	if len(outer) > 200 { // or a long name would be copied for each value under it
		outer = "…"
	}
	return outer + "." + key
}
