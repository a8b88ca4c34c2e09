// Package spell writes out a type's structure, leaving the names of defined types to the caller.
package spell

import (
	"fmt"
	"go/types"
	"strconv"
	"strings"
)

// Type returns t as package reflect would print it, which is also valid Go. Aliases and parameter
// names are left out. name spells a defined type, without its type arguments.
func Type(t types.Type, name func(*types.Named) string) string {
	return speller(name).spell(t)
}

type speller func(*types.Named) string

func (s speller) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return types.Typ[t.Kind()].Name()
	case *types.Named:
		return s(t) + s.arguments(t)
	case *types.Pointer:
		return "*" + s.spell(t.Elem())
	case *types.Slice:
		return "[]" + s.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), s.spell(t.Elem()))
	case *types.Map:
		return "map[" + s.spell(t.Key()) + "]" + s.spell(t.Elem())
	case *types.Chan:
		return s.channel(t)
	case *types.Signature:
		return "func" + s.signature(t)
	case *types.Struct:
		return s.structure(t)
	case *types.Interface:
		var methods []string
		for m := range t.Methods() {
			methods = append(methods, m.Name()+s.signature(m.Signature()))
		}
		return "interface " + braces(methods)
	case *types.TypeParam:
		return fmt.Sprint("$", t.Index())
	default:
		return t.String()
	}
}

func (s speller) arguments(t *types.Named) string {
	var args []string
	for arg := range t.TypeArgs().Types() {
		args = append(args, s.spell(arg))
	}
	if args == nil {
		return ""
	}
	return "[" + strings.Join(args, ",") + "]"
}

func (s speller) channel(t *types.Chan) string {
	elem := s.spell(t.Elem())
	switch {
	case t.Dir() == types.SendOnly:
		return "chan<- " + elem
	case t.Dir() == types.RecvOnly:
		return "<-chan " + elem
	case strings.HasPrefix(elem, "<-"):
		return "chan (" + elem + ")"
	}
	return "chan " + elem
}

func (s speller) signature(t *types.Signature) string {
	params, results := s.tuple(t.Params()), s.tuple(t.Results())
	if last := len(params) - 1; t.Variadic() {
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	text := "(" + strings.Join(params, ", ") + ")"
	switch len(results) {
	case 0:
		return text
	case 1:
		return text + " " + results[0]
	}
	return text + " (" + strings.Join(results, ", ") + ")"
}

func (s speller) tuple(t *types.Tuple) (list []string) {
	for v := range t.Variables() {
		list = append(list, s.spell(v.Type()))
	}
	return list
}

func (s speller) structure(t *types.Struct) string {
	fields := make([]string, t.NumFields())
	for i := range fields {
		fields[i] = s.spell(t.Field(i).Type())
		if !t.Field(i).Embedded() {
			fields[i] = t.Field(i).Name() + " " + fields[i]
		}
		if tag := t.Tag(i); tag != "" {
			fields[i] += " " + strconv.Quote(tag)
		}
	}
	return "struct " + braces(fields)
}

func braces(parts []string) string {
	if len(parts) == 0 {
		return "{}"
	}
	return "{ " + strings.Join(parts, "; ") + " }"
}

// Mentioned returns the defined types that appear in t, generic ones as their origins.
func Mentioned(t types.Type) (named []*types.Named) {
	Type(t, func(n *types.Named) string {
		named = append(named, n.Origin())
		return ""
	})
	return named
}
