// Package fast is the accelerator. It runs the code that repeats, from the same scheduled SSA that
// package lower gives to yaegi, but with no value boxed.
//
// Each SSA value has a slot in the function's activation (see vm.Routine). Each instruction becomes
// a step: a Go closure that knows the offsets of its operands and its result. A step costs an indirect
// call, so the speed comes from needing few. An address is worked out by the load or store that uses it,
// a comparison by its branch, and a field or a length is just part of another value's slot.
// What is rare, or slow in any case, goes to the helpers that yaegi uses.
//
// The functions that return steps are marked noinline. When Go inlines one, it makes a copy of the
// closure in which it inlines nothing, and that runs at half the speed.
package fast

import (
	"cmp"
	"go/token"
	"slices"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// A function is one SSA function on its way to a routine.
type function struct {
	*ir.Function
	routine *vm.Routine

	usage     ir.Usage
	appended  map[*ssa.Call]ssa.Value // the x of each append(s, x)
	registers *ir.Registers
	slots     []vm.Slot // of each register
	constants map[any]vm.Slot
	globals   map[*ssa.Global]*unsafe.Pointer
	iterators map[ssa.Value]uintptr // the state of each loop over a map or a string

	blocks map[*ssa.BasicBlock]*vm.Block
	block  *vm.Block // the one being written
	pos    token.Pos // of the instruction being written
}

// Translate gives a function's body its routine.
func Translate(source *ir.Function) {
	f := &function{Function: source, routine: source.Body.NewRoutine(source.Unit.TypesOf(source.Inputs())),
		constants: map[any]vm.Slot{}, globals: map[*ssa.Global]*unsafe.Pointer{},
		iterators: map[ssa.Value]uintptr{}, blocks: map[*ssa.BasicBlock]*vm.Block{}}
	f.fold()
	f.allocate()
	for _, b := range f.Blocks {
		f.blocks[b] = new(vm.Block)
	}
	for _, b := range f.Blocks {
		f.block = f.blocks[b]
		for _, instr := range b.Instrs {
			if f.usage.IsStatement(instr) {
				f.pos = f.Pos(instr)
				f.statement(instr)
			}
		}
	}
	for _, b := range slices.Backward(f.Blocks) {
		for _, edge := range []*vm.Block{f.blocks[b].Then, f.blocks[b].Else, f.blocks[b]} {
			absorbSuccessor(edge)
		}
	}
	f.routine.Entry = f.blocks[f.Blocks[0]]
	if f.OwnsChain {
		f.routine.Recovered = f.recovered()
	}
	f.routine.Finish()
}

func (f *function) emit(step vm.Step) {
	f.block.Steps, f.block.Counter = append(allSteps(f.block), step), 0
}

// allSteps returns a block's steps, and one for its counter, so that more can follow.
//
//go:noinline
func allSteps(b *vm.Block) []vm.Step {
	counter := b.Counter
	if counter == 0 {
		return b.Steps
	}
	return append(b.Steps, func(a *vm.Activation) { *at[int](a, counter)++ })
}

// site records where the instruction being written is, for tracebacks.
func (f *function) site() vm.PC { return f.Site(f.pos, vm.CompiledCall) }

func (f *function) statement(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.Jump:
		f.jump(instr.Block(), instr.Block().Succs[0])
	case *ssa.If:
		f.branch(instr)
	case *ssa.Return:
		var moves []move
		for i, v := range instr.Results {
			moves = append(moves, move{f.routine.Results[i], f.offset(v)})
		}
		f.moveAll(moves)
	case *ssa.Panic:
		helper, operand := ir.PanicHelper(instr)
		f.callHelper(instr, helper, operand)

	case *ssa.Alloc:
		f.alloc(instr)
	case *ssa.FieldAddr, *ssa.IndexAddr:
		f.takeAddress(f.offset(instr.(ssa.Value)), f.element(instr.(ssa.Value)))
	case *ssa.Store:
		f.store(instr)
	case *ssa.Index:
		f.index(instr)
	case *ssa.UnOp:
		f.unary(instr)
	case *ssa.BinOp:
		f.binary(instr)
	case *ssa.Convert:
		f.convert(instr)

	case *ssa.Slice:
		f.slice(instr)
	case *ssa.MakeSlice:
		f.makeSlice(instr)
	case *ssa.MakeMap:
		f.callHelper(instr, f.Unit.Helper(instr), ir.Operands(instr)...)
		f.fillLiteral(instr)
	case *ssa.Lookup:
		f.lookup(instr)
	case *ssa.MapUpdate:
		f.update(instr)
	case *ssa.Range:
		f.startRange(instr)
	case *ssa.Next:
		more, iterator := f.results(instr)[0].Offset, f.iterators[instr.Iter]
		f.emit(func(a *vm.Activation) { *at[bool](a, more) = vm.Next(at[vm.Iterator](a, iterator)) })

	case *ssa.Send:
		f.send(instr)

	case *ssa.MakeInterface:
		f.box(instr)
	case *ssa.ChangeInterface:
		f.rebox(instr, instr.X)
	case *ssa.ChangeType:
		f.rebox(instr, instr.X) // any other shares its operand's slot
	case *ssa.TypeAssert:
		f.assert(instr)

	case *ssa.Call:
		f.call(instr)
	case *ssa.Go, *ssa.Defer:
		f.callLater(instr.(ssa.CallInstruction))
	case *ssa.MakeClosure:
		f.makeClosure(instr)
	case *ssa.RunDefers:
		pc := f.site()
		f.emit(func(a *vm.Activation) {
			a.PC = pc
			vm.RunDefers(a.Frame())
		})

	default:
		f.callHelper(instr, f.Unit.Helper(instr), ir.Operands(instr)...)
	}
}

