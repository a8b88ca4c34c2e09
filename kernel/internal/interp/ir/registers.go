package ir

import (
	"cmp"
	"go/types"
	"maps"
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// Usage says how an engine evaluates a function's instructions.
type Usage struct {
	// Inline values have no register. They are worked out where they are used.
	Inline map[ssa.Value]bool

	// Dropped instructions are never run.
	Dropped map[ssa.Instruction]bool

	// Operands returns the values that an instruction reads.
	Operands func(ssa.Instruction) []ssa.Value
}

// NewUsage returns the usage in which every instruction is a statement.
func NewUsage(operands func(ssa.Instruction) []ssa.Value) Usage {
	return Usage{Inline: map[ssa.Value]bool{}, Dropped: map[ssa.Instruction]bool{}, Operands: operands}
}

// IsStatement reports whether an instruction is run in its own place.
func (u Usage) IsStatement(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Phi, *ssa.Extract, *ssa.DebugRef:
		return false
	case ssa.Value:
		if u.Inline[instr] {
			return false
		}
	}
	return !u.Dropped[instr]
}

// Registers maps SSA values to numbered variables. Every call pays for each of them,
// so values that are never alive together share one.
type Registers struct {
	// Types has the erased type of each register. The function's results come first, and then its Inputs.
	// The register of a local that does not escape holds the variable, and not its address.
	Types []reflect.Type

	numbers map[ssa.Value]int
}

// Of returns the register that holds v, if one does.
func (r *Registers) Of(v ssa.Value) (number int, ok bool) {
	number, ok = r.numbers[canonical(v)]
	return number, ok
}

type valueSet map[ssa.Value]bool

// An allocator colours values greedily, in an order in which every definition precedes its uses.
type allocator struct {
	Registers
	function *Function
	usage    Usage
	pool     map[reflect.Type][]int // the registers that may be shared
	pinned   valueSet               // values with a register to themselves
}

// Allocate gives each value a register. A statement with one result may be given the register of
// an operand, so it must write its result last.
func (f *Function) Allocate(usage Usage) *Registers {
	a := &allocator{function: f, usage: usage, pool: map[reflect.Type][]int{}, pinned: valueSet{}}
	a.numbers = map[ssa.Value]int{}
	for _, t := range f.Body.Results {
		a.addShared(t)
	}
	for _, v := range f.Inputs() {
		a.numbers[v] = a.addShared(f.Unit.TypeOf(v))
	}
	a.pinAll()
	in, out := a.liveness()
	for _, b := range f.Blocks {
		busy := map[int]bool{}
		for v := range in[b] {
			busy[a.numbers[v]] = true
		}
		for _, phi := range Phis(b) {
			a.assign(phi, busy)
		}
		a.allocateBlock(b, busy, out[b])
	}
	return &a.Registers
}

func (a *allocator) addShared(t reflect.Type) int {
	number := len(a.Types)
	a.Types = append(a.Types, t)
	a.pool[t] = append(a.pool[t], number)
	return number
}

func (a *allocator) pin(v ssa.Value, t reflect.Type) {
	a.pinned[v] = true
	a.numbers[v] = len(a.Types)
	a.Types = append(a.Types, t)
}

// pinAll pins what is used behind the code's back: locals and the variables of loops over maps, which are
// written through pointers, and the addresses of results, which are read after a recovery.
func (a *allocator) pinAll() {
	unit := a.function.Unit
	recovered := RecoveredResults(a.function.SSA)
	for _, b := range a.function.Blocks {
		for _, instr := range b.Instrs {
			switch instr := instr.(type) {
			case *ssa.Alloc:
				if !instr.Heap {
					a.pin(instr, unit.TypeOf(instr).Elem())
				} else if slices.Contains(recovered, ssa.Value(instr)) {
					a.pin(instr, unit.TypeOf(instr))
				}
			case *ssa.Next:
				for _, v := range Defined(instr)[1:] {
					if v != nil && v.Type() != types.Typ[types.Invalid] {
						a.pin(v, unit.TypeOf(v))
					}
					a.pinned[v] = true
				}
			}
		}
	}
}

// reads adds to set the values in shared registers that evaluating the given ones reads.
func (a *allocator) reads(set valueSet, values ...ssa.Value) valueSet {
	for _, v := range values {
		switch v.(type) {
		case *ssa.Const, *ssa.Global, *ssa.Function, *ssa.Builtin:
			continue
		}
		v = canonical(v)
		if a.usage.Inline[v] {
			a.reads(set, a.usage.Operands(v.(ssa.Instruction))...)
		} else if !a.pinned[v] {
			set[v] = true
		}
	}
	return set
}

