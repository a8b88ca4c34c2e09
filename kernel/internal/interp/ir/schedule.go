package ir

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// Go orders the calls in a statement, but not its reads of variables. SSA reads from left to right.
// The compiler makes the calls first, and programs lean on that: in
//
//	return v, json.Unmarshal(data, &v)
//	nodes[i].left = appendNode()
//
// v and nodes are read after the call. A scheduler moves reads to where the compiler has them.
type scheduler struct {
	unit        *Unit
	statementAt map[token.Pos]ast.Node
	nextCall    map[ssa.Instruction]*ssa.Call // for each MakeInterface, in its block

	current  ast.Node                        // the statement that the waiting instructions belong to
	waiting  []ssa.Instruction               // in their first order, with nil for one that has been released
	place    map[any]int                     // of each in that list
	readying map[ssa.Value][]ssa.Instruction // those with each subject
	late     map[ssa.Value]bool              // the new variables that they initialise
	done     []ssa.Instruction
}

// schedule reorders the instructions of each block. A statement with && or || spans several blocks,
// and its scheduler is then carried to the block in which it goes on.
func (f *Function) schedule() {
	f.movedTo = map[ssa.Instruction]*ssa.BasicBlock{}
	if IsWrapper(f.SSA) {
		return
	}
	statementAt, nextCall := statementsByPosition(f.SSA.Syntax()), f.callsAfterBoxing()
	carried := map[*ssa.BasicBlock]*scheduler{}
	for _, b := range f.Blocks {
		s := carried[b]
		if s == nil {
			s = &scheduler{unit: f.Unit, statementAt: statementAt, nextCall: nextCall,
				place: map[any]int{}, readying: map[ssa.Value][]ssa.Instruction{}, late: map[ssa.Value]bool{}}
		}
		s.done = nil
		last := b.Instrs[len(b.Instrs)-1]
		for _, instr := range b.Instrs[:len(b.Instrs)-1] {
			s.add(instr)
		}
		if join := s.endOfLogic(b); join != nil {
			s.releaseFor(last)
			carried[join] = s
		} else {
			s.releaseAll()
		}
		b.Instrs = append(s.done, last)
		for _, instr := range b.Instrs {
			if instr.Block() != b {
				f.movedTo[instr] = b
			}
		}
	}
}

// statementsByPosition maps the positions that instructions have to their innermost statements.
func statementsByPosition(syntax ast.Node) map[token.Pos]ast.Node {
	at := map[token.Pos]ast.Node{}
	ast.PreorderStack(syntax, nil, func(n ast.Node, stack []ast.Node) bool {
		for _, outer := range slices.Backward(stack) {
			switch outer.(type) {
			case ast.Stmt, ast.Spec:
				at[operatorPos(n)] = outer
				_, isNested := n.(*ast.FuncLit)
				return !isNested
			}
		}
		return true
	})
	delete(at, token.NoPos)
	return at
}

func (f *Function) callsAfterBoxing() map[ssa.Instruction]*ssa.Call {
	after := map[ssa.Instruction]*ssa.Call{}
	for _, b := range f.Blocks {
		var next *ssa.Call
		for _, instr := range slices.Backward(b.Instrs) {
			switch instr := instr.(type) {
			case *ssa.Call:
				next = instr
			case *ssa.MakeInterface:
				after[instr] = next
			}
		}
	}
	return after
}

// operatorPos returns the position that SSA gives the instruction for an expression.
func operatorPos(n ast.Node) token.Pos {
	switch n := n.(type) {
	case *ast.Ident, *ast.StarExpr, *ast.UnaryExpr:
		return n.Pos()
	case *ast.BinaryExpr:
		return n.OpPos
	case *ast.IndexExpr:
		return n.Lbrack
	case *ast.SliceExpr:
		return n.Lbrack
	case *ast.CallExpr:
		return n.Lparen
	case *ast.TypeAssertExpr:
		return n.Lparen
	case *ast.CompositeLit:
		return n.Lbrace
	case *ast.KeyValueExpr:
		return n.Colon
	}
	return token.NoPos
}

