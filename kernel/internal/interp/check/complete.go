package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
)

// A Candidate is one way to complete a name.
type Candidate struct{ Text, Kind, Signature string }

// A probe is a check of a cell that is still being typed. It changes nothing.
type probe struct {
	session *Session
	outline *outline
	info    *types.Info
	path    []ast.Node // the syntax around the cursor, outermost first
}

// probe checks before+after, mended so that it parses if that is simple, and calls f.
func (s *Session) probe(before, after string, f func(*probe)) {
	defer func() { _ = recover() }() // half-written syntax may trip the checker; there is then nothing to offer
	line, _, _ := strings.Cut(after, "\n")
	closed := before + line + cell.Closers(before+line)
	var c *cell.Cell
	for _, text := range []string{before + after, closed, before + line + " {}" + cell.Closers(before+line), closed + " {}", closed} {
		var problems []cell.Problem
		c, problems = s.Cells.Parse("", text)
		defer s.Cells.Forget(c)
		if problems == nil {
			break
		}
	}
	o := s.outline(c)
	p := &probe{session: s, outline: o, info: s.revise(o).info}
	for _, item := range c.Items {
		ast.Inspect(item, func(n ast.Node) bool {
			if n == nil {
				return false
			}
			start, _ := s.Cells.Locate(n.Pos())
			end, _ := s.Cells.Locate(n.End())
			inside := start.Offset <= len(before) && len(before) <= end.Offset
			if inside && (len(p.path) == 0 || n.Pos() >= p.path[len(p.path)-1].Pos() && n.End() <= p.path[len(p.path)-1].End()) {
				p.path = append(p.path, n)
			}
			return inside
		})
	}
	f(p)
}

// around returns the node that is n steps out from the innermost, or nil.
func (p *probe) around(n int) ast.Node {
	if n >= len(p.path) {
		return nil
	}
	return p.path[len(p.path)-1-n]
}

var openImport = regexp.MustCompile(`(?:^|\n)\s*import\s*(?:\([^)]*?)?(?:[\w.]+\s+)?"([\w./-]*)$`)

// Complete returns the names that could replace code[start:cursor].
func (s *Session) Complete(code string, cursor int) (start int, list []Candidate) {
	if m := openImport.FindStringSubmatch(code[:cursor]); m != nil {
		for _, path := range s.packages.Paths() {
			if strings.HasPrefix(path, m[1]) && s.allow(path) {
				list = append(list, Candidate{path, "package", ""})
			}
		}
		return cursor - len(m[1]), list
	}
	start = len(strings.TrimRightFunc(code[:cursor], cell.IsNameRune))
	found := map[string]Candidate{}
	s.probe(code[:start]+mark, strings.TrimLeftFunc(code[cursor:], cell.IsNameRune), func(p *probe) {
		if id, ok := p.around(0).(*ast.Ident); ok && id.Name == mark {
			p.candidates(id, func(c Candidate) {
				if _, hidden := found[c.Text]; !hidden && !strings.Contains(c.Text, mark) && c.Text != "_" {
					found[c.Text] = c
				}
			})
		}
	})
	// Names that match in another case are offered only if none matches as typed.
	for _, fold := range []func(string) string{strings.Clone, strings.ToLower} {
		for _, name := range slices.Sorted(maps.Keys(found)) {
			if strings.HasPrefix(fold(name), fold(code[start:cursor])) {
				list = append(list, found[name])
			}
		}
		if list != nil {
			break
		}
	}
	return start, list
}

func (p *probe) candidates(id *ast.Ident, offer func(Candidate)) {
	add := func(obj types.Object) {
		if obj.Exported() || obj.Pkg() == nil || p.session.qualify(obj.Pkg()) == "" {
			offer(Candidate{obj.Name(), kindOf(obj), p.session.brief(obj)})
		}
	}
	switch parent := p.around(1).(type) {
	case *ast.SelectorExpr:
		if parent.Sel == id {
			p.members(parent.X, add)
			return
		}
	case *ast.CompositeLit:
		if t := p.info.TypeOf(parent); t != nil {
			if s, ok := t.Underlying().(*types.Struct); ok {
				for f := range s.Fields() {
					add(f)
				}
			}
		}
	}
	p.inScope(id, add)
	for name, path := range p.session.packages.Preloaded() {
		if p.session.allow(path) {
			offer(Candidate{name, "package", path})
		}
	}
	for tok := token.BREAK; tok.IsKeyword(); tok++ {
		offer(Candidate{tok.String(), "keyword", ""})
	}
}

// inScope calls add for the objects that can be named at id, innermost first.
func (p *probe) inScope(id *ast.Ident, add func(types.Object)) {
	for _, n := range slices.Backward(p.path) {
		switch fn := n.(type) {
		case *ast.FuncDecl:
			n = fn.Type
		case *ast.FuncLit:
			n = fn.Type
		}
		if scope := p.info.Scopes[n]; scope != nil {
			for _, name := range scope.Names() {
				if obj := scope.Lookup(name); obj.Pos() < id.Pos() {
					add(obj)
				}
			}
		}
	}
	for _, scope := range []*types.Scope{p.session.pkg.Scope(), types.Universe} {
		for _, name := range scope.Names() {
			add(scope.Lookup(name))
		}
	}
}

// members calls add for what can follow "x.".
func (p *probe) members(x ast.Expr, add func(types.Object)) {
	if id, ok := x.(*ast.Ident); ok {
		if name, ok := p.info.Uses[id].(*types.PkgName); ok {
			pkg := name.Imported()
			for _, member := range pkg.Scope().Names() {
				if p.session.packages.Refused(pkg.Path(), member) == "" {
					add(pkg.Scope().Lookup(member))
				}
			}
			return
		}
	}
	t := p.info.TypeOf(x)
	if t == nil {
		return
	}
	for _, sel := range typeutil.IntuitiveMethodSet(t, nil) {
		add(sel.Obj())
	}
	seen := map[*types.Struct]bool{}
	for todo := []types.Type{t}; len(todo) > 0; todo = todo[1:] {
		t := todo[0].Underlying()
		if pointer, ok := t.(*types.Pointer); ok {
			t = pointer.Elem().Underlying()
		}
		if s, ok := t.(*types.Struct); ok && !seen[s] {
			seen[s] = true
			for f := range s.Fields() {
				add(f)
				if f.Embedded() {
					todo = append(todo, f.Type())
				}
			}
		}
	}
}

func kindOf(obj types.Object) string {
	switch obj := obj.(type) {
	case *types.Func:
		if obj.Signature().Recv() != nil {
			return "method"
		}
	case *types.Var:
		if obj.IsField() {
			return "field"
		}
		return "variable"
	case *types.Const, *types.Nil:
		return "constant"
	case *types.TypeName:
		return "type"
	case *types.PkgName:
		return "package"
	}
	return "function"
}

// brief is what stands beside a name in a list of completions.
func (s *Session) brief(obj types.Object) string {
	switch obj := obj.(type) {
	case *types.PkgName:
		return obj.Imported().Path()
	case *types.TypeName, *types.Builtin, *types.Nil:
		return ""
	}
	if !isValid(obj.Type()) {
		return ""
	}
	return s.TypeString(obj.Type())
}
