package ir

import (
	"go/token"
	"go/types"
	"slices"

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

	name    string // in a traceback
	rank    map[*ssa.BasicBlock]int
	movedTo map[ssa.Instruction]*ssa.BasicBlock // where that is no longer an instruction's Block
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
	f.orderBlocks()
	u.functions[fn] = f
	u.queue = append(u.queue, f)
	return f
}

// prepare makes the function ready for an engine.
func (f *Function) prepare() {
	f.name = f.displayName()
	f.Body.Results = f.Unit.ErasedAll(f.SSA.Signature.Results())
	f.schedule()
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
