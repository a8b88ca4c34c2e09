package check

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/walkbook/walkbook/kernel/internal/interp/spell"
)

// A revision works out what a cell's definitions mean for the earlier ones.
//
// A function or variable that keeps its type keeps its binding, and nothing else is touched.
// Otherwise the declarations that use the name are checked and compiled again, and those that
// no longer compile are out of date. A type is always a new type. If it keeps its structure,
// the variables that hold it are carried over to the new one.
type revision struct {
	session *Session
	outline *outline

	changed  map[string]bool         // names whose users must be checked again
	failed   map[*declaration]string // earlier declarations that no longer compile, and why
	stranded map[string]bool         // variables that stay with a type's earlier definition
}

// revise checks the cell until nothing more comes to light.
func (s *Session) revise(o *outline) *attempt {
	r := &revision{session: s, outline: o, changed: map[string]bool{}, failed: map[*declaration]string{}, stranded: map[string]bool{}}
	for name := range o.own {
		if _, isType := s.names[name].(*types.TypeName); isType {
			r.changed[name] = true
		}
	}
	for _, d := range o.decls {
		r.changeReceiver(d)
	}
	for {
		a := r.attempt()
		if a.oversized != nil {
			return a
		}
		foundMore := a.updateRevision()
		if !foundMore {
			return a
		}
	}
}

// changeReceiver has a method's type declared again: a type and its methods are checked together.
func (r *revision) changeReceiver(d *declaration) {
	if d.receiver == "" {
		return
	}
	r.changed[d.receiver] = true
	if alias, ok := r.session.names[d.receiver].(*types.TypeName); ok && alias.IsAlias() && !r.outline.own[d.receiver] {
		for _, named := range spell.Mentioned(alias.Type()) {
			r.changed[r.session.topName(named.Obj())] = true
		}
	}
}

// superseded reports whether the cell does away with an earlier declaration. A method goes with
// its type, unless it came from a cell of its own.
func (r *revision) superseded(d *declaration) bool {
	if d.receiver != "" && r.outline.own[d.receiver] {
		if t := r.session.declarationOf(d.receiver); t == nil || t.cell == d.cell {
			return true
		}
	}
	return !slices.ContainsFunc(d.names, func(name string) bool { return !r.outline.own[name] })
}

// affected returns the earlier declarations to check again.
func (r *revision) affected() (list []*declaration) {
	// Most cells redefine nothing that a declaration uses, and are spared the walk over them all.
	if !sharesName(r.changed, r.session.used) && !sharesName(r.outline.own, r.session.used) {
		return nil
	}
	// A type that is checked again is a new type, which affects its own users in turn.
	chosen := map[*declaration]bool{}
	for grew := true; grew; {
		grew = false
		for _, d := range r.session.decls {
			if chosen[d] || !r.affects(d) || r.superseded(d) {
				continue
			}
			chosen[d], grew = true, true
			r.changeReceiver(d)
			if isTypeDecl(d) {
				r.changed[d.names[0]] = true
			}
			if r.failed[d] == "" {
				list = append(list, d)
			}
		}
	}
	// The checker needs a method's type to be declared with it, so a method fails with its type.
	for _, d := range list {
		typeFailure := r.failed[r.session.declarationOf(d.receiver)]
		if d.receiver != "" && !r.outline.own[d.receiver] && typeFailure != "" {
			r.failed[d] = typeFailure
		}
	}
	return slices.DeleteFunc(list, func(d *declaration) bool { return r.failed[d] != "" })
}

func isTypeDecl(d *declaration) bool {
	decl, ok := d.node.(*ast.GenDecl)
	return ok && decl.Tok == token.TYPE
}

// affects reports whether the cell gives cause to check an earlier declaration again.
func (r *revision) affects(d *declaration) bool {
	gainsMethod := isTypeDecl(d) && r.changed[d.names[0]]
	mayBeMended := (d.outdated != "" || d.retry) && sharesName(r.outline.own, d.uses)
	return sharesName(r.changed, d.uses) || gainsMethod || mayBeMended
}

func sharesName(few, many map[string]bool) bool {
	for name := range few {
		if many[name] {
			return true
		}
	}
	return false
}

// failures returns the declarations that no longer compile, in the order in which they were written.
func (r *revision) failures() []*declaration {
	return slices.SortedFunc(maps.Keys(r.failed), func(a, b *declaration) int { return int(a.node.Pos() - b.node.Pos()) })
}

// isReplaced reports whether n is the type that a name means now, and will not after this cell.
func (r *revision) isReplaced(n *types.Named) bool {
	name := r.session.topName(n.Obj())
	return r.changed[name] && r.session.names[name] == n.Obj()
}

