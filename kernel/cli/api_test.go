package cli

import (
	"flag"
	"fmt"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/walkbook/walkbook/internal/testenv"
)

var update = flag.Bool("update", false, "add new commands and flags to docs/api.txt")

func TestAPI(t *testing.T) {
	testenv.KeepsPromises(t, "command ", commandAPI(commands()), *update)
}

func commandAPI(cmd *cobra.Command) []string {
	cmd.InitDefaultVersionFlag()
	name := "command " + cmd.CommandPath()
	lines := []string{name}
	for _, alias := range cmd.Aliases {
		lines = append(lines, name+", alias "+alias)
	}
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		if f.Hidden {
			return
		}
		lines = append(lines, fmt.Sprintf("%s, flag --%s %s", name, f.Name, f.Value.Type()))
		if f.Shorthand != "" {
			lines = append(lines, fmt.Sprintf("%s, flag -%s for --%s", name, f.Shorthand, f.Name))
		}
	})
	for _, sub := range cmd.Commands() {
		if !sub.Hidden {
			lines = append(lines, commandAPI(sub)...)
		}
	}
	return lines
}
