package ir

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/spell"
)

// A function is checked again when a name that it uses is redefined, and a generic one is instantiated
// again by each cell that calls it. Each time, the types that it declares are new to go/types.
// They must stay the same at run time, or a value that was stored earlier would no longer equal a new one.

func isLocal(t *types.Named) bool {
	obj := t.Origin().Obj()
	return isCellType(t) && obj.Parent() != obj.Pkg().Scope()
}

// noteLocalTypes records the types that fn declares, if it is within an instance of a generic function.
// It must run before any of them is made. They can leave fn only through its instructions.
func (u *Unit) noteLocalTypes(fn *ssa.Function) {
	instance := fn
	for instance.Parent() != nil {
		instance = instance.Parent()
	}
	if len(instance.TypeArgs()) == 0 || instance.Syntax() == nil {
		return
	}
	var note func(t types.Type)
	note = func(t types.Type) {
		for _, named := range spell.Mentioned(t) {
			obj := named.Obj()
			if isLocal(named) && u.instances[obj] == nil && instance.Syntax().Pos() <= obj.Pos() && obj.Pos() < instance.Syntax().End() {
				u.instances[obj] = instance
				note(named.Underlying())
			}
		}
	}
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			for _, t := range typesIn(instr) {
				note(t)
			}
		}
	}
}

// typesIn returns the types of an instruction's results and operands, and the type arguments of its callee.
func typesIn(instr ssa.Instruction) (list []types.Type) {
	if assert, ok := instr.(*ssa.TypeAssert); ok {
		list = append(list, assert.AssertedType)
	}
	for _, v := range append(Defined(instr), Operands(instr)...) {
		if fn, ok := v.(*ssa.Function); ok {
			list = append(list, fn.TypeArgs()...)
		}
		if v != nil {
			list = append(list, v.Type())
		}
	}
	return list
}

// outerArguments returns the type arguments of the function in which t is declared.
func (u *Unit) outerArguments(t *types.Named) []types.Type {
	if instance := u.instances[t.Origin().Obj()]; instance != nil {
		return instance.TypeArgs()
	}
	return nil
}

// localKey returns what identifies a type that a function declares, or "" for any other: the place of
// its declaration, its function's type arguments and its own, and the types that it is made of.
func (u *Unit) localKey(t types.Type) string {
	named, ok := t.(*types.Named)
	if !ok || !isLocal(named) {
		return ""
	}
	seen := map[string]bool{}
	var identify func(n *types.Named) string
	identify = func(n *types.Named) string {
		if !isLocal(n) {
			return u.compiler.serialOf(n.Origin().Obj())
		}
		key := fmt.Sprint("@", n.Obj().Pos())
		for _, arg := range u.outerArguments(n) {
			key += ";" + spell.Type(arg, identify)
		}
		if seen[key] { // the type is recursive
			return key
		}
		seen[key] = true
		return key + "=" + spell.Type(n.Origin().Underlying(), identify)
	}
	return spell.Type(named, identify)
}

// serialOf tells apart top-level types, of which several may have had one name.
func (c *Compiler) serialOf(obj *types.TypeName) string {
	if c.serials[obj] == 0 {
		c.serials[obj] = len(c.serials) + 1
	}
	return fmt.Sprint("#", c.serials[obj])
}

// nameOf is t as %T prints it. Go names a type that is declared inside f[int] T[int], or T[int;string]
// if it has a type argument of its own.
func (u *Unit) nameOf(t types.Type) string {
	if named, ok := t.(*types.Named); ok {
		return named.Obj().Pkg().Name() + "." + named.Obj().Name() + u.argumentsOf(named)
	}
	return typeString(t)
}

func (u *Unit) argumentsOf(t *types.Named) string {
	var lists []string
	for _, args := range [][]types.Type{u.outerArguments(t), slices.Collect(t.TypeArgs().Types())} {
		var names []string
		for _, arg := range args {
			names = append(names, u.argumentName(arg))
		}
		if names != nil {
			lists = append(lists, strings.Join(names, ","))
		}
	}
	if lists == nil {
		return ""
	}
	return "[" + strings.Join(lists, ";") + "]"
}

// argumentName is t as it appears among type arguments: with whole import paths, and with a number if it is local.
func (u *Unit) argumentName(t types.Type) string {
	qualified := func(n *types.Named) string {
		if n.Obj().Pkg() == nil {
			return n.Obj().Name()
		}
		return n.Obj().Pkg().Path() + "." + n.Obj().Name()
	}
	named, ok := types.Unalias(t).(*types.Named)
	switch {
	case !ok:
		return spell.Type(t, qualified)
	case isLocal(named):
		return fmt.Sprint(qualified(named), u.argumentsOf(named), "·", u.localNumber(named.Origin().Obj()))
	}
	return qualified(named) + u.argumentsOf(named)
}

// localNumber counts the types that the functions of a cell declare, up to and with obj.
func (u *Unit) localNumber(obj *types.TypeName) int {
	scope := obj.Parent()
	if instance := u.instances[obj]; instance != nil { // obj is then SSA's copy, which has no scope
		scope = instance.Origin().Object().(*types.Func).Scope()
	}
	if scope == nil {
		return 1
	}
	for scope.Parent() != nil && scope.Parent() != obj.Pkg().Scope() {
		scope = scope.Parent()
	}
	count := 0
	for todo := slices.Collect(scope.Children()); len(todo) > 0; todo = todo[1:] {
		for _, name := range todo[0].Names() {
			declared := todo[0].Lookup(name)
			if named, ok := declared.Type().(*types.Named); ok && named.Obj() == declared && declared.Pos() <= obj.Pos() {
				count++
			}
		}
		todo = slices.AppendSeq(todo, todo[0].Children())
	}
	return count
}
