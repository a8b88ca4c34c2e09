package ir

import (
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/spell"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

var (
	pointerType = reflect.TypeFor[unsafe.Pointer]()
	anyType     = reflect.TypeFor[any]()
)

// Real returns the run-time type of t, if a cell that was compiled has needed it.
func (c *Compiler) Real(t types.Type) reflect.Type {
	r, _ := c.reals.At(t).(reflect.Type)
	return r
}

// Adopt records the run-time type of a type that describes one of the host's.
func (c *Compiler) Adopt(t types.Type, r reflect.Type) { c.reals.Set(t, r) }

// Dynamic lists the types that code has put in an interface or asserted, and the interfaces it used.
func (c *Compiler) Dynamic() []types.Type { return c.dynamic.Keys() }

// Replace notes that a dynamic type was declared again as next, and returns next's run-time type.
// Both are nil if the new declaration has another structure.
func (c *Compiler) Replace(old, next types.Type) reflect.Type {
	c.dynamic.Delete(old)
	if next == nil {
		return nil
	}
	c.dynamic.Set(next, true)
	return c.Real(next)
}

// RealDynamic is Real for a type that takes part in an operation on interfaces.
func (u *Unit) RealDynamic(t types.Type) reflect.Type {
	u.compiler.dynamic.Set(t, true)
	defer u.finishTypes()
	return u.Real(t)
}

// finishTypes sets the methods of new types. It waits for the types that they mention to be whole.
func (u *Unit) finishTypes() {
	for len(u.unfinished) > 0 {
		finish := u.unfinished[0]
		u.unfinished = u.unfinished[1:]
		finish()
	}
}

// forgetTypes undoes the making of the unit's types.
func (u *Unit) forgetTypes() {
	for _, t := range u.newTypes {
		u.compiler.reals.Delete(t)
		u.compiler.dynamic.Delete(t)
	}
	for _, key := range u.newLocals {
		delete(u.compiler.locals, key)
	}
}

// Erased returns the type that values of t have in running code.
func (u *Unit) Erased(t types.Type) reflect.Type { return rtype.Erase(u.Real(t)) }

// ErasedAll is Erased for each part of a tuple.
func (u *Unit) ErasedAll(tuple *types.Tuple) []reflect.Type { return mapTuple(tuple, u.Erased) }

// Real returns the run-time type that compiled Go would give t.
func (u *Unit) Real(t types.Type) reflect.Type {
	t = types.Default(types.Unalias(t))
	if r := u.compiler.Real(t); r != nil {
		return r
	}
	r := u.compiledLiteral(t)
	if r == nil {
		r = u.makeReal(t)
	}
	if made := u.compiler.Real(t); made != nil {
		return made // t is recursive, and was made on the way
	}
	u.remember(t, r)
	return r
}

func (u *Unit) remember(t types.Type, r reflect.Type) {
	u.compiler.reals.Set(t, r)
	u.newTypes = append(u.newTypes, t)
}

func (u *Unit) makeReal(t types.Type) reflect.Type {
	switch t := t.(type) {
	case *types.Basic:
		if t.Kind() == types.UntypedNil {
			return anyType
		}
		return Basics[t.Kind()]
	case *types.Pointer:
		return reflect.PointerTo(u.Real(t.Elem()))
	case *types.Slice:
		return reflect.SliceOf(u.Real(t.Elem()))
	case *types.Array:
		return arrayOf(t, u.Real(t.Elem()))
	case *types.Map:
		return reflect.MapOf(u.Real(t.Key()), u.Real(t.Elem()))
	case *types.Chan:
		dirs := [...]reflect.ChanDir{types.SendRecv: reflect.BothDir, types.SendOnly: reflect.SendDir, types.RecvOnly: reflect.RecvDir}
		return reflect.ChanOf(dirs[t.Dir()], u.Real(t.Elem()))
	case *types.Signature:
		return reflect.FuncOf(mapTuple(t.Params(), u.Real), mapTuple(t.Results(), u.Real), t.Variadic())
	case *types.Interface:
		if t.NumMethods() == 0 {
			return anyType
		}
		return rtype.InterfaceOf(typeString(t), u.interfaceMethods(t))
	case *types.Struct:
		if slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return f.Embedded() || f.Name() == "_" }) {
			return u.declare(t, rtype.Spec{})
		}
		return reflect.StructOf(structFields(t, u.Real))
	case *types.Named:
		if r := u.compiledType(t); r != nil {
			return r
		}
		if r := u.compiler.locals[u.localKey(t)]; r != nil {
			return r
		}
		return u.declare(t, rtype.Spec{Named: true, PkgPath: t.Obj().Pkg().Path()})
	}
	panic("no run-time type for " + t.String())
}

