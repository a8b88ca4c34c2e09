package check

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/kernel/internal/cell"
	"github.com/walkbook/walkbook/kernel/internal/vm"
)

var errorType = types.Universe.Lookup("error").Type()

// writeBody gives the cell's function the statements that it really runs. They are made of syntax
// that has been checked in other places, and the few new nodes are entered in the type information.
func (p *Plan) writeBody() []cell.Problem {
	p.findUnread()
	defined, report := p.hidden("defined", types.NewSignatureType(nil, nil, nil,
		types.NewTuple(types.NewParam(token.NoPos, nil, "", types.Typ[types.Int])), nil, false))
	p.Defined = defined.Binding
	reached := func(step int) ast.Stmt {
		number := &ast.BasicLit{Kind: token.INT}
		call := &ast.CallExpr{Fun: report, Args: []ast.Expr{number}}
		p.info.Types[number] = types.TypeAndValue{Type: types.Typ[types.Int], Value: constant.MakeInt64(int64(step))}
		p.info.Types[call] = types.TypeAndValue{Type: types.NewTuple()}
		return &ast.ExprStmt{X: call}
	}

	steps, problems := p.order()
	var body []ast.Stmt
	for i, st := range steps {
		switch {
		case st.lhs != nil:
			body = append(body, p.assignment(st))
		case st.isLast:
			body = append(body, p.keepResults(st.stmts[0]), reached(endStep))
		default:
			body = append(body, st.stmts...)
		}
		for _, id := range st.defines {
			p.pending[i] = append(p.pending[i], id.Name)
			p.Code.Types = append(p.Code.Types, p.objects[id.Name].Type())
		}
		if st.defines != nil {
			body = append(body, reached(i))
		}
	}
	p.body.Body.List, p.info.InitOrder = body, nil
	return problems
}

// hidden makes a variable that only this cell has.
func (p *Plan) hidden(name string, t types.Type) (Variable, *ast.Ident) {
	v := types.NewVar(token.NoPos, p.pkg, mark+name, t)
	p.fresh[v] = new(vm.Binding)
	p.Code.Types = append(p.Code.Types, t)
	return Variable{Type: t, Binding: p.fresh[v]}, p.use(v, t)
}

func (p *Plan) use(obj types.Object, t types.Type) *ast.Ident {
	id := ast.NewIdent(obj.Name())
	p.info.Uses[id], p.info.Types[id] = obj, types.TypeAndValue{Type: t}
	return id
}

func (p *Plan) assignment(st *step) ast.Stmt {
	rhs := st.rhs
	if rhs == nil {
		for _, lhs := range st.lhs {
			// To SSA, a nil of any type is that type's zero value.
			rhs = append(rhs, p.use(types.Universe.Lookup("nil"), p.info.Defs[lhs.(*ast.Ident)].Type()))
		}
	}
	return &ast.AssignStmt{Lhs: st.lhs, TokPos: st.lhs[0].Pos(), Tok: token.ASSIGN, Rhs: rhs}
}

