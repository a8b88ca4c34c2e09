package check

// This file finds the variables whose contents a cell may change without assigning to them:
//
//	sort.Ints(xs)
//	counter.Add(1)
//	for _, row := range rows { row[0] = 0 }
//	top := xs[:3]; top[0] = 0
//
// It notes which variables may point into which, whatever the order of the statements, and follows each store
// back along those links. The answer serves a notebook's stale marks, and has no bearing on how code runs.

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// A holder names something that can point to memory: a top-level variable by its name,
// a local one as "x@position", a parameter as "#0", or one of the next two.
type holder = string

const (
	receiverHolder holder = "#receiver"
	resultHolder   holder = "#result"
)

func parameterHolder(i int) holder { return fmt.Sprint("#", i) }

func isTopLevel(h holder) bool { return !strings.ContainsAny(h, "#@") }

// A change is a store into memory that a holder points to.
type change struct {
	holder holder
	memory string // the type of the element or the map that is stored into; "" if it is not known
}

// sharing is the part of a name's effects that concerns memory.
type sharing struct {
	changes    []change        // a function makes these, to top-level variables
	arguments  map[holder]bool // the parameters through which a function stores
	returns    map[holder]bool // the parameters and top-level variables that its results point into
	pointsInto map[holder]bool // the top-level variables that a variable points into

	capturesState bool // a function makes a closure that assigns to a variable of its own, as a counter does
	hasState      bool // a variable holds such a closure, so a call changes it
}

// A tracer gathers the links and the stores in some code.
type tracer struct {
	plan       *Plan
	parameters map[types.Object]holder
	types      map[holder]types.Type
	links      map[holder]map[holder]bool
	changes    []change
}

func (p *Plan) newTracer() *tracer {
	return &tracer{plan: p, parameters: map[types.Object]holder{}, types: map[holder]types.Type{}, links: map[holder]map[holder]bool{}}
}

// summarise records what each function does to its arguments. They may call each other, so it goes on until none learns more.
func (p *Plan) summarise(functions map[string]ast.Node) {
	for learned := true; learned; {
		learned = false
		for name, node := range functions {
			t := p.newTracer()
			t.traceFunction(node)
			e := p.newEffects[name]
			known := len(e.arguments) + len(e.returns)
			e.changes, e.arguments = nil, map[holder]bool{}
			for _, c := range t.changesOutside() {
				if isTopLevel(c.holder) {
					e.changes = append(e.changes, c)
				} else {
					e.arguments[c.holder] = true
				}
			}
			e.returns = t.outside(resultHolder, "")
			delete(e.returns, resultHolder)
			p.newEffects[name] = e
			learned = learned || len(e.arguments)+len(e.returns) > known
		}
	}
}

// traceFunction traces a function's declaration or literal, and ignores any other syntax.
func (t *tracer) traceFunction(node ast.Node) {
	var signature *types.Signature
	switch node := node.(type) {
	case *ast.FuncDecl:
		if fn, ok := t.plan.info.Defs[node.Name].(*types.Func); ok {
			signature = fn.Signature()
		}
	case *ast.FuncLit:
		signature, _ = t.typeOf(node).(*types.Signature)
	}
	if signature == nil {
		return
	}
	if signature.Recv() != nil {
		t.parameters[signature.Recv()] = receiverHolder
	}
	for i := range signature.Params().Len() {
		t.parameters[signature.Params().At(i)] = parameterHolder(i)
	}
	for result := range signature.Results().Variables() {
		t.link([]holder{resultHolder}, t.holderOf(result))
	}
	t.trace(node)
}

func (t *tracer) trace(nodes ...ast.Node) {
	for _, node := range nodes {
		for n := range ast.Preorder(node) {
			t.visit(n)
		}
	}
}

func (t *tracer) visit(n ast.Node) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		t.assign(n.Lhs, n.Rhs)
	case *ast.ValueSpec:
		var names []ast.Expr
		for _, id := range n.Names {
			names = append(names, id)
		}
		t.assign(names, n.Values)
	case *ast.IncDecStmt:
		t.store(n.X)
	case *ast.RangeStmt:
		if _, isChannel := t.typeOf(n.X).(*types.Chan); isChannel {
			t.changeThrough(n.X)
		}
		if n.Value != nil && t.isShared(n.Value) {
			t.link(t.bases(n.Value), t.bases(n.X))
		}
	case *ast.ReturnStmt:
		for _, result := range n.Results {
			t.link([]holder{resultHolder}, t.sources(result))
		}
	case *ast.SendStmt:
		t.changeThrough(n.Chan)
	case *ast.UnaryExpr:
		if n.Op == token.ARROW {
			t.changeThrough(n.X)
		}
	case *ast.CallExpr:
		callee := t.callee(n)
		isOwn := callee != nil && callee.Pkg() == t.plan.session.pkg
		for _, e := range t.changedBy(n) {
			if isOwn {
				t.change(e, "") // a function of the user's may store at any depth
			} else {
				t.changeThrough(e)
			}
		}
	}
}

