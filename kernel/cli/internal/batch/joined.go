package batch

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

// nbconvert exports a notebook as its cells with only a blank line between them:
//
//	g := btdw.London()
//	g
//
//	g := btdw.Star(5)
//
// That does not compile as one cell. This file finds the cells again.

// The complaints that may be about nothing but the joining of cells.
var (
	unusedValue   = regexp.MustCompile(`is not used`)
	declaredTwice = regexp.MustCompile(`no new variables|redeclared|already declared`)
)

var asksQuestion = regexp.MustCompile(`(?m)^(\?.*|[\w.]+\?)$`)

// joinedCells returns the cells of a script, if cutting it into them mends the first fault that it has as one.
// After any other fault, none of a script should run.
func joinedCells(script string, err error) []*nbformat.Cell {
	failure, ok := errors.AsType[*kernel.Error](err)
	if !ok || failure.Kind != kernel.CompileError || len(failure.Locations) == 0 {
		return nil
	}
	var cells []*nbformat.Cell
	lines, fault := strings.Split(script, "\n"), failure.Locations[0].Line
	declared, ended, mended := map[string]bool{}, true, false
	for _, p := range nbformat.Paragraphs(script) {
		if strings.Contains("\n"+p.Text, "\npackage ") {
			return nil
		}
		isQuestion, names := asksQuestion.FindString(p.Text) == p.Text, topLevelNames(p.Text)
		repeats := slices.ContainsFunc(names, func(name string) bool { return declared[name] })
		if ended || repeats || isQuestion {
			cells = append(cells, &nbformat.Cell{Type: nbformat.Code, Line: p.Line})
			clear(declared)
		}
		for _, name := range names {
			declared[name] = true
		}
		cell, last := cells[len(cells)-1], p.Line+strings.Count(p.Text, "\n")
		cell.Source = strings.Join(lines[cell.Line-1:last], "\n")
		valueAt, hasValue := finalExpression(p.Text)
		ended = isQuestion || hasValue
		if p.Line <= fault && fault <= last {
			mended = isQuestion || declaredTwice.MatchString(failure.Message) && cell.Line == p.Line && len(cells) > 1 ||
				unusedValue.MatchString(failure.Message) && hasValue && fault >= p.Line+valueAt
		}
	}
	if !mended || len(cells) < 2 {
		return nil
	}
	return cells
}

var funcOrType = regexp.MustCompile(`(?m)^(?:func (?:\([^)]*\) )?|type )[\w[:^ascii:]]+`)

func topLevelNames(source string) []string {
	names := funcOrType.FindAllString(source, -1)
	for name := range declarations(source) {
		if name != "err" { // one cell often declares it twice, beside new names
			names = append(names, name)
		}
	}
	return names
}

// finalExpression reports whether the last statement of some code is an expression, and on which line, from 0, it starts.
func finalExpression(source string) (line int, ok bool) {
	lines := strings.Split(source, "\n")
	// A cell is no Go file, so try ever more of its last lines as the body of a function.
	for from := len(lines) - 1; from >= max(len(lines)-200, 0); from-- {
		body := "package p; func _() {\n" + strings.Join(lines[from:], "\n") + "\n}"
		file, err := parser.ParseFile(token.NewFileSet(), "", body, parser.SkipObjectResolution)
		if err != nil || len(file.Decls) != 1 || strings.HasPrefix(lines[from], "\t") || strings.HasPrefix(lines[from], " ") {
			continue
		}
		if statements := file.Decls[0].(*ast.FuncDecl).Body.List; len(statements) > 0 {
			_, isExpression := statements[len(statements)-1].(*ast.ExprStmt)
			return from, isExpression
		}
	}
	return 0, false
}
