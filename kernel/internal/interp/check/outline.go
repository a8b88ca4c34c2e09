package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
)

// An outline is a cell sorted into what it declares and what it does.
type outline struct {
	cell      *cell.Cell
	imports   map[string]types.Object // packages, and the members of those imported with a dot
	decls     []*declaration
	steps     []*step
	own       map[string]bool  // the names it defines, but for imports; a method's is "Type.Method"
	variables map[string]*step // the step that defines each
	last      ast.Expr         // the expression whose value is shown
	problems  []cell.Problem

	hasStatements bool
	temporaries   int
}

// A step is a top-level statement or variable declaration.
type step struct {
	// The checker sees these: package-level variables, and statements in the cell's function.
	specs []*ast.ValueSpec
	stmts []ast.Stmt

	// For a definition, the cell's function assigns these instead.
	lhs, rhs []ast.Expr
	defines  []*ast.Ident
	isVar    bool

	isInit bool // it calls an init function
	isLast bool // it is the expression whose value is shown
}

// nodes returns the syntax in which the step uses names.
func (st *step) nodes() (nodes []ast.Node) {
	for _, e := range st.rhs {
		nodes = append(nodes, e)
	}
	if st.lhs == nil {
		for _, stmt := range st.stmts {
			nodes = append(nodes, stmt)
		}
	}
	for _, spec := range st.specs {
		if spec.Type != nil {
			nodes = append(nodes, spec.Type)
		}
	}
	return nodes
}

func (s *Session) outline(c *cell.Cell) *outline {
	packNumbers(c)
	o := &outline{cell: c, imports: map[string]types.Object{}, own: map[string]bool{}, variables: map[string]*step{}}
	for _, spec := range c.Imports {
		s.addImport(o, spec)
	}
	for i, item := range c.Items {
		switch item := item.(type) {
		case *ast.FuncDecl:
			o.addFunc(item)
		case *ast.DeclStmt:
			if decl, ok := item.Decl.(*ast.GenDecl); ok {
				o.addDecl(decl)
			}
		case ast.Stmt:
			o.hasStatements = true
			if def, ok := item.(*ast.AssignStmt); ok && isDefinition(def) {
				s.addDefinition(o, def)
			} else {
				o.addStatement(item, i == len(c.Items)-1)
			}
		}
	}
	o.addMainCall()
	return o
}

func (s *Session) problem(pos token.Pos, format string, args ...any) cell.Problem {
	place, _ := s.Cells.Locate(pos)
	return cell.Problem{Place: place, Message: fmt.Sprintf(format, args...)}
}

func (s *Session) addImport(o *outline, spec *ast.ImportSpec) {
	path, _ := strconv.Unquote(spec.Path.Value)
	pkg, err := s.Import(path)
	if err != nil {
		o.problems = append(o.problems, s.problem(spec.Path.Pos(), "%v", err))
		return
	}
	name := pkg.Name()
	if spec.Name != nil {
		name = spec.Name.Name
	}
	switch earlier, _ := o.imports[name].(*types.PkgName); {
	case name == "_":
	case name == ".":
		for _, member := range pkg.Scope().Names() {
			if token.IsExported(member) {
				o.imports[member] = pkg.Scope().Lookup(member)
			}
		}
	case earlier != nil && earlier.Imported() != pkg:
		o.problems = append(o.problems, s.problem(spec.Pos(), "%s redeclared in this block", name))
	default:
		o.imports[name] = types.NewPkgName(spec.Pos(), s.pkg, name, pkg)
	}
}

func (o *outline) declare(node ast.Decl, receiver string, names ...string) {
	names = slices.DeleteFunc(names, func(name string) bool { return name == "_" })
	for _, name := range names {
		o.own[name] = true
	}
	o.decls = append(o.decls, &declaration{node: node, cell: o.cell, names: names, receiver: receiver})
}

func (o *outline) temporary(pos token.Pos) *ast.Ident {
	o.temporaries++
	return &ast.Ident{NamePos: pos, Name: fmt.Sprint(mark, o.temporaries)}
}

func (o *outline) addFunc(fn *ast.FuncDecl) {
	switch {
	case fn.Recv != nil && len(fn.Recv.List) > 0:
		var receiver string
		eachIdent(func(id *ast.Ident) {
			if receiver == "" {
				receiver = id.Name
			}
		}, fn.Recv.List[0].Type)
		o.declare(fn, receiver, receiver+"."+fn.Name.Name)
	case fn.Name.Name == "init" && fn.Body != nil:
		// It cannot be named, so it is a literal that is called where it stands.
		call := &ast.CallExpr{Fun: &ast.FuncLit{Type: fn.Type, Body: fn.Body}, Lparen: fn.Name.Pos()}
		o.steps = append(o.steps, &step{stmts: []ast.Stmt{&ast.ExprStmt{X: call}}, isInit: true})
	default:
		o.declare(fn, "", fn.Name.Name)
	}
}

