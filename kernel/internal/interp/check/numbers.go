package check

import (
	"go/ast"
	"go/token"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ast/astutil"

	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
)

// A number that is pasted into a cell costs go/types and SSA some 20 µs and a kilobyte, as an exact
// constant and then a store. So in a very long cell, []float64{1.5, 2.5, ...} becomes a call that
// parses "1.5 2.5 ..." as it runs. A literal with anything unusual in it is left for the checker.

const (
	longCell    = 100_000 // bytes
	longLiteral = 100     // numbers
)

// packNumbers replaces the long literals of plain numbers in a cell.
func packNumbers(c *cell.Cell) {
	if len(c.Text) < longCell {
		return
	}
	elided := map[*ast.CompositeLit]ast.Expr{} // the types of the rows in [][]float64{{...}, {...}}
	pack := func(at *astutil.Cursor) bool {
		literal, ok := at.Node().(*ast.CompositeLit)
		if !ok {
			return true
		}
		written := literal.Type
		if written == nil {
			written = elided[literal]
		}
		slice, ok := written.(*ast.ArrayType)
		if !ok {
			return true
		}
		for _, element := range literal.Elts {
			if row, ok := element.(*ast.CompositeLit); ok {
				elided[row] = slice.Elt
			}
		}
		// A literal has an address, and is no statement. A call is the opposite.
		switch at.Parent().(type) {
		case *ast.UnaryExpr, *ast.ParenExpr, *ast.ExprStmt:
			return true
		}
		call := packed(literal, slice)
		if call != nil {
			at.Replace(call)
		}
		return call == nil
	}
	for _, item := range c.Items {
		astutil.Apply(item, pack, nil)
	}
}

// packed returns the call that stands for a literal, or nil.
func packed(literal *ast.CompositeLit, slice *ast.ArrayType) ast.Expr {
	element, ok := slice.Elt.(*ast.Ident)
	if !ok || slice.Len != nil || len(literal.Elts) < longLiteral {
		return nil
	}
	var text strings.Builder
	for _, e := range literal.Elts {
		number := plainNumber(e)
		if !isValueOf(element.Name, number) {
			return nil
		}
		text.WriteString(number + " ")
	}
	start, end := literal.Pos(), literal.Rbrace
	name := func(name string) ast.Expr { return &ast.Ident{NamePos: start, Name: name} }
	// Inside braces, the text is left out of any error message that quotes the call.
	argument := &ast.CompositeLit{Type: &ast.ArrayType{Lbrack: start, Elt: name("string")}, Lbrace: start, Rbrace: end,
		Elts: []ast.Expr{&ast.BasicLit{ValuePos: start, Kind: token.STRING, Value: `"` + text.String() + `"`}}}
	count := &ast.BasicLit{ValuePos: start, Kind: token.INT, Value: strconv.Itoa(len(literal.Elts))}
	function := &ast.IndexExpr{X: name("numbers" + mark), Lbrack: start, Index: name(element.Name), Rbrack: start}
	return &ast.CallExpr{Fun: function, Lparen: start, Args: []ast.Expr{count, argument}, Rparen: end}
}

// plainNumber returns the text of a number in base ten, with its minus sign, or "".
func plainNumber(e ast.Expr) string {
	sign := ""
	if negated, ok := e.(*ast.UnaryExpr); ok && negated.Op == token.SUB {
		sign, e = "-", negated.X
	}
	number, ok := e.(*ast.BasicLit)
	if !ok || strings.Trim(number.Value, "0123456789.eE+-") != "" || strings.ContainsAny(number.Value, "_xX") {
		return ""
	}
	if isOctal := number.Kind == token.INT && len(number.Value) > 1 && number.Value[0] == '0'; isOctal {
		return ""
	}
	return sign + number.Value
}

// packedBits has the size of each type whose literals are packed.
var packedBits = map[string]int{"float32": 32, "float64": 64, "int32": 32, "int64": 64, "int": strconv.IntSize}

// isValueOf reports whether parsing a number gives just what Go makes of that constant, for a basic type.
func isValueOf(typeName, number string) bool {
	bits := packedBits[typeName]
	if bits == 0 {
		return false
	}
	if !strings.HasPrefix(typeName, "float") {
		_, err := strconv.ParseInt(number, 10, bits)
		return err == nil
	}
	_, err := strconv.ParseFloat(number, bits)
	return err == nil
}
