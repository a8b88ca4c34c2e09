package check

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// warnings points out valid Go that does not do what it does in Python or on paper.
// A whole program is left alone, as the compiler would leave it.
func (a *attempt) warnings() (list []string) {
	c := a.outline.cell
	if c.Package != "" {
		return nil
	}
	const most = 10
	for _, item := range c.Items {
		ast.PreorderStack(item, nil, func(n ast.Node, around []ast.Node) bool {
			if text := a.warning(n, around); text != "" {
				place, _ := a.session.Cells.Locate(n.Pos())
				line, _, _ := place.Line()
				list = append(list, fmt.Sprintf("%s:%d: %s", c.Name, line, text))
			}
			return len(list) < most
		})
	}
	return slices.Compact(list)
}

func (a *attempt) warning(n ast.Node, around []ast.Node) string {
	switch n := n.(type) {
	case *ast.BinaryExpr:
		if n.Op == token.QUO {
			return a.integerDivision(n, around)
		}
		if n.Op == token.XOR && looksLikePower(n) {
			return fmt.Sprintf("%s is exclusive or, not a power; write math.Pow(x, y), or a number such as 1e6", types.ExprString(n))
		}
	case *ast.CallExpr:
		return a.printOfAddress(n)
	}
	return ""
}

// integerDivision warns of a quotient of integer constants that loses its fraction: always if it is 0,
// and if it is written in digits and used as a float.
func (a *attempt) integerDivision(e *ast.BinaryExpr, around []ast.Node) string {
	x, y := a.info.Types[e.X], a.info.Types[e.Y]
	if x.Value == nil || y.Value == nil || !hasKind(x.Type, types.IsInteger) || !hasKind(y.Type, types.IsInteger) {
		return ""
	}
	if constant.Sign(constant.BinaryOp(x.Value, token.REM, y.Value)) == 0 {
		return ""
	}
	quotient := constant.BinaryOp(x.Value, token.QUO_ASSIGN, y.Value) // go/constant's integer division
	isZero, inDigits := constant.Sign(quotient) == 0, decimal(e.X) != "" && decimal(e.Y) != ""
	if isFloat := a.isUsedAsFloat(e, around); isFloat && (isZero || inDigits) || isZero && inDigits {
		return fmt.Sprintf("%s divides integers, and is %v; for a fraction, write one of them as a float, as in 1.0/2", types.ExprString(e), quotient)
	}
	return ""
}

// isUsedAsFloat reports whether e, or the arithmetic that it is part of, becomes a float.
func (a *attempt) isUsedAsFloat(e ast.Expr, around []ast.Node) bool {
	for _, n := range slices.Backward(around) {
		if hasKind(a.info.TypeOf(e), types.IsFloat|types.IsComplex) {
			return true
		}
		switch n := n.(type) {
		case *ast.ParenExpr, *ast.UnaryExpr, *ast.BinaryExpr:
			e = n.(ast.Expr)
		case *ast.CallExpr:
			return a.info.Types[n.Fun].IsType() && hasKind(a.info.TypeOf(n), types.IsFloat)
		default:
			return false
		}
	}
	return false
}

func hasKind(t types.Type, kind types.BasicInfo) bool {
	if t == nil {
		return false
	}
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&kind != 0
}

// decimal returns the digits of an integer that is written in base ten, with or without a sign, or "".
func decimal(e ast.Expr) string {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		if e.Op == token.SUB {
			return decimal(e.X)
		}
	case *ast.BasicLit:
		if e.Kind == token.INT && !strings.HasPrefix(e.Value, "0") {
			return e.Value
		}
	}
	return ""
}

// looksLikePower is true of 10^6, 2^n and n^2, and not of n^1 or n^0xff, which flip bits.
func looksLikePower(e *ast.BinaryExpr) bool {
	// In 3*10^6 and 10^6/n, ^ binds last.
	base, exponent := e.X, e.Y
	if product, ok := base.(*ast.BinaryExpr); ok && (product.Op == token.MUL || product.Op == token.QUO) {
		base = product.Y
	}
	if product, ok := exponent.(*ast.BinaryExpr); ok && (product.Op == token.MUL || product.Op == token.QUO) {
		exponent = product.X
	}
	return decimal(base) == "10" || decimal(base) == "2" || decimal(exponent) == "2" || decimal(base) != "" && decimal(exponent) != ""
}

// printOfAddress warns of the built-in print or println of a value that they show as an address.
func (a *attempt) printOfAddress(call *ast.CallExpr) string {
	id, _ := call.Fun.(*ast.Ident)
	if _, isBuiltin := a.info.Uses[id].(*types.Builtin); !isBuiltin || id.Name != "print" && id.Name != "println" {
		return ""
	}
	for _, arg := range call.Args {
		switch a.info.TypeOf(arg).Underlying().(type) {
		case *types.Slice, *types.Map, *types.Pointer, *types.Interface:
			return fmt.Sprintf("%s shows the address of %s, not its contents; use fmt.Println", id.Name, unmarked(types.ExprString(arg)))
		}
	}
	return ""
}
