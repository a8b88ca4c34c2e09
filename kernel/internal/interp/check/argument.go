package check

import (
	"go/ast"
	"go/scanner"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Quoted is the string that a cursor is in, and what its place in the code says about it.
type Quoted struct {
	Start  int    // the offset after its opening quote
	Prefix string // its value up to the cursor
	IsRaw  bool

	// These name the function that it is passed to, and the parameter. They are empty if it is no argument.
	Package, Receiver, Function, Parameter string

	Variables []string // the earlier cells' variables in that call, its receiver included
	Strings   []string // the first arguments of the calls around that one, where they are strings
}

var restOfString = regexp.MustCompile(`^(?:\\.|[^"\\\n])*"`)

// QuotedAt describes the string around the cursor. It reports false outside a string, and in an import's.
func (s *Session) QuotedAt(code string, cursor int) (q Quoted, ok bool) {
	literal := openString(code[:cursor])
	if literal == "" || openImport.MatchString(code[:cursor]) {
		return q, false
	}
	quote := literal[:1]
	q.Start, q.IsRaw = cursor-len(literal)+1, quote == "`"
	q.Prefix, _ = strconv.Unquote(literal + quote) // half an escape leaves it empty
	after := code[cursor:]
	if !q.IsRaw {
		after = after[len(restOfString.FindString(after)):]
	} else if _, rest, isClosed := strings.Cut(after, quote); isClosed {
		after = rest
	}
	s.probe(code[:q.Start], quote+after, func(p *probe) { s.describeCall(p, &q) })
	return q, true
}

// openString returns the string that some code ends in the middle of, or "".
func openString(code string) string {
	file := token.NewFileSet().AddFile("", -1, len(code))
	open := -1
	var s scanner.Scanner
	s.Init(file, []byte(code), func(at token.Position, message string) {
		if strings.HasSuffix(message, "string literal not terminated") {
			open = at.Offset
		}
	}, 0)
	for _, tok, _ := s.Scan(); tok != token.EOF; {
		_, tok, _ = s.Scan()
	}
	if open < 0 || code[open] == '"' && strings.Contains(code[open:], "\n") {
		return ""
	}
	return code[open:]
}

func (s *Session) describeCall(p *probe, q *Quoted) {
	call, ok := p.around(1).(*ast.CallExpr)
	if !ok {
		return
	}
	index := slices.IndexFunc(call.Args, func(e ast.Expr) bool { return e == p.around(0) })
	name, _ := callName(call).(*ast.Ident)
	fn, ok := p.info.Uses[name].(*types.Func)
	if !ok || index < 0 || fn.Pkg() == nil || fn.Signature().Params().Len() == 0 {
		return
	}
	parameters := fn.Signature().Params()
	q.Package, q.Function, q.Parameter = fn.Pkg().Name(), fn.Name(), parameters.At(min(index, parameters.Len()-1)).Name()
	if receiver := receiverOf(fn); receiver != nil {
		q.Receiver = receiver.Obj().Name()
	}
	eachIdent(func(id *ast.Ident) {
		if v, ok := p.info.Uses[id].(*types.Var); ok && s.topName(v) != "" {
			q.Variables = append(q.Variables, s.topName(v))
		}
	}, call)
	for _, node := range p.path {
		outer, ok := node.(*ast.CallExpr)
		if !ok || outer == call || len(outer.Args) == 0 {
			continue
		}
		if first, ok := outer.Args[0].(*ast.BasicLit); ok && first.Kind == token.STRING {
			text, _ := strconv.Unquote(first.Value)
			q.Strings = append(q.Strings, text)
		}
	}
}