func arrayOf(t *types.Array, elem reflect.Type) reflect.Type {
	if elem.Size() > 0 && t.Len() > vm.MaxBytes/int64(elem.Size()) {
		refuse(token.NoPos, "%s is too large: one value may take at most %d GiB", t, vm.MaxBytes>>30)
	}
	return reflect.ArrayOf(int(t.Len()), elem)
}

func mapTuple(tuple *types.Tuple, f func(types.Type) reflect.Type) (list []reflect.Type) {
	for v := range tuple.Variables() {
		list = append(list, f(v.Type()))
	}
	return list
}

// compiledType returns the type in the executable that t names, or nil if t must be made.
func (u *Unit) compiledType(t *types.Named) reflect.Type {
	pkg := t.Obj().Pkg()
	switch {
	case pkg == nil:
		return reflect.TypeFor[error]()
	case pkg.Path() == "$ssa":
		return pointerType // a defer stack
	case slices.ContainsFunc(spell.Mentioned(t), isCellType):
		return nil
	}
	name := strings.TrimPrefix(typeString(t), pkg.Name()+".")
	r, ok := u.compiler.linker.Type(pkg.Path(), name)
	if !ok && t.TypeArgs().Len() == 0 {
		refuse(token.NoPos, "the type %s is not available in cells", t)
	}
	return r
}

// compiledLiteral returns the executable's own form of a struct or interface type that a compiled
// package writes out in place, as plot.Axis does for its field Tick. For any other type it returns nil.
func (u *Unit) compiledLiteral(t types.Type) reflect.Type {
	var pkg *types.Package
	switch t := t.(type) {
	case *types.Struct:
		if t.NumFields() > 0 {
			pkg = t.Field(0).Pkg()
		}
	case *types.Interface:
		if t.NumMethods() > 0 {
			pkg = t.Method(0).Pkg()
		}
	}
	if pkg == nil || isInterpreted(pkg) || slices.ContainsFunc(spell.Mentioned(t), isCellType) {
		return nil
	}
	r, _ := u.compiler.linker.Type(pkg.Path(), typeString(t))
	return r
}

// isCellType reports whether t was declared in a cell or in a generic function of the library.
func isCellType(t *types.Named) bool { return t.Obj().Pkg() != nil && isInterpreted(t.Obj().Pkg()) }

func isInterpreted(pkg *types.Package) bool { return pkg.Path() == "main" || isLibrary(pkg) }

// isLibrary reports whether pkg holds bodies for a compiled package's generic functions.
func isLibrary(pkg *types.Package) bool {
	return pkg.Name() == "generic" && strings.HasPrefix(pkg.Path(), "generic/")
}

// typeString is t as %T prints it: type arguments have whole import paths.
func typeString(t types.Type) string {
	qualifier := (*types.Package).Name
	named, _ := t.(*types.Named)
	return spell.Type(t, func(n *types.Named) string {
		if n.Obj().Pkg() == nil {
			return n.Obj().Name()
		}
		name := qualifier(n.Obj().Pkg()) + "." + n.Obj().Name()
		if n == named {
			qualifier = (*types.Package).Path
		}
		return name
	})
}

