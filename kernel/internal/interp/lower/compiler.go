// Package lower turns the SSA form of a cell into Go so plain that yaegi runs it correctly, and
// has yaegi compile that. It is the only package that imports yaegi.
//
// The emitted code has top-level functions, typed registers, one operation in a statement, and
// goto. Its types are erased (rtype.Erase), and its constants are ready-made values. Whatever else
// Go has is a call to a helper from package vm.
package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"io"
	"reflect"
	"strings"

	"github.com/traefik/yaegi/interp"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// A Linker finds the compiled code that cells call.
type Linker interface {
	// Symbol returns a function, a pointer to a variable, or a replacement for a "Type.Method".
	Symbol(path, name string) (reflect.Value, bool)

	// Instance returns a compiled instance of a generic function, if there is one.
	Instance(name string, typeArgs []reflect.Type) (reflect.Value, bool)

	// Type returns a defined type.
	Type(path, name string) (reflect.Type, bool)

	// Stderr is where print and println write.
	Stderr() io.Writer
}

// A Compiler lowers the cells of one kernel. It is not safe for concurrent use.
type Compiler struct {
	machine *vm.Machine
	linker  Linker

	reals   typeutil.Map // types.Type → reflect.Type
	dynamic typeutil.Map // the set of types that code has put in, or sought in, an interface
	stubbed []*vm.Func
}

// New returns a compiler for code that machine will run.
func New(machine *vm.Machine, linker Linker) *Compiler {
	return &Compiler{machine: machine, linker: linker}
}

// Close releases the code behind methods, which would otherwise live as long as the process.
func (c *Compiler) Close() {
	for _, f := range c.stubbed {
		f.Release()
	}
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

// A unit is the state of one compilation.
type unit struct {
	*Compiler
	cell *ir.Cell
	code *vm.Unit

	functions  map[*ssa.Function]*function
	queue      []*function
	current    *ssa.Function // the one being lowered
	newTypes   []types.Type
	unfinished []func() // sets the methods of new types, once their signatures can be made

	symbols   map[string]reflect.Value
	typeNames map[reflect.Type]string
	shared    map[any]string
	globals   map[string]global
}

// A global is a variable of the emitted code that points to a top-level variable.
type global struct {
	binding *vm.Binding
	pointer reflect.Type
}

// Compile lowers a cell. Nothing changes until the code is installed.
func (c *Compiler) Compile(cell *ir.Cell) (code *Code, refusal *Refusal) {
	u := &unit{Compiler: c, cell: cell, code: &vm.Unit{Sites: make([]vm.Site, 1)},
		functions: map[*ssa.Function]*function{}, symbols: map[string]reflect.Value{},
		typeNames: map[reflect.Type]string{}, shared: map[any]string{}, globals: map[string]global{}}
	defer func() {
		if r := recover(); r != nil {
			for _, t := range u.newTypes {
				c.reals.Delete(t)
				c.dynamic.Delete(t)
			}
			if refusal, _ = r.(*Refusal); refusal == nil {
				panic(r)
			}
		}
	}()

	code = &Code{Main: u.function(cell.Main).body.Func}
	for _, fn := range cell.Funcs {
		u.function(fn)
	}
	for _, t := range cell.Types {
		u.real(t)
	}
	for next := 0; next < len(u.queue); next++ { // the queue grows
		u.current = u.queue[next].fn
		u.queue[next].lower()
		u.finishTypes()
		code.bodies = append(code.bodies, u.queue[next].body)
	}
	u.interpret()
	return code, nil
}

// interpret hands the unit to a yaegi of its own, which is collected with the unit's last function.
func (u *unit) interpret() {
	var source strings.Builder
	source.WriteString("package unit\nimport . \"symbols\"\n")
	for name, g := range u.globals {
		fmt.Fprintf(&source, "var %s %s\n", name, u.typeName(g.pointer))
	}
	for _, f := range u.queue {
		f.writeTo(&source)
	}
	engine := interp.New(interp.Options{Stderr: io.Discard})
	if err := engine.Use(interp.Exports{"symbols/symbols": u.symbols}); err != nil {
		panic(err)
	}
	if _, err := engine.Eval(source.String()); err != nil {
		panic(err)
	}
	compiled := engine.Symbols("unit")["unit"]
	for _, f := range u.queue {
		f.body.Call = rtype.Unwrap(compiled[f.name])
	}
	for name, g := range u.globals {
		g.binding.Follow(compiled[name])
	}
}

// symbol names a value for the emitted code.
func (u *unit) symbol(prefix string, v reflect.Value) string {
	name := fmt.Sprint(prefix, len(u.symbols))
	u.symbols[name] = v
	return name
}

// once returns the name that make gave for the same key before, if it did.
func (u *unit) once(key any, make func() string) string {
	name, ok := u.shared[key]
	if !ok {
		name = make()
		u.shared[key] = name
	}
	return name
}

// typeName names an erased type for the emitted code.
func (u *unit) typeName(t reflect.Type) string {
	if t.PkgPath() == "" && t.Name() != "" {
		return t.Name()
	}
	if _, ok := u.typeNames[t]; !ok {
		u.typeNames[t] = u.symbol("T", reflect.Zero(reflect.PointerTo(t)))
	}
	return u.typeNames[t]
}

// helper names impl as a function with the given erased parameters and results.
func (u *unit) helper(in, out []reflect.Type, impl rtype.Implementation) string {
	return u.symbol("H", vm.MakeFunc(reflect.FuncOf(in, out, false), impl))
}

// compiled names a function of package vm.
func (u *unit) compiled(f any) string {
	v := reflect.ValueOf(f)
	return u.once(v.Pointer(), func() string { return u.symbol("H", v) })
}
