package check

import (
	"go/ast"
	"go/types"
	"maps"
	"slices"
)

// unreadErrors finds the top-level errors that the cell sets and does not look at:
// those that a later step overwrites, and those left at its end.
func (p *Plan) unreadErrors(steps []*step) (overwritten map[*step][]Variable, left []Variable) {
	overwritten = map[*step][]Variable{}
	unread := map[types.Object]Variable{}
	var visit func(n ast.Node) bool
	assign := func(st *step, lhs, rhs []ast.Expr) {
		for _, e := range rhs {
			ast.Inspect(e, visit)
		}
		for _, e := range lhs {
			id, ok := e.(*ast.Ident)
			if !ok {
				ast.Inspect(e, visit)
			} else if obj := p.info.ObjectOf(id); id.Name != "_" && p.session.topName(obj) != "" && types.Identical(obj.Type(), errorType) {
				if earlier, ok := unread[obj]; ok && st != nil {
					overwritten[st] = append(overwritten[st], earlier)
				}
				unread[obj] = Variable{id.Name, id.Pos(), errorType, p.binding(obj)}
				p.Code.Types = append(p.Code.Types, errorType)
			}
		}
	}
	visit = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.AssignStmt:
			assign(nil, n.Lhs, n.Rhs)
			return false
		case *ast.Ident:
			delete(unread, p.info.Uses[n])
		}
		return true
	}
	for _, st := range steps {
		if st.lhs != nil {
			if st.rhs != nil && !makesError(st) {
				assign(st, st.lhs, st.rhs)
			}
		} else if a, ok := st.stmts[0].(*ast.AssignStmt); ok {
			assign(st, a.Lhs, a.Rhs)
		} else {
			ast.Inspect(st.stmts[0], visit)
		}
	}
	return overwritten, slices.SortedFunc(maps.Values(unread), func(a, b Variable) int { return int(a.Pos - b.Pos) })
}

// makesError reports whether a step names an error for later use, as var ErrEmpty = errors.New("empty") does.
func makesError(st *step) bool {
	if len(st.lhs) != 1 || st.lhs[0].(*ast.Ident).Name == "err" {
		return false
	}
	call, isCall := st.rhs[0].(*ast.CallExpr)
	return !isCall || slices.Contains([]string{"errors.New", "fmt.Errorf"}, types.ExprString(call.Fun))
}
