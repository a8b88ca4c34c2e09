package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// A function is one SSA function on its way to text.
type function struct {
	*unit
	fn   *ssa.Function
	name string
	body *vm.Body

	ownsChain      bool // it defers or recovers, so it is never called directly
	calledDirectly bool
	loops          bool

	blocks  []*ssa.BasicBlock // in reverse postorder
	rank    map[*ssa.BasicBlock]int
	root    map[*ssa.BasicBlock]*ssa.BasicBlock // a block with one way in is nested in another, up to one with a label
	movedTo map[ssa.Instruction]*ssa.BasicBlock // where that is no longer an instruction's Block
	folding
	registers

	code, explanation strings.Builder
	guards            []string  // index checks of the statement being written
	pos               token.Pos // of the statement being written
}

// function returns the lowered form of fn, queueing it if it is new.
func (u *unit) function(fn *ssa.Function) *function {
	if f := u.functions[fn]; f != nil {
		return f
	}
	f := &function{unit: u, fn: fn, name: fmt.Sprint("F", len(u.queue)), ownsChain: defersOrRecovers(fn)}
	f.body = &vm.Body{Unit: u.code, Func: u.machine.NewFunc()}
	if slices.Contains(u.cell.Funcs, fn) {
		f.body.Func = u.cell.Binding(fn.Object()).Func
	}
	if fn.Syntax() != nil && fn != u.cell.Main {
		f.body.Uses = u.cell.Mentions(fn.Syntax())
	}
	u.functions[fn], u.queue = f, append(u.queue, f)
	return f
}

func isWrapper(fn *ssa.Function) bool { return fn.Syntax() == nil }

func defersOrRecovers(fn *ssa.Function) bool {
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			if call, ok := instr.(ssa.CallInstruction); ok && needsFrame(builtinName(call.Common())) {
				return true
			}
		}
	}
	return fn.Recover != nil
}

func needsFrame(builtin string) bool { return builtin == "recover" || builtin == "ssa:deferstack" }

func (f *function) lower() {
	f.orderBlocks()
	f.schedule()
	f.fold()
	f.allocate()
	for _, b := range f.blocks {
		switch {
		case f.root[b] != b:
		case b.Index == 0:
			f.block(b)
		case len(b.Succs) == 0 || slices.ContainsFunc(b.Preds, func(pred *ssa.BasicBlock) bool { return f.root[pred] == b }):
			// yaegi cannot jump to a statement that it is still compiling, and recurses without end
			// on a return that has two ways in. These get an empty statement, which costs a step.
			f.emit("L%d:\n;", b.Index)
			f.block(b)
		default:
			f.emit("L%d:\n{", b.Index)
			f.block(b)
			f.emit("}")
		}
	}
}

// block writes b, and in its branches the blocks that are nested in it.
func (f *function) block(b *ssa.BasicBlock) {
	for _, instr := range b.Instrs {
		if f.isStatement(instr) {
			f.startStatement(instr)
			f.statement(instr)
		}
	}
}

func (f *function) orderBlocks() {
	f.rank = map[*ssa.BasicBlock]int{}
	var visit func(b *ssa.BasicBlock)
	visit = func(b *ssa.BasicBlock) {
		f.rank[b] = 0
		for _, next := range slices.Backward(b.Succs) {
			if _, seen := f.rank[next]; !seen {
				visit(next)
			}
		}
		f.blocks = append(f.blocks, b)
	}
	visit(f.fn.Blocks[0])
	slices.Reverse(f.blocks)

	const maxDepth = 32 // the parser limits it
	f.root = map[*ssa.BasicBlock]*ssa.BasicBlock{}
	depth := map[*ssa.BasicBlock]int{}
	for i, b := range f.blocks {
		f.rank[b], f.root[b] = i, b
		if len(b.Preds) == 1 && depth[b.Preds[0]] < maxDepth {
			f.root[b], depth[b] = f.root[b.Preds[0]], depth[b.Preds[0]]+1
		}
	}
}

func (f *function) startStatement(instr ssa.Instruction) {
	f.releaseScratch()
	f.guards = nil
	if _, isCall := instr.(*ssa.Call); isCall || instr.Pos().IsValid() {
		f.pos = instr.Pos()
	}
}

func (f *function) emit(format string, args ...any) {
	fmt.Fprintf(&f.code, format+"\n", args...)
}

// site records where the next statement is, for tracebacks, and the checks that explain its failure.
func (f *function) site(kind vm.SiteKind) {
	pc := len(f.unit.code.Sites)
	f.unit.code.Sites = append(f.unit.code.Sites, vm.Site{Pos: f.pos, Function: f.displayName(), Kind: kind})
	f.emit("pc = %d", pc)
	if len(f.guards) > 0 {
		fmt.Fprintf(&f.explanation, "if pc == %d {\n%s\n}\n", pc, strings.Join(f.guards, "\n"))
		f.guards = nil
	}
}

// displayName is the function's name in a traceback, or "" for a cell's own statements.
func (f *function) displayName() string {
	fn := f.fn
	for fn.Parent() != nil && fn.Synthetic != "" {
		fn = fn.Parent() // the body of a loop over a function
	}
	switch recv := fn.Signature.Recv(); {
	case fn == f.cell.Main:
		return ""
	case fn.Parent() != nil:
		return "a function literal"
	case recv != nil && fn.Object() != nil:
		return types.TypeString(recv.Type(), func(*types.Package) string { return "" }) + "." + fn.Object().Name()
	}
	return fn.Name()
}

// poll lets an interrupt end the goroutine here.
func (f *function) poll() {
	f.emit("if fr.Stop {")
	f.site(vm.CompiledCall)
	f.emit("%s(fr)\n}", f.compiled(vm.Poll))
}

// jump takes the edge between two blocks.
func (f *function) jump(from, to *ssa.BasicBlock) {
	edge := slices.Index(to.Preds, from)
	var moves []move
	for _, phi := range phis(to) {
		moves = append(moves, move{f.register(phi), f.operand(phi.Edges[edge]), f.typeOf(phi)})
	}
	f.moveAll(moves)
	if f.root[to] != to {
		f.block(to)
		return
	}
	if f.rank[to] <= f.rank[from] {
		f.loops = true
		f.emit("if looping {\ngoto L%d\n}", to.Index)
		f.poll()
	}
	f.emit("goto L%d", to.Index)
}

func phis(b *ssa.BasicBlock) (list []*ssa.Phi) {
	for _, instr := range b.Instrs {
		phi, ok := instr.(*ssa.Phi)
		if !ok {
			break
		}
		list = append(list, phi)
	}
	return list
}

type move struct {
	to, from string
	typ      reflect.Type
}

// moveAll makes all the moves as if at once.
func (f *function) moveAll(moves []move) {
	moves = slices.DeleteFunc(moves, func(m move) bool { return m.to == m.from })
	for len(moves) > 0 {
		i := slices.IndexFunc(moves, func(m move) bool {
			return !slices.ContainsFunc(moves, func(other move) bool { return other.from == m.to })
		})
		if i >= 0 {
			f.emit("%s = %s", moves[i].to, moves[i].from)
			moves = slices.Delete(moves, i, i+1)
			continue
		}
		saved, spare := moves[0].to, f.scratch(moves[0].typ)
		f.emit("%s = %s", spare, saved)
		for i := range moves {
			if moves[i].from == saved {
				moves[i].from = spare
			}
		}
	}
}

// byPointer reports whether an argument is passed as a pointer to it.
// yaegi does not copy an argument that equals zero, and would lose the sign of -0.0.
func byPointer(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Float32, reflect.Float64, reflect.Complex64, reflect.Complex128:
		return true
	case reflect.Array:
		return byPointer(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if byPointer(field.Type) {
				return true
			}
		}
	}
	return false
}

// inputs returns the function's free variables and parameters.
func (f *function) inputs() (list []ssa.Value) {
	for _, v := range f.fn.FreeVars {
		list = append(list, v)
	}
	for _, v := range f.fn.Params {
		list = append(list, v)
	}
	return list
}

// writeTo writes the whole function, once it is known who calls it.
func (f *function) writeTo(w *strings.Builder) {
	params, locals := []string{"fr " + f.typeName(frameType)}, f.locals
	var prologue, names, results, resultNames []string
	var in []reflect.Type
	for _, v := range f.inputs() {
		name, t := f.register(v), f.typeOf(v)
		names, in = append(names, name), append(in, t)
		param := vm.Param{Type: t, ByPointer: byPointer(t)}
		if param.ByPointer {
			locals, prologue = append(locals, variable{name, t}), append(prologue, name+" = *p"+name)
			name, param.Type = "p"+name, reflect.PointerTo(t)
		}
		params, f.body.Params = append(params, name+" "+f.typeName(param.Type)), append(f.body.Params, param)
	}
	for i, t := range f.body.Results {
		results, resultNames = append(results, resultName(i)+" "+f.typeName(t)), append(resultNames, resultName(i))
	}
	prologue = append(prologue, "fr.PC = &pc")
	if f.calledDirectly {
		again := assignment(nil, f.helper(in, f.body.Results, f.body.Func.Call), names) + "\nreturn"
		if len(results) == 1 {
			again = "return " + strings.TrimSuffix(again, "\nreturn")
		} else if len(results) > 1 {
			again = strings.Join(resultNames, ", ") + " = " + again
		}
		prologue = append(prologue, "if fr.Slow {", again, "}")
	}
	if f.loops {
		locals = append(locals, variable{"looping", reflect.TypeFor[bool]()})
		prologue = append(prologue, "fr.Looping = &looping", "looping = !fr.Stop")
	}
	if f.explanation.Len() > 0 {
		prologue = append(prologue, "fr.Explain = func() {", f.explanation.String(), "}")
	}
	if f.body.Callees != nil {
		prologue = append(prologue, "fr = fr.Next") // from here on, any frame of the chain will do
	}

	// yaegi makes every variable when a call begins, and makes it again if it meets the declaration.
	fmt.Fprintf(w, "func %s(%s) (%s) {\ngoto start\nvar pc %s\n", f.name, strings.Join(params, ", "), strings.Join(results, ", "), f.typeName(pcType))
	for _, v := range locals {
		fmt.Fprintf(w, "var %s %s\n", v.name, f.typeName(v.typ))
	}
	fmt.Fprintf(w, "start:\n;\n%s\n%s}\n", strings.Join(prologue, "\n"), &f.code)
}

func resultName(i int) string { return fmt.Sprint("r", i) }

// assignment is the statement "results = callee(args)".
func assignment(results []string, callee string, args []string) string {
	call := callee + "(" + strings.Join(args, ", ") + ")"
	if len(results) == 0 {
		return call
	}
	return strings.Join(results, ", ") + " = " + call
}