func (t *tracer) assign(targets, values []ast.Expr) {
	for i, target := range targets {
		t.store(target)
		if len(values) > 0 && t.isShared(target) {
			t.link(t.bases(target), t.sources(values[min(i, len(values)-1)]))
		}
	}
}

// store notes an assignment to x.f[i] as a change, if the way there leads through a pointer, a slice or a map.
func (t *tracer) store(target ast.Expr) {
	var container ast.Expr
	switch e := ast.Unparen(target).(type) {
	case *ast.SelectorExpr:
		container = e.X
	case *ast.IndexExpr:
		container = e.X
	case *ast.StarExpr:
		container = e.X
	default:
		return
	}
	switch t.typeOf(container).(type) {
	case *types.Struct, *types.Array:
		t.store(container)
	default:
		t.changeThrough(container)
	}
}

// changeThrough notes a change to what an expression points to.
func (t *tracer) changeThrough(e ast.Expr) { t.change(e, memoryOf(t.typeOf(e))) }

func (t *tracer) change(e ast.Expr, memory string) {
	for _, h := range t.bases(e) {
		t.changes = append(t.changes, change{h, memory})
	}
}

func (t *tracer) link(from, to []holder) {
	for _, h := range from {
		if t.links[h] == nil {
			t.links[h] = map[holder]bool{}
		}
		for _, target := range to {
			t.links[h][target] = true
		}
	}
}

// typeOf returns an expression's underlying type. The checker has none for a blank or a package's name.
func (t *tracer) typeOf(e ast.Expr) types.Type {
	if of := t.plan.info.TypeOf(e); of != nil {
		return of.Underlying()
	}
	return types.Typ[types.Invalid]
}

// isShared reports whether a copy of an expression's value can share memory with it.
func (t *tracer) isShared(e ast.Expr) bool {
	of := t.plan.info.TypeOf(e)
	return of != nil && reaches(of, isReference)
}

// holderOf returns the holder for a variable of the user's, and none for any other object.
func (t *tracer) holderOf(obj types.Object) []holder {
	v, ok := obj.(*types.Var)
	if !ok || v.Pkg() != t.plan.session.pkg {
		return nil
	}
	h := t.plan.session.topName(v)
	if h == "" {
		h = t.parameters[v]
	}
	if h == "" {
		h = fmt.Sprint(v.Name(), "@", v.Pos())
	}
	t.types[h] = v.Type()
	return []holder{h}
}

// sources returns the holders with which a copy of an expression's value may share memory.
func (t *tracer) sources(e ast.Expr) []holder {
	if !t.isShared(e) {
		return nil
	}
	return t.bases(e)
}

// bases returns the holders from which an expression is reached: x for x.f[i:], for &x and for []T{x}.
func (t *tracer) bases(e ast.Expr) []holder {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return t.holderOf(t.plan.info.ObjectOf(e))
	case *ast.SelectorExpr:
		return t.bases(e.X)
	case *ast.IndexExpr:
		return t.bases(e.X)
	case *ast.SliceExpr:
		return t.bases(e.X)
	case *ast.StarExpr:
		return t.bases(e.X)
	case *ast.TypeAssertExpr:
		return t.bases(e.X)
	case *ast.UnaryExpr:
		return t.bases(e.X)
	case *ast.KeyValueExpr:
		return t.sources(e.Value)
	case *ast.CompositeLit:
		var all []holder
		for _, element := range e.Elts {
			if _, isPair := element.(*ast.KeyValueExpr); isPair || t.isShared(element) {
				all = append(all, t.bases(element)...)
			}
		}
		return all
	case *ast.CallExpr:
		return t.basesOfCall(e)
	}
	return nil
}

// basesOfCall takes the results of most compiled functions to be new memory.
func (t *tracer) basesOfCall(call *ast.CallExpr) (all []holder) {
	callee := t.callee(call)
	if t.plan.info.Types[call.Fun].IsType() || passesOn(callee) {
		for i, argument := range call.Args {
			// Appending xs... copies its elements, which may share nothing.
			spread, isSlice := t.typeOf(argument).(*types.Slice)
			if i == 0 || !call.Ellipsis.IsValid() || isSlice && reaches(spread.Elem(), isReference) {
				all = append(all, t.sources(argument)...)
			}
		}
		return all
	}
	returns := t.plan.effectsOfName(t.plan.session.topName(callee)).returns
	for _, e := range t.passedTo(call, returns) {
		all = append(all, t.bases(e)...)
	}
	for h := range returns {
		if isTopLevel(h) {
			all = append(all, h)
		}
	}
	return all
}

// callee returns the function or variable that a call names, or nil.
func (t *tracer) callee(call *ast.CallExpr) types.Object {
	fun := ast.Unparen(call.Fun)
	switch instance := fun.(type) {
	case *ast.IndexExpr:
		fun = instance.X
	case *ast.IndexListExpr:
		fun = instance.X
	}
	switch fun := fun.(type) {
	case *ast.Ident:
		return t.plan.info.Uses[fun]
	case *ast.SelectorExpr:
		return t.plan.info.Uses[fun.Sel]
	}
	return nil
}

