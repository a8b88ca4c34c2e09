package ir

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"github.com/walkbook/walkbook/kernel/internal/interp/rtype"
)

// SSA spells out a literal as an address and a store for each element. For pasted data that would be
// millions of statements, and yaegi takes kilobytes for each. So the constants of a long literal are
// taken out of the function, and kept as data that one statement copies in.

// longLiteral is how many instructions a literal must lose for that to be worth while.
const longLiteral = 64

// A filler writes constants to zeroed memory, or adds them to a map.
type filler = func(unsafe.Pointer)

// A literalReader turns the instructions of literals into fillers.
type literalReader struct {
	unit  *Unit
	ends  map[token.Pos]token.Pos // the closing brace for each opening one
	taken []ssa.Instruction       // those that the fillers so far stand for
}

// extractLiterals fills in f.Literals, and removes the instructions that those stand for.
func (f *Function) extractLiterals() {
	isLong := func(b *ssa.BasicBlock) bool { return len(b.Instrs) > longLiteral }
	if IsWrapper(f.SSA) || !slices.ContainsFunc(f.Blocks, isLong) {
		return
	}
	r := literalReader{unit: f.Unit, ends: map[token.Pos]token.Pos{}}
	for n := range ast.Preorder(f.SSA.Syntax()) {
		if literal, ok := n.(*ast.CompositeLit); ok {
			r.ends[literal.Lbrace] = literal.Rbrace
		}
	}
	f.Literals = map[ssa.Value]filler{}
	removed := map[ssa.Instruction]bool{}
	for _, b := range f.Blocks {
		for _, instr := range b.Instrs { // a literal comes before those inside it
			v, ok := instr.(ssa.Value)
			if !ok || removed[instr] || !r.isLiteral(v) {
				continue
			}
			r.taken = nil
			fill, _ := r.parts(v)
			if len(r.taken) >= longLiteral {
				f.Literals[v] = fill
				for _, taken := range r.taken {
					removed[taken] = true
				}
			}
		}
	}
	f.remove(removed)
}

func (r *literalReader) isLiteral(v ssa.Value) bool {
	switch v.(type) {
	case *ssa.Alloc, *ssa.MakeMap:
		return r.ends[v.Pos()].IsValid()
	}
	return false
}

// isInside reports whether pos is between a literal's braces. What a variable's code does later is not.
func (r *literalReader) isInside(pos token.Pos, literal ssa.Value) bool {
	return literal.Pos() < pos && pos < r.ends[literal.Pos()]
}

// parts returns the filler for a literal's constant parts, and how many other uses the literal has.
func (r *literalReader) parts(literal ssa.Value) (fill filler, others int) {
	var parts []filler
	_, isMap := literal.(*ssa.MakeMap)
	for _, user := range *literal.Referrers() {
		var part filler
		before := len(r.taken)
		switch {
		case !isMap:
			part = r.element(user, literal)
		case others == 0: // entries keep their order, as a later one may have the same key
			part = r.entry(user, literal)
		}
		if part == nil {
			r.taken = r.taken[:before]
			others++
		} else {
			parts = append(parts, part)
		}
	}
	return func(p unsafe.Pointer) {
		for _, part := range parts {
			part(p)
		}
	}, others
}

// element returns the filler for a field or an element, given the instruction for its address, or nil.
func (r *literalReader) element(user ssa.Instruction, literal ssa.Value) filler {
	address, ok := user.(ssa.Value)
	if !ok || !IsAddress(address) || len(*address.Referrers()) != 1 || IsInBlankField(address) {
		return nil
	}
	store, ok := (*address.Referrers())[0].(*ssa.Store)
	if !ok || store.Addr != address || !r.isInside(store.Pos(), literal) {
		return nil
	}
	fill := r.value(store.Val, literal)
	if fill == nil {
		return nil
	}
	var offset uintptr
	switch address := address.(type) {
	case *ssa.FieldAddr:
		offset = r.unit.FieldOffset(literal.Type().Underlying().(*types.Pointer).Elem(), address.Field)
	case *ssa.IndexAddr:
		offset = uintptr(address.Index.(*ssa.Const).Int64()) * r.unit.TypeOf(store.Val).Size()
	}
	r.taken = append(r.taken, user, store)
	return func(p unsafe.Pointer) { fill(unsafe.Add(p, offset)) }
}

