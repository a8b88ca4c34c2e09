package lower

import (
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/spell"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

var (
	pointerType = reflect.TypeFor[unsafe.Pointer]()
	anyType     = reflect.TypeFor[any]()
)

// The types of the two variables that every lowered function has. On each call yaegi makes several
// pointers to them with reflect.New, which is slow unless the compiler has seen a pointer to each.
var (
	frameType = reflect.TypeFor[**vm.Frame]().Elem()
	pcType    = reflect.TypeFor[**vm.PC]().Elem().Elem()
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

// realDynamic is real for a type that takes part in an operation on interfaces.
func (u *unit) realDynamic(t types.Type) reflect.Type {
	u.dynamic.Set(t, true)
	defer u.finishTypes()
	return u.real(t)
}

// finishTypes sets the methods of new types. It waits for the types that they mention to be whole.
func (u *unit) finishTypes() {
	for len(u.unfinished) > 0 {
		finish := u.unfinished[0]
		u.unfinished = u.unfinished[1:]
		finish()
	}
}

func (u *unit) erased(t types.Type) reflect.Type { return rtype.Erase(u.real(t)) }

// real returns the run-time type that compiled Go would give t.
func (u *unit) real(t types.Type) reflect.Type {
	t = types.Default(types.Unalias(t))
	if r := u.Real(t); r != nil {
		return r
	}
	r := u.makeReal(t)
	if made := u.Real(t); made != nil {
		return made // t is recursive, and was made on the way
	}
	u.remember(t, r)
	return r
}

func (u *unit) remember(t types.Type, r reflect.Type) {
	u.reals.Set(t, r)
	u.newTypes = append(u.newTypes, t)
}

func (u *unit) makeReal(t types.Type) reflect.Type {
	switch t := t.(type) {
	case *types.Basic:
		if t.Kind() == types.UntypedNil {
			return anyType
		}
		return ir.Basics[t.Kind()]
	case *types.Pointer:
		return reflect.PointerTo(u.real(t.Elem()))
	case *types.Slice:
		return reflect.SliceOf(u.real(t.Elem()))
	case *types.Array:
		return arrayOf(t, u.real(t.Elem()))
	case *types.Map:
		return reflect.MapOf(u.real(t.Key()), u.real(t.Elem()))
	case *types.Chan:
		dirs := [...]reflect.ChanDir{types.SendRecv: reflect.BothDir, types.SendOnly: reflect.SendDir, types.RecvOnly: reflect.RecvDir}
		return reflect.ChanOf(dirs[t.Dir()], u.real(t.Elem()))
	case *types.Signature:
		return reflect.FuncOf(mapTuple(t.Params(), u.real), mapTuple(t.Results(), u.real), t.Variadic())
	case *types.Interface:
		if t.NumMethods() == 0 {
			return anyType
		}
		return rtype.InterfaceOf(typeString(t), u.interfaceMethods(t))
	case *types.Struct:
		if slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return f.Embedded() || f.Name() == "_" }) {
			return u.declare(t, rtype.Spec{})
		}
		return reflect.StructOf(structFields(t, u.real))
	case *types.Named:
		if r := u.compiledType(t); r != nil {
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
func (u *unit) compiledType(t *types.Named) reflect.Type {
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
	r, ok := u.linker.Type(pkg.Path(), name)
	if !ok && t.TypeArgs().Len() == 0 {
		refuse(token.NoPos, "the type %s is not available in cells", t)
	}
	return r
}

// isCellType reports whether t was declared in a cell or in a generic function of the library.
func isCellType(t *types.Named) bool {
	obj := t.Obj()
	return obj.Pkg() != nil && (obj.Pkg().Path() == "main" || obj.Pkg().Name() == "generic")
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

// outerArguments returns "[int]" for a type that is declared inside f[int], as Go names it so.
func (u *unit) outerArguments(t types.Type) string {
	named, ok := t.(*types.Named)
	if !ok || named.TypeArgs().Len() > 0 || u.current == nil {
		return ""
	}
	fn := u.current
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	if at := named.Obj().Pos(); len(fn.TypeArgs()) == 0 || fn.Syntax() == nil || at < fn.Syntax().Pos() || at >= fn.Syntax().End() {
		return ""
	}
	var args []string
	for _, arg := range fn.TypeArgs() {
		args = append(args, typeString(arg))
	}
	return "[" + strings.Join(args, ",") + "]"
}

// declare makes a type that may refer to itself and have methods.
func (u *unit) declare(t types.Type, spec rtype.Spec) reflect.Type {
	spec.String, spec.Like = typeString(t)+u.outerArguments(t), u.skeleton(t.Underlying())
	var value, pointer []*types.Selection
	if !types.IsInterface(t) {
		value, pointer = u.methodSet(t), u.methodSet(types.NewPointer(t))
		spec.Methods, spec.PointerMethods = len(value), len(pointer)
	}
	draft := rtype.Declare(spec)
	u.remember(t, draft.Type())
	if s, ok := t.Underlying().(*types.Struct); ok {
		draft.SetUnderlying(rtype.StructOf(structFields(s, u.real)))
	} else {
		draft.SetUnderlying(u.makeReal(t.Underlying()))
	}
	if spec.PointerMethods > 0 {
		u.unfinished = append(u.unfinished, func() { u.setMethods(draft, value, pointer) })
	}
	return draft.Type()
}

// skeleton returns a type with t's layout and equality that refers to no unfinished type.
func (u *unit) skeleton(t types.Type) reflect.Type {
	if named, ok := types.Unalias(t).(*types.Named); ok {
		if r := u.Real(named); r != nil {
			return r
		}
		if r := u.compiledType(named); r != nil {
			return r
		}
	}
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return ir.Basics[t.Kind()]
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

// fieldIndex returns the run-time index of field i of struct type t.
// A compiled struct has other private fields on other systems.
func (u *unit) fieldIndex(t types.Type, i int) int {
	r, name := u.real(t), t.Underlying().(*types.Struct).Field(i).Name()
	if i < r.NumField() && r.Field(i).Name == name {
		return i
	}
	f, ok := r.FieldByName(name)
	if !ok || len(f.Index) != 1 {
		refuse(token.NoPos, "%s has no field %s on this system", t, name)
	}
	return f.Index[0]
}
