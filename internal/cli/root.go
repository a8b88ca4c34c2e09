// Package cli is the walkbook command line: one file for each command.
package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"
)

// Main runs the command line and returns the process's exit code.
func Main(args []string) int {
	root := &cobra.Command{
		Use:           "walkbook",
		Short:         "A Go notebook for network analysts",
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetArgs(args)
	if err := root.Execute(); err != nil {
		fmt.Fprintln(os.Stderr, "walkbook:", err)
		return 1
	}
	return 0
}
