package check

import (
	"go/types"
	"reflect"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/kernel/internal/interp/vm"
	"github.com/walkbook/walkbook/stdlib"
)

// NewSession is New with the built-in packages.
func NewSession(machine *vm.Machine, allow func(path string) bool) *Session {
	return New(machine, (*catalogue.Catalogue)(stdlib.BuiltIn()), allow)
}

// NewAdopter is Session.NewAdopter with the built-in packages.
func NewAdopter(adopted func(types.Type, reflect.Type)) *Adopter {
	return (&Session{packages: (*catalogue.Catalogue)(stdlib.BuiltIn())}).NewAdopter(adopted)
}
