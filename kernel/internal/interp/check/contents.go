package check

import "go/types"

// reaches reports whether a type, or one that its values contain or point to, passes a test.
// It does not look into btdw's types, whose values never change, nor at a library's private fields.
func reaches(t types.Type, test func(types.Type) bool) bool {
	seen := map[types.Type]bool{}
	var visit func(types.Type) bool
	visit = func(t types.Type) bool {
		if seen[t] || isImmutable(t) {
			return false
		}
		seen[t] = true
		if test(t) {
			return true
		}
		switch t := t.Underlying().(type) {
		case interface{ Elem() types.Type }:
			return visit(t.Elem())
		case *types.Tuple:
			for v := range t.Variables() {
				if visit(v.Type()) {
					return true
				}
			}
		case *types.Struct:
			for field := range t.Fields() {
				if (field.Exported() || field.Pkg().Name() == "main") && visit(field.Type()) {
					return true
				}
			}
		}
		return false
	}
	return visit(t)
}

func isImmutable(t types.Type) bool {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	named, ok := types.Unalias(t).(*types.Named)
	if !ok {
		return false
	}
	_, isStruct := named.Underlying().(*types.Struct)
	return named == errorType || isStruct && named.Obj().Pkg().Name() == "btdw"
}

func isReference(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Pointer, *types.Slice, *types.Map, *types.Chan, *types.Interface:
		return true
	}
	return false
}

func isFunction(t types.Type) bool {
	_, ok := t.Underlying().(*types.Signature)
	return ok
}

func mayBeFunction(t types.Type) bool { return isFunction(t) || types.IsInterface(t) }

// memoryOf names the memory that a store through a value of some underlying type goes to, or returns "" if it may be any.
// It is a string, so that it holds for a type that is declared again.
func memoryOf(t types.Type) string {
	switch t := t.(type) {
	case *types.Map, *types.Chan:
		return t.String()
	case interface{ Elem() types.Type }:
		if !reaches(t.Elem(), types.IsInterface) { // which a type parameter is
			return t.Elem().Underlying().String()
		}
	}
	return ""
}

// canHold reports whether a variable of some type can contain or point to such memory. Either may be unknown.
func canHold(t types.Type, memory string) bool {
	if t == nil || memory == "" {
		return true
	}
	if slice, ok := t.Underlying().(*types.Slice); ok {
		t = slice.Elem() // rows[0] = xs copies xs into memory of its type, and leaves it as it was
	}
	return reaches(t, func(inner types.Type) bool { return types.IsInterface(inner) || inner.Underlying().String() == memory })
}
