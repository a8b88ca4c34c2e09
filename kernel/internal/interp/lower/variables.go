package lower

import (
	"fmt"
	"reflect"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/ir"
)

// variables are those of one emitted function: its registers, and then any that statements need besides.
type variables struct {
	registers *ir.Registers
	all       []variable

	spare     map[reflect.Type][]string // for use within one statement
	spareUsed map[reflect.Type]int
	zeros     map[reflect.Type]string // never written
}

type variable struct {
	name string
	typ  reflect.Type
}

func (f *function) allocate() {
	f.variables = variables{registers: f.Allocate(f.usage),
		spare: map[reflect.Type][]string{}, spareUsed: map[reflect.Type]int{}, zeros: map[reflect.Type]string{}}
	for _, t := range f.registers.Types {
		f.newVariable(t)
	}
}

func (vs *variables) newVariable(t reflect.Type) string {
	name := fmt.Sprint("v", len(vs.all))
	vs.all = append(vs.all, variable{name, t})
	return name
}

// register returns the variable that holds v, or "".
func (vs *variables) register(v ssa.Value) string {
	if number, ok := vs.registers.Of(v); ok {
		return vs.all[number].name
	}
	return ""
}

func (vs *variables) resultName(i int) string { return vs.all[i].name }

// scratch returns a variable that is free until releaseScratch.
func (vs *variables) scratch(t reflect.Type) string {
	if vs.spareUsed[t] == len(vs.spare[t]) {
		vs.spare[t] = append(vs.spare[t], vs.newVariable(t))
	}
	vs.spareUsed[t]++
	return vs.spare[t][vs.spareUsed[t]-1]
}

func (vs *variables) releaseScratch() { clear(vs.spareUsed) }