// entry returns the filler for an entry of a map, or nil.
func (r *literalReader) entry(user ssa.Instruction, literal ssa.Value) filler {
	update, ok := user.(*ssa.MapUpdate)
	if !ok || update.Map != literal || !r.isInside(update.Pos(), literal) {
		return nil
	}
	fillKey, fillElem := r.value(update.Key, literal), r.value(update.Value, literal)
	if fillKey == nil || fillElem == nil {
		return nil
	}
	r.taken = append(r.taken, update)
	t := r.unit.TypeOf(literal)
	mapType, keyLayout, elemLayout := rtype.MapOf(t), rtype.LayoutOf(t.Key()), rtype.LayoutOf(t.Elem())
	return func(m unsafe.Pointer) {
		key := keyLayout.New()
		fillKey(key)
		elem := mapType.Assign(m, key)
		elemLayout.Clear(elem)
		fillElem(elem)
	}
}

// value returns a filler that writes v, or nil unless v is made of constants for the outer literal alone.
func (r *literalReader) value(v, outer ssa.Value) filler {
	if c, ok := v.(*ssa.Const); ok {
		t := r.unit.TypeOf(c)
		layout, from := rtype.LayoutOf(t), rtype.Address(ConstantValue(c, t))
		return func(p unsafe.Pointer) { layout.Copy(p, from) }
	}
	instr, ok := v.(ssa.Instruction)
	if !ok {
		return nil
	}
	if r.isLiteral(v) {
		return r.pointer(v, outer)
	}
	if len(*v.Referrers()) != 1 {
		return nil
	}
	r.taken = append(r.taken, instr)
	switch v := v.(type) {
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return r.whole(v.X, outer)
		}
	case *ssa.Slice:
		if array, ok := v.X.(*ssa.Alloc); ok && array.Comment == "slicelit" {
			return r.slice(array, outer)
		}
	case *ssa.MakeInterface:
		return r.box(v, outer)
	}
	return nil
}

// whole returns the filler for an inner literal that has only constant parts, and one use.
func (r *literalReader) whole(literal, outer ssa.Value) filler {
	if !r.isLiteral(literal) || !r.isInside(literal.Pos(), outer) {
		return nil
	}
	fill, others := r.parts(literal)
	if others != 1 {
		return nil
	}
	r.taken = append(r.taken, literal.(ssa.Instruction))
	return fill
}

// pointer returns a filler that makes an inner literal's map or variable, and writes a pointer to it.
func (r *literalReader) pointer(literal, outer ssa.Value) filler {
	fill, t := r.whole(literal, outer), r.unit.TypeOf(literal)
	if fill == nil {
		return nil
	}
	return func(p unsafe.Pointer) {
		var made unsafe.Pointer
		if t.Kind() == reflect.Map {
			made = reflect.MakeMap(t).UnsafePointer()
		} else {
			made = rtype.LayoutOf(t.Elem()).New()
		}
		fill(made)
		*(*unsafe.Pointer)(p) = made
	}
}

func (r *literalReader) slice(array *ssa.Alloc, outer ssa.Value) filler {
	fillData, length := r.pointer(array, outer), r.unit.TypeOf(array).Elem().Len()
	if fillData == nil {
		return nil
	}
	return func(p unsafe.Pointer) {
		*(*rtype.Slice)(p) = rtype.Slice{Len: length, Cap: length}
		fillData(p)
	}
}

func (r *literalReader) box(v *ssa.MakeInterface, outer ssa.Value) filler {
	fill := r.value(v.X, outer)
	if fill == nil {
		return nil
	}
	t := r.unit.RealDynamic(v.X.Type())
	tab, layout := r.unit.Machine.TabOf(t, r.unit.RealDynamic(v.Type())), rtype.LayoutOf(t)
	return func(p unsafe.Pointer) {
		w := (*rtype.Words)(p)
		w.Tab = tab()
		if rtype.IsDirect(t) {
			fill(unsafe.Pointer(&w.Data))
		} else {
			w.Data = layout.New()
			fill(w.Data)
		}
	}
}
