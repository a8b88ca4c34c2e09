// Package lower turns the SSA form of a cell into Go so plain that yaegi runs it correctly, and
// has yaegi compile that. It is the only package that imports yaegi. It hands the functions that
// repeat to package fast, unless WALKBOOK_ENGINE=yaegi.
//
// The emitted code has top-level functions, typed registers, one operation in a statement, and
// goto. Its types are erased (rtype.Erase), and its constants are ready-made values. Whatever else
// Go has is a call to a helper from package vm.
package lower

import (
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"

	"github.com/traefik/yaegi/interp"

	"github.com/walkbook/walkbook/kernel/internal/interp/fast"
	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// A Compiler compiles the cells of one kernel. It is not safe for concurrent use.
type Compiler struct {
	*ir.Compiler
	accelerates bool
}

// Code is a compiled cell.
type Code = ir.Code

// New returns a compiler for code that machine will run.
func New(machine *vm.Machine, linker ir.Linker) *Compiler {
	accelerates := os.Getenv("WALKBOOK_ENGINE") != "yaegi"
	if !accelerates {
		machine.StackLimit *= 2 // each of yaegi's calls takes three times the room
	}
	return &Compiler{ir.NewCompiler(machine, linker), accelerates}
}

// Compile makes a cell runnable. Nothing changes until the code is installed.
func (c *Compiler) Compile(cell *ir.Cell) (*Code, *ir.Refusal) {
	return c.Compiler.Compile(cell, &source{accelerates: c.accelerates,
		functions: map[*ir.Function]*function{}, symbols: map[string]reflect.Value{},
		typeNames: map[reflect.Type]string{}, shared: map[any]string{}, globals: map[string]global{}})
}

// A source is the program that is being written for yaegi, and the values that it names.
type source struct {
	accelerates bool

	functions map[*ir.Function]*function
	lowered   []*function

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

// function returns the lowered form of fn, which may be called before it is written.
func (s *source) function(fn *ir.Function) *function {
	if s.functions[fn] == nil {
		s.functions[fn] = &function{Function: fn, source: s, name: fmt.Sprint("F", len(s.functions)),
			isAccelerated: s.accelerates && (fn.Repeats() || isHuge(fn))}
		fn.Body.Large = largeLocals(fn)
	}
	return s.functions[fn]
}

// isHuge reports whether yaegi would take long to compile a function, as it would a table of pasted data.
func isHuge(fn *ir.Function) bool {
	const most = 5000
	count := 0
	for _, b := range fn.Blocks {
		count += len(b.Instrs)
	}
	return count > most
}

// largeLocals returns the size of a function's large variables.
func largeLocals(fn *ir.Function) (size uintptr) {
	for _, local := range fn.SSA.Locals {
		if t := fn.Unit.TypeOf(local); pointsToLarge(t) {
			size += t.Elem().Size()
		}
	}
	return size
}

// Translate writes a function's statements.
func (s *source) Translate(fn *ir.Function) {
	f := s.function(fn)
	if f.isAccelerated {
		fast.Translate(fn)
		return
	}
	f.lower()
	s.lowered = append(s.lowered, f)
}

// Finish hands the program to a yaegi of its own, which is collected with the program's last function.
func (s *source) Finish() {
	if len(s.lowered) == 0 {
		return
	}
	var text strings.Builder
	text.WriteString("package unit\nimport . \"symbols\"\n")
	for name, g := range s.globals {
		fmt.Fprintf(&text, "var %s %s\n", name, s.typeName(g.pointer))
	}
	for _, f := range s.lowered {
		f.writeTo(&text)
	}
	engine := interp.New(interp.Options{Stderr: io.Discard})
	if err := engine.Use(interp.Exports{"symbols/symbols": s.symbols}); err != nil {
		panic(err)
	}
	if _, err := engine.Eval(text.String()); err != nil {
		panic(err)
	}
	compiled := engine.Symbols("unit")["unit"]
	for _, f := range s.lowered {
		f.Body.Call = rtype.Unwrap(compiled[f.name])
	}
	for name, g := range s.globals {
		g.binding.Follow(compiled[name])
	}
}

// symbol names a value for the emitted code.
func (s *source) symbol(prefix string, v reflect.Value) string {
	name := fmt.Sprint(prefix, len(s.symbols))
	s.symbols[name] = v
	return name
}

// once returns the name that make gave for the same key before, if it did.
func (s *source) once(key any, make func() string) string {
	name, ok := s.shared[key]
	if !ok {
		name = make()
		s.shared[key] = name
	}
	return name
}

// typeName names an erased type for the emitted code.
func (s *source) typeName(t reflect.Type) string {
	if t.PkgPath() == "" && t.Name() != "" {
		return t.Name()
	}
	if _, ok := s.typeNames[t]; !ok {
		s.typeNames[t] = s.symbol("T", reflect.Zero(reflect.PointerTo(t)))
	}
	return s.typeNames[t]
}

// helper names impl as a function with the given erased parameters and results.
func (s *source) helper(in, out []reflect.Type, impl rtype.Implementation) string {
	return s.symbol("H", vm.MakeFunc(reflect.FuncOf(in, out, false), impl))
}

// compiled names a function of package vm.
func (s *source) compiled(f any) string {
	v := reflect.ValueOf(f)
	return s.once(v.Pointer(), func() string { return s.symbol("H", v) })
}
