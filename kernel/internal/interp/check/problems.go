package check

import (
	"fmt"
	"go/ast"
	"go/types"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
	"github.com/walkbook/walkbook/kernel/internal/interp/spell"
)

// nameInMessage takes all that is not ASCII for a letter. Unicode's classes would add a millisecond to every start.
const nameInMessage = `([\w[:^ascii:]]+)`

var (
	marks         = regexp.MustCompile(mark + `\d*`)
	undefinedName = regexp.MustCompile(`^undefined: ` + nameInMessage + `$`)
	missingMethod = regexp.MustCompile(`has no field or method ` + nameInMessage + `|missing method ` + nameInMessage)
)

// The numbers by which go/types tells its errors apart. They are fixed, but not exported.
const (
	unusedImport   = 8
	initCycle      = 9
	duplicateDecl  = 10
	unusedExpr     = 100
	unusedVariable = 101
)

// codeOf is surer than the message, which may quote any text of the user's.
func codeOf(e types.Error) int64 { return reflect.ValueOf(e).FieldByName("go116code").Int() }

// tolerates reports whether an error of Go's is none in a cell.
func (a *attempt) tolerates(e types.Error) bool {
	isNote := strings.HasPrefix(e.Msg, "\t") // it only adds to the error before it
	if isNote || e.Pos >= respeltBase {      // a variable that cannot be carried is stranded, and no error
		return true
	}
	switch codeOf(e) {
	case unusedImport, unusedVariable:
		return true
	case duplicateDecl:
		// An earlier declaration keeps its own imports, whatever their names mean now.
		return strings.Contains(e.Msg, " already declared through import of ")
	case initCycle:
		return a.outline.hasStatements // its variables are then set in order
	case unusedExpr:
		return a.outline.last != nil && e.Pos == a.outline.last.Pos()
	}
	return false
}

// typeProblems returns the errors that are the cell's own, in order.
func (a *attempt) typeProblems() []cell.Problem {
	if a.oversized != nil {
		return a.oversized
	}
	var problems []cell.Problem
	for i, e := range a.errors {
		p := a.session.problem(e.Pos, "%s", a.message(e))
		if i < maxHints {
			p.Hint = a.hint(e, p.Place)
		}
		problems = append(problems, p)
	}
	for id, obj := range a.info.Uses {
		if isPackageLevel(obj) && obj.Pkg() != a.session.pkg && !isLibrary(obj.Pkg()) {
			if why := a.session.packages.Refused(obj.Pkg().Path(), obj.Name()); why != "" {
				problems = append(problems, a.session.problem(id.Pos(), "%s.%s is not available in cells: %s", obj.Pkg().Name(), obj.Name(), why))
			}
		}
	}
	for _, d := range a.outline.decls {
		if fn, ok := d.node.(*ast.FuncDecl); ok && fn.Body == nil && len(a.errors) == 0 {
			problems = append(problems, a.session.problem(fn.Name.Pos(), "missing function body"))
		}
	}
	slices.SortStableFunc(problems, func(p, q cell.Problem) int { return p.Offset - q.Offset })
	return slices.Compact(problems)
}

// message words an error as the compiler does, and adds what a notebook's history has to do with it.
func (a *attempt) message(e types.Error) string {
	// The last expression is checked as an assignment to _, which the user did not write.
	text := strings.TrimSuffix(marks.ReplaceAllString(e.Msg, ""), " in assignment to _ identifier")
	if m := undefinedName.FindStringSubmatch(text); m != nil {
		if why := a.whyOutdated(m[1]); why != "" {
			return why
		}
		return text + a.importHint(m[1])
	}
	if m := missingMethod.FindStringSubmatch(text); m != nil {
		for _, d := range a.session.decls {
			if name := d.receiver + "." + m[1] + m[2]; slices.Contains(d.names, name) && a.whyOutdated(name) != "" {
				return text + "; " + a.whyOutdated(name)
			}
		}
	}
	return text + a.earlierTypeHint(e)
}

func (a *attempt) whyOutdated(name string) string {
	d := a.session.declarationOf(name)
	if d == nil || a.outline.own[name] {
		return ""
	}
	why := a.revision.failed[d]
	if why == "" {
		why = d.outdated
	}
	if why == "" {
		return ""
	}
	return outdatedMessage(name, d, why)
}

func outdatedMessage(name string, d *declaration, why string) string {
	return fmt.Sprintf("%s is out of date: after a redefinition it no longer compiles (%s); mend it in %s and run that again",
		name, why, d.cell.Name)
}

func (a *attempt) importHint(name string) string {
	for _, p := range a.session.packages.Paths() {
		if a.session.packageName(p) == name && !a.outline.own[name] {
			if _, err := a.session.Import(p); err != nil {
				return fmt.Sprintf(" (%v)", err)
			}
			if a.session.packages.Preloaded()[name] == "" {
				return fmt.Sprintf(" (add import %q)", p)
			}
		}
	}
	return ""
}

// earlierTypeHint explains an error about a variable whose type has since been redefined.
func (a *attempt) earlierTypeHint(e types.Error) string {
	words := strings.FieldsFunc(e.Msg, func(r rune) bool { return !cell.IsNameRune(r) })
	for _, word := range words {
		if v, ok := a.session.pkg.Scope().Lookup(word).(*types.Var); ok {
			for _, named := range spell.Mentioned(v.Type()) {
				if name := a.session.topName(named.Obj()); name != "" && a.session.pkg.Scope().Lookup(name) != named.Obj() {
					return fmt.Sprintf("; %s was made with an earlier definition of %s, so run the cell that made it again", word, name)
				}
			}
		}
	}
	return ""
}