// declare makes a type that may refer to itself and have methods.
func (u *Unit) declare(t types.Type, spec rtype.Spec) reflect.Type {
	spec.String, spec.Like = u.nameOf(t), u.skeleton(t.Underlying())
	var value, pointer []*types.Selection
	if !types.IsInterface(t) {
		value, pointer = u.methodSet(t), u.methodSet(types.NewPointer(t))
		spec.Methods, spec.PointerMethods = len(value), len(pointer)
	}
	draft := rtype.Declare(spec)
	u.remember(t, draft.Type())
	if key := u.localKey(t); key != "" {
		u.compiler.locals[key] = draft.Type()
		u.newLocals = append(u.newLocals, key)
	}
	if s, ok := t.Underlying().(*types.Struct); ok {
		draft.SetUnderlying(rtype.StructOf(structFields(s, u.Real)))
	} else {
		draft.SetUnderlying(u.makeReal(t.Underlying()))
	}
	if spec.PointerMethods > 0 {
		u.unfinished = append(u.unfinished, func() { u.setMethods(draft, value, pointer) })
	}
	return draft.Type()
}

// skeleton returns a type with t's layout and equality that refers to no unfinished type.
func (u *Unit) skeleton(t types.Type) reflect.Type {
	if named, ok := types.Unalias(t).(*types.Named); ok {
		if r := u.compiler.Real(named); r != nil {
			return r
		}
		if r := u.compiledType(named); r != nil {
			return r
		}
	}
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return Basics[t.Kind()]
	case *types.Array:
		return arrayOf(t, u.skeleton(t.Elem()))
	case *types.Struct:
		return rtype.StructOf(structFields(t, u.skeleton))
	case *types.Interface:
		if t.NumMethods() == 0 {
			return anyType
		}
		return reflect.TypeFor[error]()
	case *types.Slice:
		return reflect.TypeFor[[]byte]()
	case *types.Map:
		return reflect.TypeFor[map[int]int]()
	case *types.Chan:
		return reflect.TypeFor[chan int]()
	case *types.Signature:
		return reflect.TypeFor[func()]()
	default:
		return reflect.TypeFor[*byte]()
	}
}

func structFields(t *types.Struct, typeOf func(types.Type) reflect.Type) []reflect.StructField {
	fields := make([]reflect.StructField, t.NumFields())
	for i := range fields {
		f := t.Field(i)
		fields[i] = reflect.StructField{Name: f.Name(), PkgPath: privatePath(f), Type: typeOf(f.Type()),
			Tag: reflect.StructTag(t.Tag(i)), Anonymous: f.Embedded()}
	}
	return fields
}

func privatePath(obj types.Object) string {
	if obj.Exported() {
		return ""
	}
	return obj.Pkg().Path()
}

// FieldIndex returns the run-time index of field i of struct type t.
// A compiled struct has other private fields on other systems.
func (u *Unit) FieldIndex(t types.Type, i int) int {
	r, name := u.Real(t), t.Underlying().(*types.Struct).Field(i).Name()
	if i < r.NumField() && r.Field(i).Name == name {
		return i
	}
	f, ok := r.FieldByName(name)
	if !ok || len(f.Index) != 1 {
		refuse(token.NoPos, "%s has no field %s on this system", t, name)
	}
	return f.Index[0]
}

// TypeOf returns the erased type of a value.
func (u *Unit) TypeOf(v ssa.Value) reflect.Type {
	if _, ok := v.(*ssa.Range); ok {
		return reflect.TypeFor[*vm.Iterator]()
	}
	return u.Erased(v.Type())
}

// TypesOf is TypeOf for each value.
func (u *Unit) TypesOf(values []ssa.Value) (list []reflect.Type) {
	for _, v := range values {
		list = append(list, u.TypeOf(v))
	}
	return list
}

// ResultTypes returns the erased types of what an instruction defines.
func (u *Unit) ResultTypes(instr ssa.Instruction) []reflect.Type {
	v, ok := instr.(ssa.Value)
	if !ok {
		return nil
	}
	if tuple, ok := v.Type().(*types.Tuple); ok {
		return mapTuple(tuple, u.Erased)
	}
	return []reflect.Type{u.TypeOf(v)}
}

// FieldOffset returns where field i lies in struct type t.
func (u *Unit) FieldOffset(t types.Type, i int) uintptr {
	return u.Real(t).Field(u.FieldIndex(t, i)).Offset
}
