package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/walkbook/walkbook/kernel/cli/internal/builder"
)

func buildCommand() *cobra.Command {
	var b builder.Build
	cmd := &cobra.Command{
		Use:   "build --source CLONE --with PACKAGE... -o FILE",
		Short: "Make a Walkbook that has more packages",
		Long: `Make a Walkbook with more packages compiled in, for cells to import. This needs Go and
a clone of Walkbook's source. The program that it writes needs neither.

A PACKAGE is an import path, with @VERSION if you wish, or a folder such as ./geo.
Either may end in /... for all the packages under it. The names that cells cannot use,
such as generic functions, are listed.`,
		Example: `  walkbook build --source ~/walkbook --with ./geo -o mybook
  walkbook build --source ~/walkbook --with ./geo github.com/paulmach/orb@v0.11.1 -o mybook`,
		DisableFlagsInUseLine: true,
		RunE: func(cmd *cobra.Command, more []string) error {
			switch {
			case b.Source == "":
				return usageError(errors.New("build needs --source, the folder of a clone of Walkbook"))
			case len(b.With) == 0:
				return usageError(errors.New("build needs --with, and the packages to add"))
			case b.Output == "":
				return usageError(errors.New("build needs -o, the program to write"))
			}
			b.With = append(b.With, more...)
			b.Stdout, b.Stderr = cmd.OutOrStdout(), cmd.ErrOrStderr()
			ctx, stop := untilSignal(cmd.Context())
			defer stop()
			return b.Run(ctx)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&b.Source, "source", "", "the folder of a `CLONE` of Walkbook")
	flags.StringArrayVar(&b.With, "with", nil, "add each `PACKAGE`: PATH, PATH@VERSION or a folder")
	flags.StringVarP(&b.Output, "output", "o", "", "write the program to `FILE`")
	return cmd
}
