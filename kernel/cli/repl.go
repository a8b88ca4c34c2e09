package cli

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/cli/internal/console"
)

func replCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "repl",
		Short: "Run Go at a prompt in the terminal",
		Long: `Run Go at a prompt in the terminal. Each entry is a cell, and may span lines.

Tab completes a name, Up recalls earlier entries, and Ctrl-R searches them. "?name"
explains a name, and "?" lists the variables. Ctrl-C stops a cell or drops an entry.
"help" lists the keys, and "exit" or Ctrl-D leaves.
The history is kept in walkbook/history in your configuration folder, or in the file
that WALKBOOK_HISTORY names.`,
		Example: `  walkbook repl
  >>> g := must(btdw.Load("edges.csv"))
  >>> g.Walks(0.5).Katz(ctx, 0.2)`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			k, err := kernel.New(kernel.Options{Args: []string{"walkbook"}, Packages: packagesOf(cmd)})
			if err != nil {
				return err
			}
			defer func() { _ = k.Close() }()
			err = console.NewREPL(k, cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr(), historyFile()).Run(cmd.Context())
			if errors.Is(err, console.ErrCellFailed) {
				return &exitError{code: exitFailure}
			}
			return cellExit(cmd.Context(), cmd.ErrOrStderr(), err)
		},
	}
}

func historyFile() string {
	if file, ok := os.LookupEnv("WALKBOOK_HISTORY"); ok {
		return file
	}
	dir, err := os.UserConfigDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "walkbook", "history")
}