// add takes the next instruction. A read waits; anything else first releases the reads that must precede it.
func (s *scheduler) add(instr ssa.Instruction) {
	statement := s.statementAt[instr.Pos()]
	if _, isPhi := instr.(*ssa.Phi); isPhi {
		s.done = append(s.done, instr)
		return
	}
	if statement != nil && statement != s.current {
		s.releaseAll()
		s.current = statement
	}
	switch variable := s.initialised(instr); {
	case (variable != nil || isRead(instr)) && s.isBoxedEarly(instr):
		s.releaseFor(instr)
	case variable != nil || isRead(instr):
		if statement != nil || slices.ContainsFunc(instr.Operands(nil), s.isLate) {
			s.hold(instr)
			if variable != nil {
				s.late[variable] = true
			}
			return
		}
	case isNeutral(instr):
	case statement != nil && s.isInTurn(instr):
		s.releaseFor(instr)
	default:
		s.releaseAll()
	}
	s.done = append(s.done, instr)
}

func (s *scheduler) isLate(operand *ssa.Value) bool {
	_, isWaiting := s.place[*operand]
	return isWaiting || s.late[*operand]
}

func (s *scheduler) hold(instr ssa.Instruction) {
	s.place[instr] = len(s.waiting)
	s.waiting = append(s.waiting, instr)
	if subject := s.subject(instr); subject != nil {
		s.readying[subject] = append(s.readying[subject], instr)
	}
}

// isRead reports whether the compiler leaves an operation until its value is needed.
func isRead(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.BinOp, *ssa.FieldAddr, *ssa.IndexAddr, *ssa.Field, *ssa.Index, *ssa.ChangeType, *ssa.ChangeInterface,
		*ssa.MakeInterface, *ssa.MakeClosure, *ssa.SliceToArrayPointer:
		return true
	case *ssa.UnOp:
		return instr.Op != token.ARROW
	case *ssa.Lookup:
		return !instr.CommaOk
	case *ssa.Convert:
		_, allocates := instr.Type().Underlying().(*types.Slice)
		return !allocates
	case *ssa.Slice:
		literal, ok := instr.X.(*ssa.Alloc)
		return ok && (literal.Comment == "slicelit" || literal.Comment == "varargs")
	}
	return false
}

// isBoxedEarly reports whether the compiler copies a value in its turn, to put it in an interface.
// It does so unless the value is a variable, or of a type that it can box without an address.
func (s *scheduler) isBoxedEarly(instr ssa.Instruction) bool {
	v, _ := instr.(ssa.Value)
	if variable := s.initialised(instr); variable != nil && variable.Comment == "complit" && isLastStore(instr, variable) {
		v = variable
	} else if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		if variable, ok := load.X.(*ssa.Alloc); !ok || variable.Comment != "complit" {
			return false
		}
	}
	return v != nil && slices.ContainsFunc(*v.Referrers(), func(user ssa.Instruction) bool {
		_, boxes := user.(*ssa.MakeInterface)
		return boxes && s.statementUsing(user) == s.current && needsAddress(s.unit.TypeOf(v))
	})
}

// isLastStore reports whether a store fills in the last part of a literal.
func isLastStore(store ssa.Instruction, literal *ssa.Alloc) bool {
	for _, user := range slices.Backward(*literal.Referrers()) {
		if part, ok := user.(ssa.Value); ok && IsAddress(part) {
			return store.(*ssa.Store).Addr == part
		}
	}
	return false
}

// statementUsing guesses the statement of an instruction that has no position: that of the next call.
func (s *scheduler) statementUsing(instr ssa.Instruction) ast.Node {
	if next := s.nextCall[instr]; next != nil {
		return s.statementAt[next.Pos()]
	}
	return nil
}

