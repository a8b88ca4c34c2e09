package kernel

import (
	"cmp"

	"github.com/walkbook/walkbook/internal/catalogue"
	"github.com/walkbook/walkbook/stdlib"
)

// catalogueOf returns what is behind the option Packages.
func catalogueOf(packages *stdlib.Catalogue) *catalogue.Catalogue {
	return (*catalogue.Catalogue)(cmp.Or(packages, stdlib.BuiltIn()))
}
