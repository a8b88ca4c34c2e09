package vm

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"unsafe"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// generations records the fate of real types that were declared again. The runtime caches which
// interfaces a type implements, so a type cannot gain a method: a new type takes its place.
// The map holds that successor, or nil if the new declaration has another structure.
type generations map[reflect.Type]reflect.Type

// ReplaceTypes records the successors of types, and moves to them the interface values that can be
// reached from the roots, which are addressable and real. Others move when they are looked at.
func (m *Machine) ReplaceTypes(successors map[reflect.Type]reflect.Type, roots []reflect.Value) {
	all := generations{}
	if earlier := m.generations.Load(); earlier != nil {
		for old, next := range *earlier {
			if later, ok := successors[next]; ok {
				next = later
			}
			all[old] = next
		}
	}
	maps.Copy(all, successors)
	m.whilePaused(func() {
		m.generations.Store(&all)
		r := renewal{machine: m, seen: map[visit]bool{}, holds: map[reflect.Type]bool{}, todo: roots}
		for len(r.todo) > 0 {
			last := len(r.todo) - 1
			v := r.todo[last]
			r.todo = r.todo[:last]
			r.walk(v)
		}
	})
}

// latest returns the type that stands for t now.
func (m *Machine) latest(t reflect.Type) reflect.Type {
	if g := m.generations.Load(); g != nil {
		return cmp.Or((*g)[t], t)
	}
	return t
}

// renew returns v with the latest form of its type.
func (m *Machine) renew(v any) any {
	if now := m.latest(reflect.TypeOf(v)); now != reflect.TypeOf(v) {
		return rtype.Cast(reflect.ValueOf(v), now).Interface()
	}
	return v
}

// latestTab is rtype.Tab for a conversion that was valid when it was compiled.
func (m *Machine) latestTab(iface, t reflect.Type) unsafe.Pointer {
	tab := rtype.Tab(m.latest(iface), t)
	if tab == nil {
		m.Abort(Fatal, fmt.Sprintf("%v has been redefined and no longer implements %v; run the cells that use it again", t, iface))
	}
	return tab
}

// refuseNamesake stops a type assertion that fails only because the type was declared again.
func (m *Machine) refuseNamesake(have, want reflect.Type) {
	g := m.generations.Load()
	if g == nil {
		return
	}
	if _, replaced := (*g)[have]; replaced && have.String() == want.String() {
		m.Abort(Fatal, fmt.Sprintf("this %v was made before its type was redefined; run the cell that made it again", have))
	}
}

// A renewal is a walk over the heap that moves interface values to their latest types. It changes only
// their first words, in place, so a goroutine that is in the middle of a loop over a map is not disturbed.
// A key stays where it is, since its hash does not depend on which form of a type it has.
type renewal struct {
	machine *Machine
	todo    []reflect.Value
	seen    map[visit]bool
	holds   map[reflect.Type]bool
}

type visit struct {
	at     unsafe.Pointer
	length int
	typ    reflect.Type
}

// mayHold reports whether the walk should look into values of type t. It leaves alone the
// private parts of compiled types, which other goroutines may be using.
func (r *renewal) mayHold(t reflect.Type) bool {
	holds, known := r.holds[t]
	if known {
		return holds
	}
	r.holds[t] = true // while a recursive type is being looked at
	switch t.Kind() {
	case reflect.Interface:
		holds = true
	case reflect.Pointer, reflect.Slice, reflect.Array:
		holds = r.mayHold(t.Elem())
	case reflect.Map:
		holds = r.mayHold(t.Key()) || r.mayHold(t.Elem())
	case reflect.Struct:
		for f := range t.Fields() {
			holds = holds || isOpen(t, f) && r.mayHold(f.Type)
		}
	}
	r.holds[t] = holds
	return holds
}

func isOpen(t reflect.Type, f reflect.StructField) bool {
	switch t.PkgPath() {
	case "container/list", "container/ring", "errors", "fmt":
		return true
	}
	return f.IsExported() || f.PkgPath == "main"
}

// firstVisit records that the walk has come to a pointer, slice or map, and reports whether that is news.
func (r *renewal) firstVisit(v reflect.Value, length int) bool {
	key := visit{v.UnsafePointer(), length, v.Type()}
	isNew := !v.IsNil() && !r.seen[key]
	r.seen[key] = true
	return isNew
}

func (r *renewal) walk(v reflect.Value) {
	if !r.mayHold(v.Type()) {
		return
	}
	switch v.Kind() {
	case reflect.Pointer:
		if r.firstVisit(v, 0) {
			r.todo = append(r.todo, v.Elem())
		}
	case reflect.Slice, reflect.Array:
		if v.Kind() == reflect.Array || r.firstVisit(v, v.Len()) {
			for i := range v.Len() {
				r.walk(v.Index(i))
			}
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if f := v.Type().Field(i); isOpen(v.Type(), f) {
				r.walk(rtype.Variable(f.Type, unsafe.Add(rtype.Address(v), f.Offset)))
			}
		}
	case reflect.Map:
		if r.firstVisit(v, 0) {
			r.walkMap(v)
		}
	case reflect.Interface:
		if !v.IsNil() {
			r.walkInterface(v)
		}
	}
}

func (r *renewal) walkInterface(v reflect.Value) {
	w := (*rtype.Words)(rtype.Address(v))
	t := v.Elem().Type()
	if rtype.IsDirect(t) {
		r.walk(rtype.Variable(t, unsafe.Pointer(&w.Data)))
	} else {
		r.walk(rtype.Variable(t, w.Data))
	}
	iface, latest := r.machine.latest(v.Type()), r.machine.latest(t)
	if iface == v.Type() && latest == t {
		return
	}
	if tab := rtype.Tab(iface, latest); tab != nil {
		w.Tab = tab
	}
}

func (r *renewal) walkMap(m reflect.Value) {
	var entries rtype.Entries
	rtype.MapOf(m.Type()).Start(m.UnsafePointer(), &entries)
	for key, elem := entries.Next(); key != nil; key, elem = entries.Next() {
		r.walk(rtype.Variable(m.Type().Key(), key))
		r.walk(rtype.Variable(m.Type().Elem(), elem))
	}
}
