package child

import (
	"os"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/kernel/internal/interp/host"
	"github.com/walkbook/walkbook/stdlib"
)

// packagesVariable tells a child which of the program's catalogues its kernel has.
const packagesVariable = "WALKBOOK_CHILD_PACKAGES"

// Offering returns the environment variable that gives kernels a catalogue. Nil is the built-in one.
func Offering(packages *stdlib.Catalogue) string {
	if packages == nil {
		return packagesVariable + "="
	}
	return packagesVariable + "=" + (*catalogue.Catalogue)(packages).Key()
}

// withPackages calls serve, which does not return, with the catalogue that the server offers.
// Added packages may be initialised after this one. The call is then made by the generated code
// that adds them, which still comes before main.
func withPackages(serve func(*stdlib.Catalogue)) {
	host.OwnProcess()
	key := os.Getenv(packagesVariable)
	_ = os.Unsetenv(packagesVariable) // it would do no harm to a program that a cell starts
	if key == "" {
		serve(stdlib.BuiltIn())
		return
	}
	catalogue.WhenMade(key, func(c *catalogue.Catalogue) { serve((*stdlib.Catalogue)(c)) })
}
