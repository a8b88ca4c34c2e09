package lower

import (
	"cmp"
	"fmt"
	"go/types"
	"maps"
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// registers maps SSA values to variables. yaegi allocates every variable on every call,
// so values that are never alive together share one.
type registers struct {
	locals []variable
	names  map[ssa.Value]string
	pool   map[reflect.Type][]string

	// pinned values have a variable to themselves, which is written in some other way.
	pinned map[ssa.Value]bool

	spare     map[reflect.Type][]string // for use within one statement
	spareUsed map[reflect.Type]int
	zeros     map[reflect.Type]string // never written
}

type variable struct {
	name string
	typ  reflect.Type
}

type valueSet map[ssa.Value]bool

func (f *function) typeOf(v ssa.Value) reflect.Type {
	if _, ok := v.(*ssa.Range); ok {
		return reflect.TypeFor[*vm.Iterator]()
	}
	return f.erased(v.Type())
}

func (f *function) newVariable(t reflect.Type) string {
	name := fmt.Sprint("v", len(f.locals))
	f.locals = append(f.locals, variable{name, t})
	return name
}

func (f *function) scratch(t reflect.Type) string {
	if f.spareUsed[t] == len(f.spare[t]) {
		f.spare[t] = append(f.spare[t], f.newVariable(t))
	}
	f.spareUsed[t]++
	return f.spare[t][f.spareUsed[t]-1]
}

func (f *function) releaseScratch() { clear(f.spareUsed) }

// register returns the variable that holds v.
func (f *function) register(v ssa.Value) string { return f.names[canonical(v)] }

// component returns the value that stands for part i of a tuple, or nil if it is not used.
func component(tuple ssa.Value, i int) ssa.Value {
	for _, user := range *tuple.Referrers() {
		if e, ok := user.(*ssa.Extract); ok && e.Index == i {
			return e
		}
	}
	return nil
}

func canonical(v ssa.Value) ssa.Value {
	if e, ok := v.(*ssa.Extract); ok {
		return component(e.Tuple, e.Index)
	}
	return v
}

// defined returns the values that a statement writes. An unused part of a tuple is nil.
func defined(instr ssa.Instruction) []ssa.Value {
	v, ok := instr.(ssa.Value)
	if !ok {
		return nil
	}
	tuple, ok := v.Type().(*types.Tuple)
	if !ok {
		return []ssa.Value{v}
	}
	parts := make([]ssa.Value, tuple.Len())
	for i := range parts {
		parts[i] = component(v, i)
	}
	return parts
}

// reads adds to set the values in shared registers that evaluating v reads.
func (f *function) reads(set valueSet, values ...ssa.Value) valueSet {
	for _, v := range values {
		switch v.(type) {
		case *ssa.Const, *ssa.Global, *ssa.Function, *ssa.Builtin:
			continue
		}
		if v = canonical(v); f.inline[v] {
			f.reads(set, f.operands(v.(ssa.Instruction))...)
		} else if !f.pinned[v] {
			set[v] = true
		}
	}
	return set
}

// pin gives variables of their own to locals, and to the keys and elements of loops over maps.
func (f *function) pin() {
	for _, b := range f.blocks {
		for _, instr := range b.Instrs {
			switch instr := instr.(type) {
			case *ssa.Alloc:
				if !instr.Heap {
					f.names[instr], f.pinned[instr] = f.newVariable(f.typeOf(instr).Elem()), true
				}
			case *ssa.Next:
				for _, v := range defined(instr)[1:] {
					if v != nil && v.Type() != types.Typ[types.Invalid] {
						f.names[v] = f.newVariable(f.typeOf(v))
					}
					f.pinned[v] = true
				}
			}
		}
	}
}

// liveness returns the values that are alive at the start and at the end of each block.
func (f *function) liveness() (in, out map[*ssa.BasicBlock]valueSet) {
	in, out = map[*ssa.BasicBlock]valueSet{}, map[*ssa.BasicBlock]valueSet{}
	for _, b := range f.fn.Blocks {
		in[b], out[b] = valueSet{}, valueSet{}
	}
	var needed func(v ssa.Value, b *ssa.BasicBlock)
	needed = func(v ssa.Value, b *ssa.BasicBlock) {
		if in[b][v] || f.definingBlock(v) == b {
			return
		}
		in[b][v] = true
		for _, pred := range b.Preds {
			out[pred][v] = true
			needed(v, pred)
		}
	}
	for _, b := range f.blocks {
		for _, instr := range b.Instrs {
			if phi, ok := instr.(*ssa.Phi); ok {
				for i, edge := range phi.Edges {
					for v := range f.reads(valueSet{}, edge) {
						out[b.Preds[i]][v] = true
						needed(v, b.Preds[i])
					}
				}
			} else if f.isStatement(instr) {
				for v := range f.reads(valueSet{}, f.operands(instr)...) {
					needed(v, b)
				}
			}
		}
	}
	return in, out
}

// definingBlock returns the block of the statement that writes v, or nil for a parameter.
func (f *function) definingBlock(v ssa.Value) *ssa.BasicBlock {
	if e, ok := v.(*ssa.Extract); ok {
		v = e.Tuple
	}
	if instr, ok := v.(ssa.Instruction); ok {
		return cmp.Or(f.movedTo[instr], instr.Block())
	}
	return nil
}

// allocate colours the values greedily. In reverse postorder every definition precedes its uses.
func (f *function) allocate() {
	f.registers = registers{names: map[ssa.Value]string{}, pool: map[reflect.Type][]string{}, pinned: valueSet{},
		spare: map[reflect.Type][]string{}, spareUsed: map[reflect.Type]int{}, zeros: map[reflect.Type]string{}}
	f.body.Results = mapTuple(f.fn.Signature.Results(), f.erased)
	for i, t := range f.body.Results {
		f.pool[t] = append(f.pool[t], resultName(i))
	}
	for i, v := range f.inputs() {
		f.names[v] = fmt.Sprint("a", i)
		f.pool[f.typeOf(v)] = append(f.pool[f.typeOf(v)], f.names[v])
	}
	f.pin()
	in, out := f.liveness()
	for _, b := range f.blocks {
		busy := map[string]bool{}
		for v := range in[b] {
			busy[f.names[v]] = true
		}
		for _, phi := range phis(b) {
			f.assign(phi, busy)
		}
		f.allocateBlock(b, busy, out[b])
	}
}

func (f *function) allocateBlock(b *ssa.BasicBlock, busy map[string]bool, out valueSet) {
	dying := make([][]ssa.Value, len(b.Instrs)) // the values last read by each statement
	alive, unused := maps.Clone(out), valueSet{}
	for i, instr := range slices.Backward(b.Instrs) {
		if f.isStatement(instr) {
			for _, v := range defined(instr) {
				unused[v] = !alive[v]
			}
			for v := range f.reads(valueSet{}, f.operands(instr)...) {
				if !alive[v] {
					alive[v], dying[i] = true, append(dying[i], v)
				}
			}
		}
	}
	release := func(values []ssa.Value) {
		for _, v := range values {
			delete(busy, f.names[v])
		}
	}
	for i, instr := range b.Instrs {
		if !f.isStatement(instr) {
			continue
		}
		// A statement with one result writes it last, and may reuse an operand's register.
		results := defined(instr)
		if len(results) == 1 {
			release(dying[i])
			dying[i] = nil
		}
		for _, v := range results {
			if v != nil && !f.pinned[v] {
				if f.assign(v, busy); unused[v] {
					dying[i] = append(dying[i], v)
				}
			}
		}
		release(dying[i])
	}
}

// assign gives v a free register, if possible one that saves a move.
func (f *function) assign(v ssa.Value, busy map[string]bool) {
	t := f.typeOf(v)
	var wishes []string
	if phi, ok := v.(*ssa.Phi); ok {
		for _, edge := range phi.Edges {
			wishes = append(wishes, f.register(edge))
		}
	}
	for _, user := range *v.Referrers() {
		switch user := user.(type) {
		case *ssa.Phi:
			wishes = append(wishes, f.names[user])
		case *ssa.Return:
			wishes = append(wishes, resultName(slices.Index(user.Results, v)))
		}
	}
	for _, name := range append(wishes, f.pool[t]...) {
		if !busy[name] && slices.Contains(f.pool[t], name) {
			f.names[v], busy[name] = name, true
			return
		}
	}
	name := f.newVariable(t)
	f.names[v], busy[name], f.pool[t] = name, true, append(f.pool[t], name)
}
