// Package cell parses cells, in which imports, declarations and statements mix freely,
// and maps positions back to the text that the user wrote.
package cell

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"sort"
	"strings"
	"sync"
	"unicode"
)

// A Cell is parsed code.
type Cell struct {
	*Source
	Package string // the name in its package clause, if it has one
	Imports []*ast.ImportSpec

	// Items holds the rest in order: each is an *ast.FuncDecl or an ast.Stmt.
	Items []ast.Node

	Loads    []Load
	IsLoaded bool // it is a file that a cell loads, so its main function is not run
}

// A Load is a line "//walkbook:load PATH".
type Load struct {
	Place
	Path string
}

// A Source is the text of a cell.
type Source struct {
	Name, Text string

	file   *token.File
	shifts []shift
}

// A shift says that the parsed text from one offset on is the user's from another.
type shift struct{ parsed, written, length int }

// A Place is a position in a cell.
type Place struct {
	*Source
	Offset int
}

// A Problem is a fault in a cell.
type Problem struct {
	Place
	Message string
	Hint    string // one line of help, or ""
}

// A Set holds the cells of one kernel.
type Set struct {
	Files   *token.FileSet
	sources sync.Map // *token.File → *Source
}

// NewSet returns an empty set.
func NewSet() *Set { return &Set{Files: token.NewFileSet()} }

// maxDepth limits the nesting of brackets.
const maxDepth = 1000

// Parse parses a cell. With problems, it still returns as much as it could make out.
func (s *Set) Parse(name, text string) (*Cell, []Problem) {
	c := &Cell{Source: &Source{Name: name, Text: strings.TrimPrefix(text, "\uFEFF")}}
	text = c.Text
	if strings.HasPrefix(text, "#!") {
		text = "//" + text[2:]
	}
	tokens, _ := scan(text)
	var problems []Problem
	for _, t := range tokens {
		if t.depth < 0 {
			problems = append(problems, Problem{Place: Place{c.Source, t.offset}, Message: "syntax error: unexpected " + t.tok.String()})
			break
		}
		if t.depth > maxDepth {
			// The stages after this one take time that grows faster than the depth.
			return c, []Problem{{Place: Place{c.Source, t.offset}, Message: fmt.Sprintf("brackets may nest only %d deep", maxDepth)}}
		}
	}

	// Each stretch of statements becomes the body of a function, and the whole a Go file.
	const wrapper = "func ǂ(){"
	var b strings.Builder
	b.WriteString("package main;")
	for _, p := range split(text, tokens) {
		if p.kind == clause {
			c.Package = strings.FieldsFunc(text[tokens[1].offset:], func(r rune) bool { return !IsNameRune(r) })[0]
			continue
		}
		if p.kind == statements {
			b.WriteString(wrapper)
		}
		c.shifts = append(c.shifts, shift{b.Len(), p.start, p.end - p.start})
		b.WriteString(text[p.start:p.end] + "\n")
		if p.kind == statements {
			b.WriteString("}\n")
		}
	}
	file, err := parser.ParseFile(s.Files, name, b.String(), parser.AllErrors|parser.ParseComments|parser.SkipObjectResolution)
	c.file = s.Files.File(file.FileStart)
	s.sources.Store(c.file, c.Source)
	c.Imports = file.Imports
	for _, group := range file.Comments {
		for _, comment := range group.List {
			place := c.place(c.file.Offset(comment.Pos()))
			switch directive, argument, _ := strings.Cut(comment.Text, " "); directive {
			case "//walkbook:load":
				c.Loads = append(c.Loads, Load{place, strings.Trim(argument, " \t\r\"")})
			case "//go:embed", "//go:linkname":
				problems = append(problems, Problem{Place: place, Message: "cells cannot use " + directive})
			}
		}
	}
	for _, decl := range file.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok && fn.Name.Name != "ǂ" {
			c.Items = append(c.Items, fn)
		} else if ok && fn.Body != nil {
			for _, stmt := range fn.Body.List {
				if _, empty := stmt.(*ast.EmptyStmt); !empty {
					c.Items = append(c.Items, stmt)
				}
			}
		}
	}
	if problems == nil {
		problems = c.firstSyntaxError(err)
	}
	for i, p := range problems {
		problems[i].Hint = p.PythonHint()
	}
	return c, problems
}

// firstSyntaxError leaves out the later errors, which mostly follow from the first.
func (s *Source) firstSyntaxError(err error) []Problem {
	var list scanner.ErrorList
	errors.As(err, &list)
	for _, e := range list {
		if strings.HasPrefix(e.Msg, "imports must appear") {
			continue
		}
		place, message := s.place(e.Pos.Offset), e.Msg
		if before, _, ok := strings.Cut(message, ", found "); ok && place.isAtEnd() {
			message = before + ", found the end of the cell"
		}
		return []Problem{{Place: place, Message: "syntax error: " + message}}
	}
	return nil
}

// Forget drops a cell whose positions are no longer needed.
func (s *Set) Forget(c *Cell) {
	if c.file != nil {
		s.sources.Delete(c.file)
		s.Files.RemoveFile(c.file)
	}
}

// Locate returns the place of pos, if it lies in a cell.
func (s *Set) Locate(pos token.Pos) (Place, bool) {
	source, ok := s.sources.Load(s.Files.File(pos))
	if !ok {
		return Place{}, false
	}
	return source.(*Source).place(source.(*Source).file.Offset(pos)), true
}

func (s *Source) place(parsed int) Place {
	i := sort.Search(len(s.shifts), func(i int) bool { return s.shifts[i].parsed > parsed })
	if i == 0 {
		return Place{s, 0}
	}
	sh := s.shifts[i-1]
	return Place{s, min(sh.written+min(parsed-sh.parsed, sh.length), len(strings.TrimRight(s.Text, " \t\r\n")))}
}

func (p Place) isAtEnd() bool { return strings.TrimSpace(p.Text[p.Offset:]) == "" }

// Line returns the place's line and column, from 1, and the text of that line.
func (p Place) Line() (line, column int, text string) {
	start := strings.LastIndexByte(p.Text[:p.Offset], '\n') + 1
	text, _, _ = strings.Cut(p.Text[start:], "\n")
	return strings.Count(p.Text[:start], "\n") + 1, p.Offset - start + 1, strings.TrimSuffix(text, "\r")
}

// IsNameRune reports whether r can be part of an identifier.
func IsNameRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }
