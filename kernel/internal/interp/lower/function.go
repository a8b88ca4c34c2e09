package lower

import (
	"fmt"
	"go/token"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// A function is one SSA function on its way to text.
type function struct {
	*ir.Function
	source *source
	name   string

	isAccelerated  bool // and so has no text
	calledDirectly bool
	loops          bool

	root     map[*ssa.BasicBlock]*ssa.BasicBlock // a block with one way in is nested in another, up to one with a label
	usage    ir.Usage
	appended map[*ssa.Call]ssa.Value // the x of each append(s, x)
	variables

	code, explanation strings.Builder
	guards            []string  // index checks of the statement being written
	pos               token.Pos // of the statement being written
}

// nestBlocks finds each block's root.
func (f *function) nestBlocks() {
	const maxDepth = 32 // the parser limits it
	f.root = map[*ssa.BasicBlock]*ssa.BasicBlock{}
	depth := map[*ssa.BasicBlock]int{}
	for _, b := range f.Blocks {
		f.root[b] = b
		if len(b.Preds) == 1 && depth[b.Preds[0]] < maxDepth {
			f.root[b], depth[b] = f.root[b.Preds[0]], depth[b.Preds[0]]+1
		}
	}
}

func (f *function) lower() {
	f.nestBlocks()
	f.fold()
	f.allocate()
	for _, b := range f.Blocks {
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
		if f.usage.IsStatement(instr) {
			f.startStatement(instr)
			f.statement(instr)
		}
	}
}

func (f *function) startStatement(instr ssa.Instruction) {
	f.releaseScratch()
	f.guards = nil
	f.pos = f.Pos(instr)
}

func (f *function) emit(format string, args ...any) {
	fmt.Fprintf(&f.code, format+"\n", args...)
}

// site records where the next statement is, for tracebacks, and the checks that explain its failure.
func (f *function) site(kind vm.SiteKind) {
	pc := f.Site(f.pos, kind)
	f.emit("pc = %d", pc)
	if len(f.guards) > 0 {
		fmt.Fprintf(&f.explanation, "if pc == %d {\n%s\n}\n", pc, strings.Join(f.guards, "\n"))
		f.guards = nil
	}
}

// poll lets an interrupt end the goroutine here.
func (f *function) poll() {
	f.emit("if fr.Stop {")
	f.site(vm.CompiledCall)
	f.emit("%s(fr)\n}", f.source.compiled(vm.Poll))
}

// jump takes the edge between two blocks.
func (f *function) jump(from, to *ssa.BasicBlock) {
	edge := slices.Index(to.Preds, from)
	var moves []move
	for _, phi := range ir.Phis(to) {
		moves = append(moves, move{f.register(phi), f.operand(phi.Edges[edge]), f.Unit.TypeOf(phi)})
	}
	f.moveAll(moves)
	if f.root[to] != to {
		f.block(to)
		return
	}
	if f.IsBackEdge(from, to) {
		f.loops = true
		f.emit("if looping {\ngoto L%d\n}", to.Index)
		f.poll()
	}
	f.emit("goto L%d", to.Index)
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
		// The moves form a cycle, as in a swap. Setting one value aside breaks it.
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

// writeTo writes the whole function, once it is known who calls it.
func (f *function) writeTo(w *strings.Builder) {
	params := []string{"fr " + f.source.typeName(frameType)}
	locals := f.all[len(f.Body.Results)+len(f.Inputs()):]
	var prologue, names, results, resultNames []string
	var in []reflect.Type
	for _, v := range f.Inputs() {
		name, t := f.register(v), f.Unit.TypeOf(v)
		names = append(names, name)
		in = append(in, t)
		param := vm.Param{Type: t, ByPointer: byPointer(t)}
		if param.ByPointer {
			locals = append(locals, variable{name, t})
			prologue = append(prologue, name+" = *p"+name)
			name, param.Type = "p"+name, reflect.PointerTo(t)
		}
		params = append(params, name+" "+f.source.typeName(param.Type))
		f.Body.Params = append(f.Body.Params, param)
	}
	for i, t := range f.Body.Results {
		results = append(results, f.resultName(i)+" "+f.source.typeName(t))
		resultNames = append(resultNames, f.resultName(i))
	}
	prologue = append(prologue, "fr.PC = &pc")
	if f.calledDirectly {
		// When the chain is full, or a redefinition or an interrupt is due, the call starts again through its Func.
		again := assignment(nil, f.source.helper(in, f.Body.Results, f.Body.Func.Call), names) + "\nreturn"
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
	if f.Body.Callees != nil {
		prologue = append(prologue, "fr = fr.Next") // from here on, any frame of the chain will do
	}

	// yaegi makes every variable when a call begins, and makes it again if it meets the declaration.
	fmt.Fprintf(w, "func %s(%s) (%s) {\ngoto start\nvar pc %s\n", f.name, strings.Join(params, ", "), strings.Join(results, ", "), f.source.typeName(pcType))
	for _, v := range locals {
		fmt.Fprintf(w, "var %s %s\n", v.name, f.source.typeName(v.typ))
	}
	fmt.Fprintf(w, "start:\n;\n%s\n%s}\n", strings.Join(prologue, "\n"), &f.code)
}

// assignment is the statement "results = callee(args)".
func assignment(results []string, callee string, args []string) string {
	call := callee + "(" + strings.Join(args, ", ") + ")"
	if len(results) == 0 {
		return call
	}
	return strings.Join(results, ", ") + " = " + call
}
