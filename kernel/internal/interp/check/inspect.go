package check

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/walkbook/walkbook/kernel/internal/interp/spell"
)

// Inspect describes the name at the cursor, or else the function of the call around it.
// The signature is empty if there is neither.
func (s *Session) Inspect(code string, cursor int) (signature, doc string) {
	s.probe(code[:cursor], code[cursor:], func(p *probe) {
		obj, owner := p.named(p.around(0), p.around(1))
		for i := 0; obj == nil && i < len(p.path); i++ {
			if call, ok := p.around(i).(*ast.CallExpr); ok {
				obj, owner = p.named(callName(call), call.Fun)
			}
		}
		if obj != nil {
			signature, doc = marks.ReplaceAllString(p.signature(obj), ""), strings.TrimSpace(p.doc(obj, owner))
		}
	})
	return signature, doc
}

func callName(call *ast.CallExpr) ast.Node {
	fun := ast.Unparen(call.Fun)
	if index, ok := fun.(*ast.IndexExpr); ok {
		fun = index.X
	}
	if sel, ok := fun.(*ast.SelectorExpr); ok {
		return sel.Sel
	}
	return fun
}

// named returns the object that a node names, and for a field or method the type it was sought in.
func (p *probe) named(n, parent ast.Node) (obj types.Object, owner types.Type) {
	id, ok := n.(*ast.Ident)
	if !ok {
		return nil, nil
	}
	if sel, ok := parent.(*ast.SelectorExpr); ok && sel.Sel == id {
		owner = p.info.TypeOf(sel.X)
	}
	obj = p.info.ObjectOf(id)
	if obj == nil && owner == nil { // a preloaded package that the cell has not used
		if pkg, err := p.session.Import(p.session.packages.Preloaded()[id.Name]); err == nil {
			return types.NewPkgName(id.Pos(), p.session.pkg, id.Name, pkg), nil
		}
	}
	return obj, owner
}

func (p *probe) signature(obj types.Object) string {
	switch obj := obj.(type) {
	case *types.PkgName:
		return fmt.Sprintf("package %s // import %q", obj.Imported().Name(), obj.Imported().Path())
	case *types.Const:
		return types.ObjectString(obj, p.session.qualify) + " = " + obj.Val().String()
	case *types.TypeName:
		return p.typeSignature(obj)
	}
	return types.ObjectString(obj, p.session.qualify)
}

// typeSignature shows a type with the fields and methods that cells can use.
func (p *probe) typeSignature(obj *types.TypeName) string {
	usable := func(member types.Object) bool { return member.Exported() || member.Pkg() == p.session.pkg }
	lines := []string{types.ObjectString(obj, p.session.qualify)}
	if s, ok := obj.Type().Underlying().(*types.Struct); ok && !obj.IsAlias() {
		lines = []string{"type " + p.session.TypeString(obj.Type()) + " struct {"}
		for f := range s.Fields() {
			if usable(f) {
				lines = append(lines, "\t"+f.Name()+" "+p.session.TypeString(f.Type()))
			}
		}
		lines = append(lines, "}")
	}
	for _, sel := range typeutil.IntuitiveMethodSet(obj.Type(), nil) {
		if usable(sel.Obj()) && !types.IsInterface(obj.Type()) {
			lines = append(lines, types.ObjectString(sel.Obj(), p.session.qualify))
		}
	}
	return strings.Join(lines, "\n")
}

var builtinDocs = map[string]string{
	"ctx":   "ctx is the running cell's context, which an interrupt cancels.",
	"input": "input shows a prompt and returns the line that is typed in answer.",
	"must":  "must(f()) gives the value that f returns, or fails the cell with f's error.",
}

func (p *probe) doc(obj types.Object, owner types.Type) string {
	if pkg, ok := obj.(*types.PkgName); ok {
		return p.session.packages.Doc(pkg.Imported().Path(), "")
	}
	switch name := obj.Name(); {
	case obj.Pkg() == nil:
		return ""
	case p.session.builtins[name] == obj:
		return builtinDocs[unmarked(name)]
	case obj.Pkg() == p.session.pkg:
		return p.ownDoc(p.session.topName(obj))
	case isPackageLevel(obj):
		return p.session.packages.Doc(obj.Pkg().Path(), name)
	}
	if fn, ok := obj.(*types.Func); ok && receiverOf(fn) != nil {
		owner = receiverOf(fn)
	}
	if owner == nil || len(spell.Mentioned(owner)) == 0 {
		return ""
	}
	return p.session.packages.Doc(obj.Pkg().Path(), spell.Mentioned(owner)[0].Obj().Name()+"."+obj.Name())
}

// ownDoc returns the comment above one of the user's declarations.
func (p *probe) ownDoc(name string) string {
	for _, d := range slices.Concat(p.outline.decls, p.session.decls) {
		if !slices.Contains(d.names, name) {
			continue
		}
		switch node := d.node.(type) {
		case *ast.FuncDecl:
			return node.Doc.Text()
		case *ast.GenDecl:
			if spec, ok := node.Specs[0].(*ast.TypeSpec); ok {
				return cmp.Or(spec.Doc, node.Doc).Text()
			}
			return node.Doc.Text()
		}
	}
	return ""
}