func (o *outline) addDecl(decl *ast.GenDecl) {
	var constants []string
	for _, spec := range decl.Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			if id, ok := spec.Type.(*ast.Ident); ok {
				// The checker follows a bare name to its declaration, which may be in an earlier cell.
				spec.Type = &ast.ParenExpr{Lparen: id.Pos(), X: id, Rparen: id.End() - 1}
			}
			o.declare(&ast.GenDecl{Doc: decl.Doc, TokPos: spec.Pos(), Tok: token.TYPE, Specs: []ast.Spec{spec}}, "", spec.Name.Name)
		case *ast.ValueSpec:
			if decl.Tok == token.VAR {
				o.addVariables(spec)
				continue
			}
			for _, id := range spec.Names {
				constants = append(constants, id.Name)
			}
		}
	}
	if decl.Tok == token.CONST {
		o.declare(decl, "", constants...)
	}
}

func (o *outline) addVariables(spec *ast.ValueSpec) {
	st := &step{specs: []*ast.ValueSpec{spec}, rhs: spec.Values, isVar: true}
	for _, id := range spec.Names {
		st.lhs = append(st.lhs, id)
		o.define(st, id)
	}
	o.steps = append(o.steps, st)
}

func (o *outline) define(st *step, id *ast.Ident) {
	if id.Name != "_" {
		st.defines = append(st.defines, id)
		o.variables[id.Name] = st
		o.own[id.Name] = true
	}
}

// isDefinition reports whether an assignment is a := with only names on its left. The checker reports any other.
func isDefinition(assign *ast.AssignStmt) bool {
	isNoName := func(e ast.Expr) bool {
		_, isName := e.(*ast.Ident)
		return !isName
	}
	return assign.Tok == token.DEFINE && !slices.ContainsFunc(assign.Lhs, isNoName)
}

// addDefinition turns "a, b := x" into "var a, b = x", but assigns to a name that the cell already has.
func (s *Session) addDefinition(o *outline, def *ast.AssignStmt) {
	st := &step{lhs: def.Lhs, rhs: def.Rhs}
	assign := func(lhs, rhs ast.Expr) {
		st.stmts = append(st.stmts, &ast.AssignStmt{Lhs: []ast.Expr{lhs}, TokPos: def.TokPos, Tok: token.ASSIGN, Rhs: []ast.Expr{rhs}})
	}
	pairwise := len(def.Lhs) == len(def.Rhs)
	whole := &ast.ValueSpec{Values: def.Rhs}
	for i, lhs := range def.Lhs {
		id := lhs.(*ast.Ident)
		if o.variables[id.Name] == st {
			o.problems = append(o.problems, s.problem(id.Pos(), "%s repeated on left side of :=", id.Name))
		}
		isNew := o.variables[id.Name] == nil
		switch {
		case pairwise && isNew:
			st.specs = append(st.specs, &ast.ValueSpec{Names: []*ast.Ident{id}, Values: def.Rhs[i : i+1]})
		case pairwise:
			assign(id, def.Rhs[i])
		case isNew:
			whole.Names = append(whole.Names, id)
		default:
			// The values of one call go to one list of variables, so the old name gets its value from a new one.
			temporary := o.temporary(id.Pos())
			whole.Names = append(whole.Names, temporary)
			assign(id, &ast.Ident{NamePos: id.Pos(), Name: temporary.Name})
		}
		if isNew {
			o.define(st, id)
		}
	}
	if !pairwise {
		st.specs = append(st.specs, whole)
	}
	if st.defines == nil {
		o.problems = append(o.problems, s.problem(def.TokPos, "no new variables on left side of :="))
	}
	o.steps = append(o.steps, st)
}

func (o *outline) addStatement(stmt ast.Stmt, isLast bool) {
	e, ok := stmt.(*ast.ExprStmt)
	isShown := isLast && ok
	if isShown {
		o.last = e.X
		if _, isCall := ast.Unparen(e.X).(*ast.CallExpr); !isCall {
			// Go has no statement that is a bare value.
			blank := &ast.Ident{NamePos: e.Pos(), Name: "_"}
			stmt = &ast.AssignStmt{Lhs: []ast.Expr{blank}, Tok: token.ASSIGN, Rhs: []ast.Expr{e.X}}
		}
	}
	o.steps = append(o.steps, &step{stmts: []ast.Stmt{stmt}, isLast: isShown})
}

// addMainCall runs a main function that the cell declares, unless a statement of its own does.
func (o *outline) addMainCall() {
	mentioned := false
	for _, st := range o.steps {
		if st.lhs == nil && !st.isInit {
			eachIdent(func(id *ast.Ident) { mentioned = mentioned || id.Name == "main" }, st.nodes()...)
		}
	}
	isFunc := slices.ContainsFunc(o.decls, func(d *declaration) bool {
		fn, ok := d.node.(*ast.FuncDecl)
		return ok && fn.Recv == nil && fn.Name.Name == "main"
	})
	if isFunc && !mentioned && !o.cell.IsLoaded {
		o.steps = append(o.steps, &step{stmts: []ast.Stmt{&ast.ExprStmt{X: &ast.CallExpr{Fun: ast.NewIdent("main")}}}})
	}
}