// keepResults assigns the last expression's values to variables, if it has any.
func (p *Plan) keepResults(stmt ast.Stmt) ast.Stmt {
	results := []types.Type{types.Default(p.info.TypeOf(p.last))}
	if tuple, ok := results[0].(*types.Tuple); ok {
		results = nil
		for v := range tuple.Variables() {
			results = append(results, v.Type())
		}
	}
	if results == nil {
		return stmt
	}
	p.LastPos = p.last.Pos()
	assign := &ast.AssignStmt{Tok: token.ASSIGN, Rhs: []ast.Expr{p.last}}
	for i, t := range results {
		v, id := p.hidden(fmt.Sprint("result", i), t)
		p.Results, assign.Lhs = append(p.Results, v), append(assign.Lhs, id)
	}
	if call, ok := ast.Unparen(p.last).(*ast.CallExpr); ok && !p.info.Types[call.Fun].IsType() {
		p.Fails, p.LastPos = types.Identical(results[len(results)-1], errorType), call.Lparen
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
	return ok && fn.Pkg() != p.pkg && slices.ContainsFunc([]string{"Print", "Fprint", "Write"},
		func(prefix string) bool { return strings.HasPrefix(fn.Name(), prefix) })
}

// order returns the steps in the order in which they run.
func (p *Plan) order() ([]*step, []cell.Problem) {
	if !p.hasStatements {
		return p.packageOrder(), nil
	}
	var ordered []*step
	var problems []cell.Problem
	started := map[*step]bool{}
	var run func(st *step)
	run = func(st *step) {
		if started[st] {
			return
		}
		started[st] = true
		p.eachVariableReached(st, func(from *ast.Ident, name string) {
			switch def := p.variables[name]; {
			case started[def]:
			case def.isVar:
				run(def)
			case p.fresh[p.objects[name]] != p.bindings[p.lookup(name)] && problems == nil:
				problems = append(problems, p.problem(from.Pos(),
					"%s needs %s, which this cell defines only further down; move that definition up", from.Name, name))
			}
		})
		ordered = append(ordered, st)
	}
	for _, st := range p.steps {
		run(st)
	}
	return ordered, problems
}

// packageOrder is Go's order for a package: variables as they depend on one another, init, main.
func (p *Plan) packageOrder() (ordered []*step) {
	var calls []*step
	for _, st := range p.steps {
		if st.lhs == nil {
			calls = append(calls, st)
		} else if st.rhs == nil {
			ordered = append(ordered, st)
		}
	}
	for _, init := range p.info.InitOrder {
		st := &step{rhs: []ast.Expr{init.Rhs}}
		for _, v := range init.Lhs {
			if v.Name() == "_" {
				st.lhs = append(st.lhs, ast.NewIdent("_"))
				continue
			}
			st.lhs, st.defines = append(st.lhs, p.use(v, v.Type())), append(st.defines, ast.NewIdent(unmarked(v.Name())))
		}
		ordered = append(ordered, st)
	}
	return append(ordered, calls...)
}

// eachVariableReached calls f for the cell's variables that a step uses, itself or through functions.
func (p *Plan) eachVariableReached(st *step, f func(from *ast.Ident, name string)) {
	bodies := map[types.Object]ast.Node{}
	for _, node := range p.nodes {
		if fn, ok := node.(*ast.FuncDecl); ok {
			bodies[p.info.Defs[fn.Name]] = fn
		}
	}
	var reach func(from, id *ast.Ident)
	reach = func(from, id *ast.Ident) {
		obj := origin(p.info.Uses[id])
		if body := bodies[obj]; body != nil {
			delete(bodies, obj)
			eachIdent(func(id *ast.Ident) { reach(from, id) }, body)
		} else if p.variables[id.Name] != nil && obj == p.objects[id.Name] {
			f(from, id.Name)
		}
	}
	eachIdent(func(id *ast.Ident) { reach(id, id) }, st.nodes()...)
}

// findUnread lists the top-level errors whose last mention in the cell's steps is an assignment.
func (p *Plan) findUnread() {
	unread := map[types.Object]*ast.Ident{}
	var visit func(n ast.Node) bool
	assign := func(lhs, rhs []ast.Expr) {
		for _, e := range rhs {
			ast.Inspect(e, visit)
		}
		for _, e := range lhs {
			if id, ok := e.(*ast.Ident); !ok {
				ast.Inspect(e, visit)
			} else if obj := p.info.ObjectOf(id); p.topName(obj) != "" && id.Name != "_" && types.Identical(obj.Type(), errorType) {
				unread[obj] = id
			}
		}
	}
	visit = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.AssignStmt:
			assign(n.Lhs, n.Rhs)
			return false
		case *ast.Ident:
			delete(unread, p.info.Uses[n])
		}
		return true
	}
	for _, st := range p.steps {
		if st.lhs == nil {
			ast.Inspect(st.stmts[0], visit)
		} else if !p.makesError(st) {
			assign(st.lhs, st.rhs)
		}
	}
	for obj, id := range unread {
		p.Code.Types = append(p.Code.Types, errorType)
		p.Unread = append(p.Unread, Variable{id.Name, id.Pos(), errorType, p.binding(obj)})
	}
	slices.SortFunc(p.Unread, func(a, b Variable) int { return int(a.Pos - b.Pos) })
}

// makesError reports whether a step defines an error on purpose, as in var ErrEmpty = errors.New("empty").
func (p *Plan) makesError(st *step) bool {
	if len(st.lhs) != 1 || len(st.rhs) != 1 {
		return false
	}
	call, ok := st.rhs[0].(*ast.CallExpr)
	if !ok {
		return false
	}
	name := types.ExprString(call.Fun)
	return name == "errors.New" || name == "fmt.Errorf" && st.lhs[0].(*ast.Ident).Name != "err"
}
