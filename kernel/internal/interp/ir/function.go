package ir

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// A Function is an SSA function, with its instructions in the order in which they run.
type Function struct {
	Unit *Unit
	SSA  *ssa.Function
	Body *vm.Body

	// Blocks is in reverse postorder, in which every definition precedes its uses.
	Blocks []*ssa.BasicBlock

	// OwnsChain is set if the function defers or recovers. It is then never called directly.
	OwnsChain bool

	// Literals has the constants of long literals, which no instruction stores. Once a variable
	// or a map has been made, its function must be called with the variable's address, or the map.
	Literals map[ssa.Value]func(unsafe.Pointer)

	borrowed map[ssa.Instruction]token.Pos // for instructions with no position of their own
	name     string                        // in a traceback
	rank     map[*ssa.BasicBlock]int
	movedTo  map[ssa.Instruction]*ssa.BasicBlock // where that is no longer an instruction's Block
}

// Function returns the unit's record of fn, and queues it for translation if it is new.
func (u *Unit) Function(fn *ssa.Function) *Function {
	if f := u.functions[fn]; f != nil {
		return f
	}
	f := &Function{Unit: u, SSA: fn, OwnsChain: defersOrRecovers(fn)}
	f.Body = &vm.Body{Unit: u.code, Func: u.Machine.NewFunc()}
	if slices.Contains(u.Cell.Funcs, fn) {
		f.Body.Func = u.Cell.Binding(fn.Object()).Func
	}
	if fn.Syntax() != nil && fn != u.Cell.Main {
		f.Body.Uses = u.Cell.Mentions(fn.Syntax())
	}
	u.noteLocalTypes(fn)
	f.orderBlocks()
	u.functions[fn] = f
	u.queue = append(u.queue, f)
	return f
}

// prepare makes the function ready for an engine.
func (f *Function) prepare() {
	f.name = f.displayName()
	f.Body.Results = f.Unit.ErasedAll(f.SSA.Signature.Results())
	f.extractLiterals()
	f.removeUnreadArrays()
	f.schedule()
	f.borrowPositions()
}

// remove takes instructions out of the function.
func (f *Function) remove(removed map[ssa.Instruction]bool) {
	isRemoved := func(instr ssa.Instruction) bool { return removed[instr] }
	for _, b := range f.Blocks {
		b.Instrs = slices.DeleteFunc(b.Instrs, isRemoved)
		for _, instr := range b.Instrs {
			if v, ok := instr.(ssa.Value); ok {
				*v.Referrers() = slices.DeleteFunc(*v.Referrers(), isRemoved)
			}
		}
	}
	for _, v := range f.Inputs() {
		*v.Referrers() = slices.DeleteFunc(*v.Referrers(), isRemoved)
	}
}

// borrowPositions gives an instruction that has no position that of the one before it.
// A call that has none is the kernel's own, and stays out of tracebacks.
func (f *Function) borrowPositions() {
	f.borrowed = map[ssa.Instruction]token.Pos{}
	var last token.Pos
	for _, b := range f.Blocks {
		for _, instr := range b.Instrs[len(Phis(b)):] {
			if _, isCall := instr.(*ssa.Call); isCall || instr.Pos().IsValid() {
				last = instr.Pos()
			} else {
				f.borrowed[instr] = last
			}
		}
	}
}

// Pos returns the position that a traceback shows for an instruction.
func (f *Function) Pos(instr ssa.Instruction) token.Pos {
	return cmp.Or(instr.Pos(), f.borrowed[instr])
}

// Repeats reports whether the function's instructions may run many times. Those of a cell's statements,
// of main and init, and of the function literals that these call on the spot, do only if they hold a loop.
// Any other function may be called from a loop, in this cell or a later one.
func (f *Function) Repeats() bool {
	for _, b := range f.Blocks {
		if slices.ContainsFunc(b.Succs, func(next *ssa.BasicBlock) bool { return f.IsBackEdge(b, next) }) {
			return true
		}
	}
	fn := f.SSA
	if fn.Parent() != nil {
		return f.Unit.Function(fn.Parent()).Repeats() || !isCalledOnTheSpot(fn)
	}
	isEntry := fn.Signature.Recv() == nil && (fn.Name() == "main" || strings.HasPrefix(fn.Name(), "init#"))
	return fn != f.Unit.Cell.Main && !isEntry
}

// isCalledOnTheSpot reports whether the only use of a function literal is one call, go or defer.
func isCalledOnTheSpot(literal *ssa.Function) bool {
	var v ssa.Value = literal
	for {
		users := *v.Referrers()
		if len(users) != 1 {
			return false
		}
		switch user := users[0].(type) {
		case *ssa.MakeClosure:
			v = user
		case ssa.CallInstruction:
			return user.Common().Value == v
		default:
			return false
		}
	}
}

func (f *Function) orderBlocks() {
	f.rank = map[*ssa.BasicBlock]int{}
	var visit func(b *ssa.BasicBlock)
	visit = func(b *ssa.BasicBlock) {
		f.rank[b] = 0
		for _, next := range slices.Backward(b.Succs) {
			if _, seen := f.rank[next]; !seen {
				visit(next)
			}
		}
		f.Blocks = append(f.Blocks, b)
	}
	visit(f.SSA.Blocks[0])
	slices.Reverse(f.Blocks)
	for i, b := range f.Blocks {
		f.rank[b] = i
	}
}

// IsBackEdge reports whether a jump closes a loop. Every loop has such a jump.
func (f *Function) IsBackEdge(from, to *ssa.BasicBlock) bool { return f.rank[to] <= f.rank[from] }

// Site records a place at which the function can fail or call, for tracebacks.
func (f *Function) Site(pos token.Pos, kind vm.SiteKind) vm.PC {
	code := f.Unit.code
	code.Sites = append(code.Sites, vm.Site{Pos: pos, Function: f.name, Kind: kind})
	return vm.PC(len(code.Sites) - 1)
}

func defersOrRecovers(fn *ssa.Function) bool {
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			if call, ok := instr.(ssa.CallInstruction); ok && NeedsFrame(BuiltinName(call.Common())) {
				return true
			}
		}
	}
	return fn.Recover != nil
}

// displayName is the function's name in a traceback, or "" for a cell's own statements.
func (f *Function) displayName() string {
	fn := f.SSA
	for fn.Parent() != nil && fn.Synthetic != "" {
		fn = fn.Parent() // the body of a loop over a function
	}
	switch recv := fn.Signature.Recv(); {
	case fn == f.Unit.Cell.Main:
		return ""
	case fn.Parent() != nil:
		return "a function literal"
	case recv != nil && fn.Object() != nil:
		return types.TypeString(recv.Type(), func(*types.Package) string { return "" }) + "." + fn.Object().Name()
	}
	return fn.Name()
}

// Inputs returns the function's free variables and parameters.
func (f *Function) Inputs() (list []ssa.Value) {
	for _, v := range f.SSA.FreeVars {
		list = append(list, v)
	}
	for _, v := range f.SSA.Params {
		list = append(list, v)
	}
	return list
}
