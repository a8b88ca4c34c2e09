// Package cli is the walkbook command line: one file for each command.
package cli

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/walkbook/walkbook/internal/memory"
	"github.com/walkbook/walkbook/internal/version"
	"github.com/walkbook/walkbook/kernel/internal/interp/host"
	"github.com/walkbook/walkbook/stdlib"
)

// commands returns the tree of commands.
func commands() *cobra.Command {
	root := &cobra.Command{
		Use:   "walkbook",
		Short: "A Go notebook for network analysts",
		Long: `Walkbook is a Go notebook for network analysts, with backtrack-downweighted walks built in.
With no command, it serves the current folder and opens it in your browser.`,
		Example: `  walkbook                                  open the notebook, with examples on offer
  walkbook rank edges.csv                   rank the nodes of a network
  walkbook run study.ipynb -o report.html   run a notebook
  walkbook run top.go edges.csv             run a script
  walkbook repl                             try Go at a prompt`,
		Version:       version.String(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	makeServe(root)
	root.AddCommand(serveCommand(), installCommand(), kernelCommand())
	root.AddCommand(runCommand())
	root.AddCommand(rankCommand())
	root.AddCommand(replCommand())
	root.AddCommand(buildCommand())
	return root
}

// An Option changes the command line that [Main] runs.
type Option func(*settings)

type settings struct{ packages *stdlib.Catalogue }

// Packages gives the kernels of every command a catalogue in place of the built-in one.
// The command [github.com/walkbook/walkbook/stdlib/link] writes one.
func Packages(c *stdlib.Catalogue) Option {
	return func(s *settings) { s.packages = c }
}

// packagesOf returns the catalogue for a running command's kernels, or nil for the built-in one.
func packagesOf(cmd *cobra.Command) *stdlib.Catalogue {
	s, _ := cmd.Context().Value(settings{}).(settings)
	return s.packages
}

// Main runs the command line and returns the process's exit code.
func Main(args []string, opts ...Option) int {
	var s settings
	for _, opt := range opts {
		opt(&s)
	}
	memory.Pace()
	root := commands()
	if len(args) > 0 && !isCommand(root, args[0]) && hasShebang(args[0]) {
		args = append([]string{"run", "--"}, args...)
	}
	root.SetArgs(args)
	started := false
	root.PersistentPreRun = func(cmd *cobra.Command, _ []string) {
		started = true
		if cmd.Name() == "kernel" {
			host.OwnProcess()
		}
	}
	cmd, err := root.ExecuteContextC(context.WithValue(context.Background(), settings{}, s))
	if err != nil && !started {
		err = usageError(fmt.Errorf("%s\nSee \"%s --help\".", strings.TrimSpace(err.Error()), cmd.CommandPath())) //nolint:staticcheck // a whole message
	}
	return report(os.Stderr, err)
}

func isCommand(root *cobra.Command, name string) bool {
	cmd, _, err := root.Find([]string{name})
	return err == nil && cmd != root
}

// hasShebang reports whether file is a script that the system may have started by its "#!" line.
func hasShebang(file string) bool {
	if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(file)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	start, _ := bufio.NewReader(f).Peek(2)
	return string(start) == "#!"
}
