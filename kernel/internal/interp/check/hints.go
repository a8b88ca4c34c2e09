package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
)

// This file adds a line of help to the type errors that newcomers to Go meet first.

var (
	countMismatch = regexp.MustCompile(`^(assignment mismatch|multiple-value |too many (arguments|return values)|not enough arguments|cannot use .* type error\) as )`)
	intWithFloat  = regexp.MustCompile(`\(mismatched types (u?int\d* and (untyped )?float\d*|(untyped )?float\d* and u?int\d*)\)$` +
		`|of type u?int\d*\) as float\d+ value in [^"]*$|float constant[^"]*\) truncated to u?int\d*$`)
	floatAsInt    = regexp.MustCompile(`of type float\d+\) (as u?int\d* value in [^"]*|must be integer)$`)
	floatXor      = regexp.MustCompile(`^invalid operation: operator \^ not defined on .*float`)
	needsDirected = regexp.MustCompile(`graph\.Weighted does not implement graph\.(Weighted)?Directed \(missing method \w+\)$`)
)

// pythonNames gives Go's form of names that a cell has not defined.
var pythonNames = map[string]string{
	"True": "true", "False": "false", "None": "nil", "float": "float64", "str": "fmt.Sprint",
	"abs": "math.Abs", "round": "math.Round", "sum": "floats.Sum", "sorted": "slices.Sort, which sorts in place",
}

// maxHints bounds the work, since each hint takes a walk over the cell. A report shows no more errors than this.
const maxHints = 10

// hint returns one line of help with an error, or "".
func (a *attempt) hint(e types.Error, place cell.Place) string {
	path := a.pathTo(e)
	if call := a.callLackingContext(path, e); call != nil {
		return fmt.Sprintf("%s takes ctx as its first argument, so that an interrupt can stop it", types.ExprString(call.Fun))
	}
	if call := a.callLackingMust(path, e); call != nil {
		return fmt.Sprintf("%s returns an error too; write must(%[1]s(...)) to stop at it and keep the rest", types.ExprString(call.Fun))
	}
	undefined := undefinedName.FindStringSubmatch(e.Msg)
	switch {
	case strings.HasPrefix(e.Msg, "invalid operation: cannot indirect") && place.Source != nil, undefined != nil && followsNot(place):
		return place.PythonHint() // x**2 and !ls are Go's syntax too, for x * *2 and not ls
	case intWithFloat.MatchString(e.Msg):
		return "Go does not mix integers with floats; convert the integer, as in float64(n)"
	case floatAsInt.MatchString(e.Msg):
		return "Go does not mix integers with floats; convert the float, as in int(x), which drops its fraction"
	case floatXor.MatchString(e.Msg):
		return "^ is exclusive or; for a power, write math.Pow(x, y)"
	case needsDirected.MatchString(e.Msg):
		return "this takes a directed graph; use GonumDirected() in place of Gonum()"
	case undefined != nil && pythonNames[undefined[1]] != "":
		return "in Go, write " + pythonNames[undefined[1]]
	case undefined != nil && isAssignedTo(path):
		return "a new variable is made with :=, as in " + undefined[1] + " := ..."
	}
	return ""
}

// pathTo returns the syntax around an error, from the innermost node to the innermost statement or declaration.
func (a *attempt) pathTo(e types.Error) (path []ast.Node) {
	for _, item := range a.outline.cell.Items {
		ast.Inspect(item, func(n ast.Node) bool {
			if n == nil || e.Pos < n.Pos() || e.Pos >= n.End() {
				return false
			}
			switch n.(type) {
			case ast.Stmt, *ast.ValueSpec:
				path = nil
			}
			path = append(path, n)
			return true
		})
	}
	slices.Reverse(path)
	return path
}

func followsNot(place cell.Place) bool {
	return place.Source != nil && strings.HasSuffix(place.Text[:place.Offset], "!")
}

func isAssignedTo(path []ast.Node) bool {
	if len(path) != 2 {
		return false
	}
	assign, ok := path[1].(*ast.AssignStmt)
	return ok && assign.Tok == token.ASSIGN && path[0].Pos() < assign.TokPos
}

// callAround returns the innermost call among whose arguments an error is, or nil.
func callAround(path []ast.Node, e types.Error) *ast.CallExpr {
	for _, n := range path {
		if call, ok := n.(*ast.CallExpr); ok && e.Pos > call.Lparen {
			return call
		}
	}
	return nil
}

func (a *attempt) signatureOf(call *ast.CallExpr) *types.Signature {
	sig, _ := a.info.TypeOf(call.Fun).(*types.Signature)
	return sig
}

func (a *attempt) callLackingContext(path []ast.Node, e types.Error) *ast.CallExpr {
	call := callAround(path, e)
	if call == nil || a.signatureOf(call) == nil || a.signatureOf(call).Params().Len() == 0 {
		return nil
	}
	wanted := a.signatureOf(call).Params().At(0).Type()
	if wanted.String() != "context.Context" {
		return nil
	}
	if len(call.Args) > 0 {
		given := a.info.TypeOf(call.Args[0])
		if given == nil || types.AssignableTo(given, wanted) {
			return nil
		}
	}
	return call
}

// callLackingMust returns the call whose error result is one value too many, or nil.
func (a *attempt) callLackingMust(path []ast.Node, e types.Error) *ast.CallExpr {
	if len(path) == 0 || !countMismatch.MatchString(e.Msg) {
		return nil
	}
	// The error is at the call itself, in the call that it is passed to, or in the statement that it ends.
	var suspects []ast.Expr
	for _, n := range path {
		if call, ok := n.(*ast.CallExpr); ok && call.Pos() == e.Pos && !strings.HasPrefix(e.Msg, "assignment mismatch") {
			suspects = append(suspects, call)
		}
	}
	if call := callAround(path, e); call != nil {
		suspects = append(suspects, call.Args...)
	}
	switch statement := path[len(path)-1].(type) {
	case *ast.AssignStmt:
		suspects = append(suspects, a.oneTooMany(statement.Rhs, len(statement.Lhs))...)
	case *ast.ValueSpec:
		suspects = append(suspects, a.oneTooMany(statement.Values, len(statement.Names))...)
	}
	for _, suspect := range suspects {
		if a.valuesBeforeError(suspect) > 0 {
			return suspect.(*ast.CallExpr)
		}
	}
	return nil
}

// oneTooMany returns the right side of an assignment, if its variables would suffice but for an error.
func (a *attempt) oneTooMany(values []ast.Expr, variables int) []ast.Expr {
	if len(values) == 1 && a.valuesBeforeError(values[0]) == variables {
		return values
	}
	return nil
}

// valuesBeforeError returns how many results a call has before a final error, or 0.
func (a *attempt) valuesBeforeError(e ast.Expr) int {
	call, ok := e.(*ast.CallExpr)
	if !ok || a.signatureOf(call) == nil {
		return 0
	}
	results := a.signatureOf(call).Results()
	last := results.Len() - 1
	if last < 1 || !types.Identical(results.At(last).Type(), errorType) {
		return 0
	}
	return last
}