func (r *revision) mentionsReplaced(t types.Type) bool {
	return len(r.changed) > 0 && slices.ContainsFunc(spell.Mentioned(t), r.isReplaced)
}

// updateRevision notes what the attempt has shown, and reports whether another is needed.
func (a *attempt) updateRevision() bool {
	r := a.revision
	affected, stranded := len(r.affected()), len(r.stranded)
	a.noteChanges()
	if len(r.affected()) > affected || len(r.stranded) > stranded {
		return true
	}
	// All that is affected has been checked together, so an error in an earlier declaration is real.
	failures := len(r.failed)
	a.noteFailures()
	return len(r.failed) > failures
}

// noteChanges records the names whose earlier users cannot stay as they were compiled, and the
// variables that cannot be carried over.
func (a *attempt) noteChanges() {
	s, r := a.session, a.revision
	successors := a.successors()
	for name, spec := range a.carried {
		if !successors.same(s.lookup(name).Type(), a.info.Defs[spec.Names[0]].Type()) {
			r.stranded[name] = true
		}
	}
	for name, obj := range a.objects {
		if isValid(obj.Type()) && !successors.keeps(s.lookup(name), obj) {
			r.changed[name] = true
		}
	}
	for name, obj := range a.outline.imports {
		if old := s.names[name]; old != nil && !successors.keeps(old, obj) {
			r.changed[name] = true
		}
	}
}

// noteFailures records the first error in each earlier declaration. Its names are then hidden from their own users.
func (a *attempt) noteFailures() {
	r := a.revision
	for _, e := range a.errors {
		for _, d := range a.again {
			isInside := d.node.Pos() <= e.Pos && e.Pos < d.node.End()
			if !isInside || r.failed[d] != "" {
				continue
			}
			r.failed[d] = a.message(e)
			for _, name := range d.names {
				r.changed[name] = true
			}
		}
	}
}

// isValid reports whether the checker made sense of all of t.
func isValid(t types.Type) bool {
	return types.Unalias(t) != types.Typ[types.Invalid] && !slices.ContainsFunc(partsOf(t), func(part types.Type) bool { return !isValid(part) })
}

// successors maps each replaced type that keeps its structure to its replacement.
type successors map[*types.Named]*types.Named

func (a *attempt) successors() successors {
	s := successors{}
	for name, obj := range a.objects {
		if before, after := definedType(a.session.names[name]), definedType(obj); before != nil && after != nil {
			s[before] = after
		}
	}
	// A type that holds one whose structure has changed has changed too, so this goes on until none drops out.
	for n := -1; n != len(s); {
		n = len(s)
		maps.DeleteFunc(s, func(before, after *types.Named) bool {
			return before.TypeParams().Len() != after.TypeParams().Len() || !s.same(before.Underlying(), after.Underlying())
		})
	}
	return s
}

func definedType(obj types.Object) *types.Named {
	if name, ok := obj.(*types.TypeName); ok && !name.IsAlias() {
		named, _ := name.Type().(*types.Named)
		return named
	}
	return nil
}

// same reports whether two types are identical, once successors stand in for the types they replace.
func (s successors) same(before, after types.Type) bool {
	if len(s) == 0 {
		return types.Identical(before, after)
	}
	// go/types cannot be told that two defined types are one, so both are spelt with addresses for names.
	identity := func(n *types.Named) string {
		if next := s[n.Origin()]; next != nil {
			n = next
		}
		return fmt.Sprintf("%p", n.Origin())
	}
	return spell.Type(before, identity) == spell.Type(after, identity)
}

// keeps reports whether code that was compiled against one object is right for its replacement.
func (s successors) keeps(before, after types.Object) bool {
	if before == nil || before.Pkg() != after.Pkg() {
		return false
	}
	switch before := before.(type) {
	case *types.Var:
		_, ok := after.(*types.Var)
		return ok && s.same(before.Type(), after.Type())
	case *types.Func:
		after, ok := after.(*types.Func)
		if !ok || before.Signature().TypeParams().Len()+after.Signature().TypeParams().Len() > 0 {
			return false // callers hold their own instances of a generic function
		}
		x, y := before.Signature(), after.Signature()
		return x.RecvTypeParams().Len() == 0 && s.same(x, y) && (x.Recv() == nil || s.same(x.Recv().Type(), y.Recv().Type()))
	case *types.Const:
		after, ok := after.(*types.Const)
		return ok && s.same(before.Type(), after.Type()) && before.Val().Kind() == after.Val().Kind() &&
			constant.Compare(before.Val(), token.EQL, after.Val())
	case *types.TypeName:
		_, ok := after.(*types.TypeName)
		return ok && s.same(before.Type(), after.Type())
	case *types.PkgName:
		after, ok := after.(*types.PkgName)
		return ok && before.Imported() == after.Imported()
	}
	return false
}
