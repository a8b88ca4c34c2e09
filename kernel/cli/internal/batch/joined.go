package batch

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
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

// onlyAsOneCell matches the complaints that may be about nothing but the joining of cells.
var onlyAsOneCell = regexp.MustCompile(`is not used|no new variables|redeclared|already declared`)

var asksQuestion = regexp.MustCompile(`(?m)^(\?.*|[\w.]+\?)$`)

// joinedCells returns the cells of a script, if it has failed to compile in a way that suggests it is several.
func joinedCells(script string, err error) []*nbformat.Cell {
	failure, ok := errors.AsType[*kernel.Error](err)
	if !ok || failure.Kind != kernel.CompileError {
		return nil
	}
	var cells []*nbformat.Cell
	lines := strings.Split(script, "\n")
	declared, ended, suggested := map[string]bool{}, true, onlyAsOneCell.MatchString(failure.Message)
	for _, p := range nbformat.Paragraphs(script) {
		if strings.HasPrefix(p.Text, "package ") || strings.Contains(p.Text, "\npackage ") {
			return nil
		}
		isQuestion := asksQuestion.FindString(p.Text) == p.Text
		names := topLevelNames(p.Text)
		for _, name := range names {
			ended = ended || declared[name]
		}
		if ended || isQuestion {
			cells = append(cells, &nbformat.Cell{Type: nbformat.Code, Line: p.Line})
			clear(declared)
		}
		for _, name := range names {
			declared[name] = true
		}
		cell := cells[len(cells)-1]
		cell.Source = strings.Join(lines[cell.Line-1:p.Line+strings.Count(p.Text, "\n")], "\n")
		ended, suggested = isQuestion || endsInExpression(p.Text), suggested || isQuestion
	}
	if !suggested || len(cells) < 2 {
		return nil
	}
	return cells
}

var funcOrType = regexp.MustCompile(`(?m)^(?:func (?:\([^)]*\) )?|type )[\pL_][\pL\pN_]*`)

func topLevelNames(source string) []string {
	names := funcOrType.FindAllString(source, -1)
	for name := range declarations(source) {
		if name != "err" { // one cell often declares it twice, beside new names
			names = append(names, name)
		}
	}
	return names
}

// endsInExpression reports whether the last statement of some code is an expression.
func endsInExpression(source string) bool {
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
			return isExpression
		}
	}
	return false
}
