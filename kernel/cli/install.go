package cli

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/walkbook/walkbook/internal/atomicfile"
	"github.com/walkbook/walkbook/kernel/internal/notebook/jupyter"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

func installCommand() *cobra.Command {
	var prefix, python string
	var memory memorySize
	cmd := &cobra.Command{
		Use:   "install",
		Short: "Offer Walkbook's kernel in JupyterLab, VS Code and nbclient",
		Long: `Write the Jupyter kernelspec "walkbook", which starts this program from where it is now.
Run it again if you move the program.`,
		Example: `  walkbook install                           for you
  walkbook install --prefix "$VIRTUAL_ENV"   for one Python environment
  sudo walkbook install --prefix /usr/local  for every user, as JupyterHub needs
  walkbook install --papermill python3       for you, and so that "papermill -p" works`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			dir, err := jupyterData(prefix)
			if err != nil {
				return err
			}
			var flags []string
			if memory > 0 {
				flags = []string{"--memory-limit", memory.String()}
			}
			dir = filepath.Join(dir, "kernels", nbformat.KernelName)
			if err := writeKernelspec(dir, flags); err != nil {
				return fmt.Errorf("writing the kernelspec: %w", err)
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Installed the kernel %q in %s\n", nbformat.KernelDisplayName, dir)
			if err != nil || python == "" {
				return err
			}
			return teachPapermill(cmd, python)
		},
	}
	cmd.Flags().StringVar(&prefix, "prefix", "", "install under `DIR`/share/jupyter (default: your own Jupyter folder)")
	cmd.Flags().StringVar(&python, "papermill", "", "also give the papermill of this `PYTHON` a translator for Go parameters")
	cmd.Flags().Var(&memory, "memory-limit", memoryLimitUsage)
	return cmd
}

// papermillPlugin is a Python module. Run as a program, it installs the copy of itself on its standard input.
//
//go:embed walkbook_papermill.py
var papermillPlugin string

func teachPapermill(cmd *cobra.Command, python string) error {
	// The current folder comes off Python's path, since a file there could pose as papermill.
	install := exec.CommandContext(cmd.Context(), python, "-c", "import sys; del sys.path[0]\n"+papermillPlugin)
	install.Stdin, install.Stdout, install.Stderr = strings.NewReader(papermillPlugin), cmd.OutOrStdout(), cmd.ErrOrStderr()
	if err := install.Run(); err != nil {
		return fmt.Errorf("--papermill needs a Python that has papermill, and whose packages you may write: %s: %w", python, err)
	}
	return nil
}

// jupyterData returns the folder in which Jupyter looks for data, by the rules of jupyter_core.
func jupyterData(prefix string) (string, error) {
	if prefix != "" {
		return filepath.Abs(filepath.Join(prefix, "share", "jupyter"))
	}
	if dir := os.Getenv("JUPYTER_DATA_DIR"); dir != "" {
		return filepath.Abs(dir)
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("%w; give --prefix", err)
	}
	switch runtime.GOOS {
	case "darwin":
		return filepath.Join(home, "Library", "Jupyter"), nil
	case "windows":
		return filepath.Join(os.Getenv("APPDATA"), "jupyter"), nil
	}
	return filepath.Join(cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local", "share")), "jupyter"), nil
}

func writeKernelspec(dir string, flags []string) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	if isTemporary(program) {
		kept := filepath.Join(dir, filepath.Base(program))
		if err := copyProgram(kept, program); err != nil {
			return err
		}
		program = kept
	}
	spec, err := json.MarshalIndent(jupyter.Kernelspec(program, flags...), "", " ")
	if err != nil {
		return err
	}
	if err := atomicfile.Write(filepath.Join(dir, jupyter.LogoFile), []byte(jupyter.Logo)); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, "kernel.json"), append(spec, '\n'))
}

// isTemporary reports whether "go run" built a program, in a folder or cache that Go will later clear.
func isTemporary(program string) bool {
	dir := filepath.Dir(program)
	return strings.Contains(dir, "go-build") || strings.HasSuffix(dir, "-d") && len(filepath.Base(dir)) == 66
}

func copyProgram(to, from string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }()
	_ = os.Remove(to) // a kernel may be running it, and then it cannot be overwritten
	out, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o755)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, in)
	return cmp.Or(err, out.Close())
}
