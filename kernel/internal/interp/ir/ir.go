// Package ir holds a checked cell, and all that the two engines, lower and fast, must agree on as they
// translate it: the order of evaluation, run-time types and their methods, links, and registers.
package ir

import (
	"go/ast"
	"go/types"
	"reflect"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
)

// A Cell is checked code, ready to be run.
type Cell struct {
	Program *ssa.Program
	Main    *ssa.Function   // the cell's statements
	Funcs   []*ssa.Function // the functions and methods that it defines

	// Binding returns the binding of a top-level name or method of any cell, or nil for other objects.
	Binding func(types.Object) *vm.Binding

	// Mentions returns the bindings of all that a function's syntax names.
	Mentions func(ast.Node) []*vm.Binding

	// Hook is a function variable. Its calls are part of an assignment, which no interrupt may split.
	Hook *vm.Binding

	// Types lists types whose real forms will be asked for.
	Types []types.Type
}

// Basics holds the real form of each basic type.
var Basics = map[types.BasicKind]reflect.Type{
	types.Bool: reflect.TypeFor[bool](), types.String: reflect.TypeFor[string](),
	types.Int: reflect.TypeFor[int](), types.Int8: reflect.TypeFor[int8](), types.Int16: reflect.TypeFor[int16](),
	types.Int32: reflect.TypeFor[int32](), types.Int64: reflect.TypeFor[int64](),
	types.Uint: reflect.TypeFor[uint](), types.Uint8: reflect.TypeFor[uint8](), types.Uint16: reflect.TypeFor[uint16](),
	types.Uint32: reflect.TypeFor[uint32](), types.Uint64: reflect.TypeFor[uint64](), types.Uintptr: reflect.TypeFor[uintptr](),
	types.Float32: reflect.TypeFor[float32](), types.Float64: reflect.TypeFor[float64](),
	types.Complex64: reflect.TypeFor[complex64](), types.Complex128: reflect.TypeFor[complex128](),
	types.UnsafePointer: reflect.TypeFor[unsafe.Pointer](),
}

// MustPath is the path of the library that holds must. Its function fail is the host's to supply.
const MustPath = "generic/must"
