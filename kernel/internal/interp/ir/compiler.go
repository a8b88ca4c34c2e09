package ir

import (
	"fmt"
	"go/token"
	"go/types"
	"io"
	"reflect"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// A Linker finds the compiled code that cells call.
type Linker interface {
	// Symbol returns a function, a pointer to a variable, or a replacement for a "Type.Method".
	Symbol(path, name string) (reflect.Value, bool)

	// StandIns returns the replacements for methods of a name, by the pointer types that have them.
	StandIns(method string) map[reflect.Type]reflect.Value

	// Instance returns a compiled instance of a generic function, if there is one.
	Instance(name string, typeArgs []reflect.Type) (reflect.Value, bool)

	// Type returns a defined type.
	Type(path, name string) (reflect.Type, bool)

	// Stderr is where print and println write.
	Stderr() io.Writer
}

// A Compiler holds what lasts from one cell of a kernel to the next. It is not safe for concurrent use.
type Compiler struct {
	machine *vm.Machine
	linker  Linker

	reals   typeutil.Map            // types.Type → reflect.Type
	dynamic typeutil.Map            // the set of types that code has put in, or sought in, an interface
	locals  map[string]reflect.Type // the types that functions declare, by localKey
	serials map[*types.TypeName]int
	stubs   map[stubKey]rtype.Stub
}

// NewCompiler returns a compiler for code that machine will run.
func NewCompiler(machine *vm.Machine, linker Linker) *Compiler {
	return &Compiler{machine: machine, linker: linker, locals: map[string]reflect.Type{},
		serials: map[*types.TypeName]int{}, stubs: map[stubKey]rtype.Stub{}}
}

// Close releases the code behind methods, which would otherwise live as long as the process.
func (c *Compiler) Close() {
	for _, stub := range c.stubs {
		stub.Release()
	}
	clear(c.stubs)
}

// A Refusal says that a cell uses something that cannot be run faithfully.
type Refusal struct {
	Pos     token.Pos
	Message string
}

func refuse(pos token.Pos, format string, args ...any) {
	panic(&Refusal{pos, fmt.Sprintf(format, args...)})
}

// Code is a compiled cell.
type Code struct {
	Main   *vm.Func
	bodies []*vm.Body
}

// Install makes the cell's functions the current ones.
func (c *Code) Install() {
	for _, b := range c.bodies {
		b.Install()
	}
}

// An Engine makes the functions of one unit runnable.
type Engine interface {
	// Translate takes one function. Those that it asks the unit for will follow.
	Translate(*Function)

	// Finish completes the Body of each.
	Finish()
}

// A Unit is the state of one compilation: a cell, and the functions and types that it needs.
type Unit struct {
	Cell    *Cell
	Machine *vm.Machine

	compiler   *Compiler
	code       *vm.Unit
	functions  map[*ssa.Function]*Function
	queue      []*Function
	instances  map[*types.TypeName]*ssa.Function // the instance of a generic function in which a type is declared
	newLocals  []string
	newTypes   []types.Type
	unfinished []func() // sets the methods of new types, once their signatures can be made
}

// Compile hands an engine every function that a cell needs. Nothing changes until the code is installed.
func (c *Compiler) Compile(cell *Cell, engine Engine) (code *Code, refusal *Refusal) {
	u := &Unit{Cell: cell, Machine: c.machine, compiler: c,
		code: &vm.Unit{Sites: make([]vm.Site, 1)}, functions: map[*ssa.Function]*Function{},
		instances: map[*types.TypeName]*ssa.Function{}}
	defer func() {
		r := recover()
		if r == nil {
			return
		}
		u.forgetTypes() // some may be half made
		refused, ok := r.(*Refusal)
		if !ok {
			panic(r)
		}
		refusal = refused
	}()

	code = &Code{Main: u.Function(cell.Main).Body.Func}
	for _, fn := range cell.Funcs {
		u.Function(fn)
	}
	for _, t := range cell.Types {
		u.Real(t)
	}
	for next := 0; next < len(u.queue); next++ { // the queue grows
		f := u.queue[next]
		f.prepare()
		engine.Translate(f)
		u.finishTypes()
		code.bodies = append(code.bodies, f.Body)
	}
	engine.Finish()
	return code, nil
}