// jump ends the block being written with the edge between two SSA blocks.
func (f *function) jump(from, to *ssa.BasicBlock) {
	edge := slices.Index(to.Preds, from)
	var moves []move
	for _, phi := range ir.Phis(to) {
		moves = append(moves, move{f.slot(phi), f.offset(phi.Edges[edge])})
	}
	f.moveAll(moves)
	if f.IsBackEdge(from, to) {
		f.block.Poll = f.site()
	}
	f.block.Exit, f.block.Then = vm.Jump, f.blocks[to]
}

// branch gives each edge a block of its own, for its moves.
func (f *function) branch(instr *ssa.If) {
	from, b := instr.Block(), f.block
	ifTrue, ifFalse := new(vm.Block), new(vm.Block)
	b.Then, b.Else = ifTrue, ifFalse
	if comparison, ok := instr.Cond.(*ssa.BinOp); ok && f.usage.Inline[comparison] {
		f.branchOn(comparison)
	} else {
		b.Exit, b.X = vm.IfTrue, f.offset(instr.Cond)
	}
	f.block = ifTrue
	f.jump(from, from.Succs[0])
	f.block = ifFalse
	f.jump(from, from.Succs[1])
}

// absorbSuccessor replaces a jump with a copy of its target, if that is short or the block is empty.
// The body of a loop then ends with the loop's test, and goes straight to itself.
func absorbSuccessor(b *vm.Block) {
	const rounds, short = 3, 8
	for range rounds {
		if b == nil || b.Exit != vm.Jump {
			return
		}
		merged := *b.Then
		switch {
		case len(b.Steps) == 0 && b.Counter == 0:
		case len(merged.Steps) == 0 && merged.Counter == 0:
			merged.Steps, merged.Counter = b.Steps, b.Counter
		case len(merged.Steps) <= short:
			b.Steps = slices.Clip(b.Steps) // other blocks may share them
			merged.Steps = slices.Concat(allSteps(b), merged.Steps)
		default:
			return
		}
		merged.Poll = cmp.Or(b.Poll, merged.Poll)
		*b = merged
	}
}

type move struct {
	to   vm.Slot
	from uintptr
}

// reads reports whether a move reads any part of a slot.
func (m move) reads(s vm.Slot) bool {
	return m.from < s.Offset+s.Size() && s.Offset < m.from+m.to.Size()
}

// moveAll makes all the moves as if at once.
func (f *function) moveAll(moves []move) {
	moves = slices.DeleteFunc(moves, func(m move) bool { return m.to.Offset == m.from })
	readerOf := func(m move) int {
		return slices.IndexFunc(moves, func(other move) bool { return other.reads(m.to) })
	}
	for len(moves) > 0 {
		if i := slices.IndexFunc(moves, func(m move) bool { return readerOf(m) < 0 }); i >= 0 {
			f.load(moves[i].to, inFrame(moves[i].from))
			moves = slices.Delete(moves, i, i+1)
			continue
		}
		// The moves form a cycle, as in a swap. Setting one value aside breaks it.
		reader := &moves[readerOf(moves[0])]
		aside := f.routine.Variable(reader.to.Type())
		f.load(aside, inFrame(reader.from))
		reader.from = aside.Offset
	}
}

// recovered returns the step that gives a function its results after it has recovered.
func (f *function) recovered() vm.Step {
	f.block = new(vm.Block)
	for i, variable := range ir.RecoveredResults(f.SSA) {
		if zero, ok := variable.(*ssa.Const); ok {
			f.load(f.routine.Results[i], inFrame(f.offset(zero)))
		} else {
			f.load(f.routine.Results[i], f.place(variable))
		}
	}
	steps := f.block.Steps
	return func(a *vm.Activation) {
		for _, step := range steps {
			step(a)
		}
	}
}