// liveness returns the values that are alive at the start and at the end of each block.
func (a *allocator) liveness() (in, out map[*ssa.BasicBlock]valueSet) {
	in, out = map[*ssa.BasicBlock]valueSet{}, map[*ssa.BasicBlock]valueSet{}
	for _, b := range a.function.SSA.Blocks {
		in[b], out[b] = valueSet{}, valueSet{}
	}
	var needed func(v ssa.Value, b *ssa.BasicBlock)
	needed = func(v ssa.Value, b *ssa.BasicBlock) {
		if in[b][v] || a.definingBlock(v) == b {
			return
		}
		in[b][v] = true
		for _, pred := range b.Preds {
			out[pred][v] = true
			needed(v, pred)
		}
	}
	for _, b := range a.function.Blocks {
		for _, instr := range b.Instrs {
			if phi, ok := instr.(*ssa.Phi); ok {
				for i, edge := range phi.Edges {
					for v := range a.reads(valueSet{}, edge) {
						out[b.Preds[i]][v] = true
						needed(v, b.Preds[i])
					}
				}
			} else if a.usage.IsStatement(instr) {
				for v := range a.reads(valueSet{}, a.usage.Operands(instr)...) {
					needed(v, b)
				}
			}
		}
	}
	return in, out
}

// definingBlock returns the block of the statement that writes v, or nil for a parameter.
func (a *allocator) definingBlock(v ssa.Value) *ssa.BasicBlock {
	if e, ok := v.(*ssa.Extract); ok {
		v = e.Tuple
	}
	if instr, ok := v.(ssa.Instruction); ok {
		return cmp.Or(a.function.movedTo[instr], instr.Block())
	}
	return nil
}

func (a *allocator) allocateBlock(b *ssa.BasicBlock, busy map[int]bool, out valueSet) {
	dying := make([][]ssa.Value, len(b.Instrs)) // the values last read by each statement
	alive, unused := maps.Clone(out), valueSet{}
	for i, instr := range slices.Backward(b.Instrs) {
		if !a.usage.IsStatement(instr) {
			continue
		}
		for _, v := range Defined(instr) {
			unused[v] = !alive[v]
		}
		for v := range a.reads(valueSet{}, a.usage.Operands(instr)...) {
			if !alive[v] {
				alive[v] = true
				dying[i] = append(dying[i], v)
			}
		}
	}
	release := func(values []ssa.Value) {
		for _, v := range values {
			delete(busy, a.numbers[v])
		}
	}
	for i, instr := range b.Instrs {
		if !a.usage.IsStatement(instr) {
			continue
		}
		results := Defined(instr)
		if len(results) == 1 {
			release(dying[i])
			dying[i] = nil
		}
		for _, v := range results {
			if v == nil || a.pinned[v] {
				continue
			}
			a.assign(v, busy)
			if unused[v] {
				dying[i] = append(dying[i], v)
			}
		}
		release(dying[i])
	}
}

// assign gives v a free register, if possible one that saves a move.
func (a *allocator) assign(v ssa.Value, busy map[int]bool) {
	t := a.function.Unit.TypeOf(v)
	number := a.findFree(t, a.preferred(v), busy)
	a.numbers[v], busy[number] = number, true
}

func (a *allocator) findFree(t reflect.Type, preferred []int, busy map[int]bool) int {
	pool := a.pool[t]
	for _, number := range preferred {
		if _, isShared := slices.BinarySearch(pool, number); isShared && !busy[number] {
			return number
		}
	}
	const most = 256 // a longer search would take quadratic time where thousands of values are alive
	for _, number := range pool[max(len(pool)-most, 0):] {
		if !busy[number] {
			return number
		}
	}
	return a.addShared(t)
}

// preferred returns the registers that v is moved from or to, by φ-nodes and returns.
func (a *allocator) preferred(v ssa.Value) (numbers []int) {
	prefer := func(other ssa.Value) {
		if number, ok := a.Of(other); ok {
			numbers = append(numbers, number)
		}
	}
	if phi, ok := v.(*ssa.Phi); ok {
		for _, edge := range phi.Edges {
			prefer(edge)
		}
	}
	for _, user := range *v.Referrers() {
		switch user := user.(type) {
		case *ssa.Phi:
			prefer(user)
		case *ssa.Return:
			numbers = append(numbers, slices.Index(user.Results, v))
		}
	}
	return numbers
}