// needsAddress reports whether the runtime boxes a value of type t from a copy in memory.
func needsAddress(t reflect.Type) bool {
	switch kind := t.Kind(); {
	case kind == reflect.String, kind == reflect.Slice:
		return false
	case reflect.Int <= kind && kind <= reflect.Float64:
		return t.Size() == 1
	}
	return true
}

// isNeutral reports whether an instruction neither reads nor writes what another could.
func isNeutral(instr ssa.Instruction) bool {
	switch instr.(type) {
	case *ssa.Alloc, *ssa.Extract:
		return true
	}
	return false
}

// isInTurn reports whether the compiler does an operation in its turn, ahead of the reads to its left.
func (s *scheduler) isInTurn(instr ssa.Instruction) bool {
	if update, ok := instr.(*ssa.MapUpdate); ok {
		literal, ok := update.Map.(*ssa.MakeMap)
		return ok && s.statementAt[literal.Pos()] == s.current
	}
	_, hasValue := instr.(ssa.Value)
	return hasValue
}

// initialised returns the variable that instr stores to, if the current statement has made it.
func (s *scheduler) initialised(instr ssa.Instruction) *ssa.Alloc {
	store, ok := instr.(*ssa.Store)
	if !ok {
		return nil
	}
	for address := store.Addr; ; {
		switch v := address.(type) {
		case *ssa.FieldAddr:
			address = v.X
		case *ssa.IndexAddr:
			address = v.X
		case *ssa.Alloc:
			if v.Comment == "varargs" || s.current != nil && s.statementAt[v.Pos()] == s.current {
				return v
			}
			return nil
		default:
			return nil
		}
	}
}

// releaseFor releases the waiting instructions that instr depends on, in their first order.
// It looks at no others, or a long literal with calls in it would take quadratic time.
func (s *scheduler) releaseFor(instr ssa.Instruction) {
	var needed []int
	var needOperands func(user ssa.Instruction, before int)
	need := func(v any) {
		if i, isWaiting := s.place[v]; isWaiting {
			delete(s.place, v)
			needed = append(needed, i)
			needOperands(s.waiting[i], i)
		}
	}
	needOperands = func(user ssa.Instruction, before int) {
		for _, v := range user.Operands(nil) {
			need(*v)
			for len(s.readying[*v]) > 0 && s.place[s.readying[*v][0]] < before {
				first := s.readying[*v][0]
				s.readying[*v] = s.readying[*v][1:]
				need(first)
			}
		}
	}
	needOperands(instr, len(s.waiting))
	slices.Sort(needed)
	for _, i := range needed {
		s.done, s.waiting[i] = append(s.done, s.waiting[i]), nil
	}
}

// subject returns the value that is not ready until instr has run, though it is no result of instr:
// a variable that instr fills in, or the p of &*p, which SSA checks for nil by a load that nothing uses.
func (s *scheduler) subject(instr ssa.Instruction) ssa.Value {
	if load, ok := instr.(*ssa.UnOp); ok && load.Op == token.MUL && len(*load.Referrers()) == 0 {
		return load.X
	}
	if variable := s.initialised(instr); variable != nil {
		return variable
	}
	return nil
}

func (s *scheduler) releaseAll() {
	for _, w := range s.waiting {
		if w != nil {
			s.done = append(s.done, w)
			delete(s.place, w)
			delete(s.readying, s.subject(w))
		}
	}
	s.waiting = s.waiting[:0]
}

// endOfLogic returns the block in which the current statement goes on after an && or || that starts in b.
func (s *scheduler) endOfLogic(b *ssa.BasicBlock) *ssa.BasicBlock {
	for _, next := range b.Dominees() {
		for _, phi := range Phis(next) {
			if (phi.Comment == "&&" || phi.Comment == "||") && s.current != nil && s.statementAt[phi.Pos()] == s.current {
				return next
			}
		}
	}
	return nil
}
