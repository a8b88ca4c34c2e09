package check

// A compiled function's code cannot be read. This file guesses what one does from its name and signature.

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// changedByLibrary returns the expressions through which a call to a compiled function may store.
func (t *tracer) changedByLibrary(call *ast.CallExpr, fn *types.Func) []ast.Expr {
	if fn.Pkg() == nil || isUnchanging(fn.Pkg()) {
		return nil
	}
	signature := fn.Signature()
	parameters := map[holder]bool{
		receiverHolder:     signature.Recv() != nil && changesReceiver(fn),
		parameterHolder(0): signature.Recv() == nil && changesFirstArgument(fn),
	}
	for i := range signature.Params().Len() {
		if signature.Params().At(i).Name() == "dst" {
			parameters[parameterHolder(i)] = true
		}
	}
	changed := t.passedTo(call, parameters)
	// An address is taken to let json.Unmarshal or fmt.Sscan fill a variable. gonum takes one to read a matrix too.
	fills := hasPrefix(fn.Name(), "Unmarshal", "Decode", "Scan", "Sscan", "Fscan", "Read", "Add", "Store", "Swap") && fn.Pkg().Name() != "mat"
	for _, argument := range call.Args {
		if address, ok := ast.Unparen(argument).(*ast.UnaryExpr); ok && address.Op == token.AND && fills {
			changed = append(changed, argument)
		}
	}
	return changed
}

// passesOn reports whether a function's result shares memory with its arguments.
func passesOn(callee types.Object) bool {
	switch callee := callee.(type) {
	case *types.Builtin:
		return callee.Name() == "append"
	case *types.Func:
		return callee.FullName() == "sort.Reverse"
	}
	return false
}

// isUnchanging reports whether no call into a package changes a value that a later cell computes with.
func isUnchanging(pkg *types.Package) bool {
	return slices.Contains([]string{"btdw", "display", "context", "regexp", "sync"}, pkg.Name())
}

// changesReceiver takes a method to change its receiver if it gives nothing back, gives the receiver back, or is named so.
func changesReceiver(method *types.Func) bool {
	receiver, results := method.Signature().Recv().Type(), method.Signature().Results()
	if !isReference(receiver) {
		return false
	}
	_, isPointer := receiver.(*types.Pointer)
	return results.Len() == 0 || isPointer && types.Identical(results.At(0).Type(), receiver) || method.Pkg().Name() == "rand" ||
		hasPrefix(method.Name(), "Add", "Factorize", "Inverse", "Next", "Pop", "Push", "Rand", "Read", "Remove", "Scan", "Set", "Write") ||
		method.Name() == "Solve" || method.Name() == "SolveVec"
}

func changesFirstArgument(fn *types.Func) bool {
	switch name := fn.Name(); fn.Pkg().Name() {
	case "sort":
		return !hasPrefix(name, "Search", "Find", "Reverse") && !strings.HasSuffix(name, "Sorted")
	case "slices":
		return hasPrefix(name, "Sort", "Reverse", "Compact", "Delete", "Insert", "Replace") && !hasPrefix(name, "Sorted")
	case "maps":
		return hasPrefix(name, "Delete", "Insert")
	case "floats":
		return name == "Reverse"
	case "fmt":
		return hasPrefix(name, "Fprint", "Fscan")
	case "heap":
		return true
	}
	return false
}

// isUnrepeatable reports whether obj is a library function that may give another result for the same arguments.
func (p *Plan) isUnrepeatable(obj types.Object) bool {
	if obj != nil && obj == p.session.builtins["input"] {
		return true
	}
	fn, ok := obj.(*types.Func)
	if !ok || fn.Pkg() == nil || fn.Pkg() == p.session.pkg || fn.Signature().Recv() != nil {
		return false
	}
	switch path := fn.Pkg().Path(); {
	case path == "time":
		return hasPrefix(fn.Name(), "Now", "Since", "Until")
	case fn.Pkg().Name() == "rand":
		return !hasPrefix(fn.Name(), "New") // a generator with a seed repeats itself
	case fn.Pkg().Name() == "display":
		return fn.Signature().Results().Len() > 0 // each control or live output is a new one
	case hasPrefix(path+"/", "os/", "net/", "database/", "io/ioutil/", "io/fs/", "path/filepath/"):
		return true
	}
	return hasPrefix(fn.Name(), "Load", "Read", "Open", "Scan")
}

func hasPrefix(s string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(s, prefix) })
}