// passedTo returns the expressions that a call passes to some of its function's parameters.
func (t *tracer) passedTo(call *ast.CallExpr, parameters map[holder]bool) (passed []ast.Expr) {
	signature, ok := t.typeOf(call.Fun).(*types.Signature)
	if !ok {
		return nil
	}
	if method, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok && parameters[receiverHolder] {
		passed = append(passed, method.X)
	}
	for i, argument := range call.Args {
		if parameters[parameterHolder(min(i, signature.Params().Len()-1))] && t.isShared(argument) {
			passed = append(passed, argument)
		}
	}
	return passed
}

// changedBy returns the expressions through which a call may store.
func (t *tracer) changedBy(call *ast.CallExpr) []ast.Expr {
	session := t.plan.session
	switch callee := t.callee(call).(type) {
	case *types.Builtin:
		if slices.Contains([]string{"clear", "close", "copy", "delete"}, callee.Name()) {
			return call.Args[:1]
		}
	case *types.Var:
		e := t.plan.effectsOfName(session.topName(callee))
		if e.hasState {
			return []ast.Expr{call.Fun}
		}
		return t.passedTo(call, e.arguments)
	case *types.Func:
		if callee.Pkg() != session.pkg {
			return t.changedByLibrary(call, callee)
		}
		if name := session.topName(callee); name != "" {
			return t.passedTo(call, t.plan.effectsOfName(name).arguments)
		}
		return t.passedTo(call, t.plan.argumentsOfMethods(callee.Name()))
	}
	return nil
}

// argumentsOfMethods returns the parameters through which any method of some name stores, for a call on an interface.
func (p *Plan) argumentsOfMethods(method string) map[holder]bool {
	all := map[holder]bool{}
	for _, known := range []map[string]effects{p.session.effects, p.newEffects} {
		for name, e := range known {
			if strings.HasSuffix(name, "."+method) {
				maps.Copy(all, e.arguments)
			}
		}
	}
	return all
}

// outside returns the parameters and top-level variables that share some kind of memory with a holder, itself included.
func (t *tracer) outside(h holder, memory string) map[holder]bool {
	found := spread(h, func(from holder) []holder {
		return slices.DeleteFunc(slices.Collect(maps.Keys(t.links[from])), func(to holder) bool { return !canHold(t.types[to], memory) })
	})
	maps.DeleteFunc(found, func(h holder, _ bool) bool { return strings.Contains(h, "@") })
	return found
}

// changesOutside returns the changes that outlast the code.
func (t *tracer) changesOutside() (changes []change) {
	seen := map[change]bool{}
	for _, c := range t.changes {
		if seen[c] {
			continue
		}
		seen[c] = true
		for h := range t.outside(c.holder, c.memory) {
			changes = append(changes, change{h, c.memory})
		}
	}
	return changes
}

// noteAliases keeps the links that a cell's statements make between top-level variables, for later cells.
func (p *Plan) noteAliases(t *tracer) {
	for name := range t.links {
		if !isTopLevel(name) {
			continue
		}
		e := p.effectsOfName(name)
		into := t.outside(name, "")
		if t.links[name][name] || !p.outline.own[name] {
			maps.Copy(into, p.session.effects[name].pointsInto)
		}
		delete(into, name)
		e.pointsInto = into
		p.newEffects[name] = e
	}
}

// changedInPlace returns the variables that some changes reach, and those that point into these or into a variable that is assigned.
// Such a pointer may be left with the old value, where a run from the top would give it the new one.
func (p *Plan) changedInPlace(changes []change, assigned map[string]bool) map[string]bool {
	pointers := map[holder][]holder{}
	for name := range p.session.names {
		for target := range p.effectsOfName(name).pointsInto {
			pointers[target] = append(pointers[target], name)
		}
	}
	changed := map[string]bool{}
	addPointers := func(name string) {
		for _, pointer := range pointers[name] {
			maps.Copy(changed, spread(pointer, func(h holder) []holder { return pointers[h] }))
		}
	}
	for _, c := range changes {
		reached := spread(c.holder, func(from holder) []holder {
			return slices.DeleteFunc(slices.Collect(maps.Keys(p.effectsOfName(from).pointsInto)), func(to holder) bool {
				return p.session.names[to] != nil && !canHold(p.session.names[to].Type(), c.memory)
			})
		})
		for name := range reached {
			changed[name] = true
			addPointers(name)
		}
	}
	for name := range assigned {
		addPointers(name)
	}
	return changed
}

// spread returns a holder and all that can be reached from it.
func spread(start holder, next func(holder) []holder) map[holder]bool {
	found := map[holder]bool{start: true}
	for todo := []holder{start}; len(todo) > 0; todo = todo[1:] {
		for _, h := range next(todo[0]) {
			if !found[h] {
				found[h] = true
				todo = append(todo, h)
			}
		}
	}
	return found
}
