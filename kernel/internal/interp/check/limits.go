package check

import (
	"go/types"

	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
)

// Each part of a type gets a run-time type of its own, named by spelling out all that is inside it.
// So the work grows with the square of the depth, and with the length of the type once aliases are expanded.
const (
	maxTypeDepth = 300
	maxTypeParts = 100_000
)

// An extent is the size of a type as it is spelt. Defined types count only for their type arguments.
type extent struct{ depth, parts int }

type extents map[types.Type]extent

func (known extents) of(t types.Type) extent {
	if _, isBasic := t.(*types.Basic); isBasic || t == nil {
		return extent{0, 1}
	}
	if e, ok := known[t]; ok {
		return e
	}
	e := extent{0, 1}
	for _, part := range partsOf(t) {
		inner := known.of(part)
		e.depth = max(e.depth, inner.depth+1)
		e.parts = min(e.parts+inner.parts, maxTypeParts+1)
	}
	known[t] = e
	return e
}

func partsOf(t types.Type) (parts []types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		for arg := range t.TypeArgs().Types() {
			parts = append(parts, arg)
		}
	case *types.Struct:
		for f := range t.Fields() {
			parts = append(parts, f.Type())
		}
	case *types.Interface:
		for m := range t.Methods() {
			parts = append(parts, m.Type())
		}
	case *types.Signature:
		parts = append(partsOf(t.Params()), partsOf(t.Results())...)
	case *types.Tuple:
		for v := range t.Variables() {
			parts = append(parts, v.Type())
		}
	case *types.Map:
		parts = []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		parts = []types.Type{t.Elem()}
	}
	return parts
}

// oversizedType returns the first place in the cell whose type is past the limits, if there is one.
func (a *attempt) oversizedType() (problems []cell.Problem) {
	known := extents{}
	for expr, tv := range a.info.Types {
		e := known.of(tv.Type)
		if e.depth <= maxTypeDepth && e.parts <= maxTypeParts {
			continue
		}
		p := a.session.problem(expr.Pos(), "this type is too complex: a type may nest %d deep, and have %d parts; give some of its parts names with type declarations",
			maxTypeDepth, maxTypeParts)
		if p.Source == a.outline.cell.Source && (problems == nil || p.Offset < problems[0].Offset) {
			problems = []cell.Problem{p}
		}
	}
	return problems
}
