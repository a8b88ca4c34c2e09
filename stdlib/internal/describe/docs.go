package describe

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"strings"
)

// docs maps "Name", "Type.Member" or, for the package, "" to a doc comment.
type docs map[string]string

// DocData returns the doc comments in a package's files, as gzipped JSON.
func (p *Package) DocData() ([]byte, error) {
	d := docs{}
	for _, name := range p.files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		if text := strings.TrimSpace(file.Doc.Text()); len(text) > len(d[""]) {
			d[""] = text
		}
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				owner := ""
				if decl.Recv != nil {
					owner = baseName(decl.Recv.List[0].Type).Name + "."
				}
				d.add(owner, decl.Name, decl.Doc)
			case *ast.GenDecl:
				d.addSpecs(decl)
			}
		}
	}
	var data bytes.Buffer
	zip := gzip.NewWriter(&data)
	if err := json.NewEncoder(zip).Encode(d); err != nil {
		return nil, err
	}
	err := zip.Close()
	return data.Bytes(), err
}

func (d docs) addSpecs(decl *ast.GenDecl) {
	for _, spec := range decl.Specs {
		switch spec := spec.(type) {
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				d.add("", name, spec.Doc, spec.Comment, decl.Doc)
			}
		case *ast.TypeSpec:
			d.add("", spec.Name, spec.Doc, decl.Doc, spec.Comment)
			var members []*ast.Field
			switch t := spec.Type.(type) {
			case *ast.StructType:
				members = t.Fields.List
			case *ast.InterfaceType:
				members = t.Methods.List
			}
			for _, member := range members {
				names := member.Names
				if names == nil {
					names = []*ast.Ident{baseName(member.Type)}
				}
				for _, name := range names {
					d.add(spec.Name.Name+".", name, member.Doc, member.Comment)
				}
			}
		}
	}
}

// add records the first of the comments that is not empty, if the name is exported.
func (d docs) add(owner string, name *ast.Ident, comments ...*ast.CommentGroup) {
	for _, comment := range comments {
		if text := strings.TrimSpace(comment.Text()); text != "" && name.IsExported() {
			d[owner+name.Name] = text
			return
		}
	}
}

// baseName returns the T of *T, T[K] or p.T.
func baseName(t ast.Expr) *ast.Ident {
	switch t := t.(type) {
	case *ast.Ident:
		return t
	case *ast.SelectorExpr:
		return t.Sel
	case *ast.StarExpr:
		return baseName(t.X)
	case *ast.IndexExpr:
		return baseName(t.X)
	case *ast.IndexListExpr:
		return baseName(t.X)
	}
	return ast.NewIdent("_")
}
