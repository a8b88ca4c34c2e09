package syntax

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
)

// A jsonScanner reads JSON as programs and people write it: with Python's NaN and Infinity,
// comments, and a comma after the last item. Package encoding/json refuses those.
type jsonScanner struct {
	scanner
	depth int
}

// items calls f at each item up to the closing bracket. The opening one comes next.
func (s *jsonScanner) items(closer byte, f func()) {
	s.depth++
	if s.depth > reading.MaxDepth {
		s.Fail(reading.TooDeep(s.LineNumber()))
	}
	for s.Next(); !s.accept(closer) && s.Err() == nil; {
		f()
		if !s.accept(',') && s.look() != closer {
			s.expected("a comma or " + string(closer))
		}
	}
	s.depth--
}

// object calls f with each key of the object that comes next. f must read the value.
func (s *jsonScanner) object(f func(key string)) {
	s.items('}', func() {
		if s.look() != '"' {
			s.expected("a key in double quotes")
		}
		key, _ := s.scalar()
		if !s.accept(':') {
			s.expected("a colon")
		}
		s.look()
		f(key)
	})
}

// array calls f at each element of the array that comes next. f must read it.
func (s *jsonScanner) array(f func()) { s.items(']', f) }

// scalar reads a string, a number as it is written, or a word. It reports false for null.
func (s *jsonScanner) scalar() (text string, present bool) {
	if s.look() == '"' {
		s.quoted(true)
		if bytes.IndexByte(s.token, '\\') < 0 && bytes.IndexByte(s.token, '\n') < 0 {
			return string(s.token), true
		}
		if err := json.Unmarshal([]byte(`"`+string(s.token)+`"`), &text); err != nil {
			s.failf("the string %s is malformed: %v", phrase.Quote(s.token), err)
		}
		return text, true
	}
	text = s.while(func(c byte) bool { return isDOTWord(c) || c == '-' || c == '+' })
	_, err := strconv.ParseFloat(text, 64)
	switch {
	case text == "":
		s.expected("a value")
	case text == "null":
		return "", false
	case text != "true" && text != "false" && errors.Is(err, strconv.ErrSyntax):
		if s.PeekByte() == 0 {
			s.expected("the rest of a value")
		}
		s.failf("%s is not a JSON value; text needs double quotes", phrase.Quote(text))
	}
	return text, true
}

// skip passes over a value.
func (s *jsonScanner) skip() {
	switch s.look() {
	case '{':
		s.object(func(string) { s.skip() })
	case '[':
		s.array(s.skip)
	default:
		s.scalar()
	}
}

// flatten reads a value into fields. An array becomes one value, such as "(0, 1)",
// which is how NetworkX prints the nodes of a grid.
func (s *jsonScanner) flatten(key string, fields []network.Field) []network.Field {
	switch s.look() {
	case '{':
		if key == "data" || key == "attributes" || key == "metadata" || key == "properties" { // as Cytoscape and others wrap them
			key = ""
		}
		s.object(func(inner string) {
			fields = s.flatten(nestedKey(key, inner), fields)
			s.checkCount(fields)
		})
	case '[':
		var list []byte
		var first []string
		s.array(func() {
			for _, f := range s.flatten("item", nil) {
				if first != nil {
					list = append(list, ", "...)
				}
				list = append(list, f.Value...)
				if len(first) < 3 {
					first = append(first, f.Value)
				}
			}
			s.checkLength(list)
		})
		if (key == "pos" || key == "position") && len(first) == 2 {
			return append(fields, network.Field{Key: "x", Value: first[0]}, network.Field{Key: "y", Value: first[1]})
		}
		fields = append(fields, network.Field{Key: key, Value: "(" + string(list) + ")"})
	default:
		if f, ok := s.field(key); ok {
			fields = append(fields, f)
		}
	}
	return fields
}

// field reads a scalar with its type. It reports false for null.
func (s *jsonScanner) field(key string) (network.Field, bool) {
	quoted := s.look() == '"'
	text, present := s.scalar()
	f := network.Field{Key: key, Value: text, Type: reading.Real}
	switch {
	case quoted:
		f.Type = reading.String
	case !present:
		f.Type = reading.Undeclared
	case text == "true" || text == "false":
		f.Type = reading.Boolean
	case strings.Trim(text, "-0123456789") == "":
		f.Type = reading.Integer
	default:
		f.Value = strings.TrimSuffix(text, ".0") // JSON has one kind of number, so the id 1.0 is the id 1
	}
	return f, present
}
