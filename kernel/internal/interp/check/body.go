package check

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

var errorType = types.Universe.Lookup("error").Type()

// writeBody gives the cell's function the statements that it really runs. They are made of syntax
// that has been checked in other places, and the few new nodes are entered in the type information.
func (p *Plan) writeBody() []cell.Problem {
	hook, report := p.hidden("hook", types.NewSignatureType(nil, nil, nil,
		types.NewTuple(types.NewParam(token.NoPos, nil, "", types.Typ[types.Int])), nil, false))
	p.Code.Hook = hook.Binding
	reach := func(point Point) ast.Stmt {
		number := &ast.BasicLit{Kind: token.INT}
		call := &ast.CallExpr{Fun: report, Args: []ast.Expr{number}}
		p.info.Types[number] = types.TypeAndValue{Type: types.Typ[types.Int], Value: constant.MakeInt64(int64(len(p.points)))}
		p.info.Types[call] = types.TypeAndValue{Type: types.NewTuple()}
		p.points = append(p.points, point)
		return &ast.ExprStmt{X: call}
	}

	steps, problems := p.order()
	overwritten, unread := p.unreadErrors(steps)
	var body []ast.Stmt
	for _, st := range steps {
		if overwritten[st] != nil {
			body = append(body, reach(Point{Unread: overwritten[st]}))
		}
		switch {
		case st.lhs != nil:
			body = append(body, p.definition(st, reach))
		case st.isLast:
			body = append(body, p.keepResults(st.stmts[0]))
		default:
			body = append(body, st.stmts...)
		}
	}
	p.attempt.body.Body.List = append(body, reach(Point{Unread: unread, IsEnd: true}))
	p.info.InitOrder = nil // the body sets the variables, so SSA must not
	return problems
}

// definition returns { values := rhs; make the new variables; lhs = values }.
// The values come first, so that if they panic, the names keep their earlier meaning.
func (p *Plan) definition(st *step, reach func(Point) ast.Stmt) ast.Stmt {
	var point Point
	for _, id := range st.defines {
		point.defines = append(point.defines, id.Name)
		p.Code.Types = append(p.Code.Types, p.attempt.objects[id.Name].Type())
	}
	if st.rhs == nil {
		return reach(point)
	}
	evaluate := &ast.AssignStmt{TokPos: st.lhs[0].Pos(), Tok: token.DEFINE, Rhs: st.rhs}
	assign := &ast.AssignStmt{Tok: token.ASSIGN}
	for _, lhs := range st.lhs {
		id := ast.NewIdent("_")
		if name := lhs.(*ast.Ident); name.Name != "_" {
			value := types.NewParam(token.NoPos, p.session.pkg, mark, p.info.ObjectOf(name).Type())
			id.Name = mark
			p.info.Defs[id] = value
			assign.Lhs = append(assign.Lhs, lhs)
			assign.Rhs = append(assign.Rhs, p.use(value, value.Type()))
		}
		evaluate.Lhs = append(evaluate.Lhs, id)
	}
	if assign.Lhs == nil {
		return evaluate
	}
	return &ast.BlockStmt{List: []ast.Stmt{evaluate, reach(point), assign}}
}

// hidden makes a variable that only this cell has.
func (p *Plan) hidden(name string, t types.Type) (Variable, *ast.Ident) {
	v := types.NewVar(token.NoPos, p.session.pkg, mark+name, t)
	p.fresh[v] = new(vm.Binding)
	p.Code.Types = append(p.Code.Types, t)
	return Variable{Type: t, Binding: p.fresh[v]}, p.use(v, t)
}

// use returns a new identifier that means obj.
func (p *Plan) use(obj types.Object, t types.Type) *ast.Ident {
	id := ast.NewIdent(obj.Name())
	p.info.Uses[id], p.info.Types[id] = obj, types.TypeAndValue{Type: t}
	return id
}

// keepResults assigns the last expression's values to variables, if it has any.
func (p *Plan) keepResults(stmt ast.Stmt) ast.Stmt {
	results := []types.Type{types.Default(p.info.TypeOf(p.outline.last))}
	if tuple, ok := results[0].(*types.Tuple); ok {
		results = nil
		for v := range tuple.Variables() {
			results = append(results, v.Type())
		}
	}
	if results == nil {
		return stmt
	}
	p.LastPos = p.outline.last.Pos()
	assign := &ast.AssignStmt{Tok: token.ASSIGN, Rhs: []ast.Expr{p.outline.last}}
	for i, t := range results {
		v, id := p.hidden(fmt.Sprint("result", i), t)
		p.Results = append(p.Results, v)
		assign.Lhs = append(assign.Lhs, id)
	}
	if call, ok := ast.Unparen(p.outline.last).(*ast.CallExpr); ok && !p.info.Types[call.Fun].IsType() {
		p.LastPos = call.Lparen
		p.Fails = types.Identical(results[len(results)-1], errorType)
		p.Quiet = p.Fails && p.isPrint(call)
	}
	return assign
}

// isPrint reports whether a call is to one of the compiled functions that return a count of bytes.
func (p *Plan) isPrint(call *ast.CallExpr) bool {
	id, _ := call.Fun.(*ast.Ident)
	if sel, ok := call.Fun.(*ast.SelectorExpr); ok {
		id = sel.Sel
	}
	fn, ok := p.info.Uses[id].(*types.Func)
	return ok && fn.Pkg() != p.session.pkg && slices.ContainsFunc([]string{"Print", "Fprint", "Write"},
		func(prefix string) bool { return strings.HasPrefix(fn.Name(), prefix) })
}
