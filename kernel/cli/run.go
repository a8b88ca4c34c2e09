package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/walkbook/walkbook/internal/atomicfile"
	"github.com/walkbook/walkbook/kernel/cli/internal/batch"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/kernel/internal/notebook/render"
)

type runFlags struct {
	outputs, settings []string
	timeout           time.Duration
}

func runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run FILE [flags] [--] [ARG]...",
		Short: "Run a script, a Go program or a notebook",
		Long: `Run a script, a whole Go program or an .ipynb notebook. FILE "-" is standard input.

Results go to standard output, and messages to standard error. A notebook runs in
its own folder, and stops at the first cell that fails. A script's own arguments
start after "--", or at the first word after FILE that is not one of these flags.
Lines of "// %%" divide a script into cells, and "-o FILE.go" writes that form.

Exit codes: 0 success, 1 an error or a panic, 2 a bad command line, 3 code that does
not compile, 124 out of time, 130 interrupted, or the argument of os.Exit.`,
		Example: `  walkbook run london.ipynb -o out.ipynb
  walkbook run london.ipynb --set alpha=0.2 --set theta=0 -o report.html
  walkbook run top.go --timeout 10m edges.csv > top.txt
  echo 'math.Sqrt(2)' | walkbook run -`,
		DisableFlagsInUseLine: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return usageError(errors.New(`run needs a file: see "walkbook run --help"`))
			}
			file, rest := args[0], args[1:]
			if cmd.ArgsLenAtDash() != 0 {
				var err error
				if rest, err = parseAfterFile(cmd.Flags(), file, rest); err != nil {
					return usageError(err)
				}
			}
			if help, _ := cmd.Flags().GetBool("help"); help {
				return cmd.Help()
			}
			return f.run(cmd, file, rest)
		},
	}
	flags := cmd.Flags()
	flags.SetInterspersed(false)
	flags.StringArrayVarP(&f.outputs, "output", "o", nil, "write the cells and their outputs to `OUT`, an .ipynb, .html or (without outputs) .go file, even if one fails")
	flags.StringArrayVar(&f.settings, "set", nil, "override a variable of the notebook's parameters cell, as `NAME=VALUE`")
	flags.DurationVar(&f.timeout, "timeout", 0, "stop after this `time`, such as 90s or 2h")
	return cmd
}

// parseAfterFile parses our flags among the words after FILE, and returns the script's arguments.
func parseAfterFile(flags *pflag.FlagSet, file string, words []string) ([]string, error) {
	if isNotebookName(file) {
		flags.SetInterspersed(true)
		if err := flags.Parse(words); err != nil {
			return nil, err
		}
		if rest := flags.Args(); len(rest) > 0 && flags.ArgsLenAtDash() != 0 {
			return nil, fmt.Errorf(`run takes one file, so what is %q? Put a notebook's arguments after "--"`, rest[0])
		}
		return flags.Args(), nil
	}
	ours := 0
	for ours < len(words) {
		name, _, hasValue := strings.Cut(words[ours], "=")
		if name != "-o" && name != "--output" && name != "--set" && name != "--timeout" {
			break
		}
		if ours++; !hasValue && ours < len(words) {
			ours++
		}
	}
	rest := words[ours:]
	if len(rest) > 0 && rest[0] == "--" {
		rest = rest[1:]
	}
	return rest, flags.Parse(words[:ours])
}

func isNotebookName(file string) bool { return strings.EqualFold(filepath.Ext(file), ".ipynb") }

func (f *runFlags) run(cmd *cobra.Command, file string, args []string) error {
	job, err := f.prepare(cmd, file)
	if err != nil {
		return usageError(err)
	}
	job.Packages = packagesOf(cmd)
	job.Args = append([]string{file}, args...)
	ctx, stop := untilSignal(cmd.Context())
	defer stop()
	if f.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, f.timeout,
			&exitError{exitTimeout, fmt.Errorf("stopped at the time limit of %v", f.timeout)})
		defer cancel()
	}
	folder, err := os.Getwd()
	if err != nil {
		return err
	}
	err = job.Run(ctx)
	if errors.Is(err, batch.ErrParameter) {
		return usageError(err)
	}
	err = cellExit(ctx, cmd.ErrOrStderr(), err)
	for _, output := range f.outputs {
		err = errors.Join(err, save(job.Notebook, output, folder))
	}
	return err
}

// prepare reads the file, checks all that can be checked before a long run, and enters a notebook's folder.
func (f *runFlags) prepare(cmd *cobra.Command, file string) (*batch.Job, error) {
	if f.timeout < 0 {
		return nil, errors.New("--timeout must not be negative")
	}
	for i, output := range f.outputs {
		var err error
		if f.outputs[i], err = writable(output); err != nil {
			return nil, fmt.Errorf("cannot write %s: %w", output, err)
		}
	}
	job := &batch.Job{Settings: f.settings, Record: len(f.outputs) > 0, Stdout: cmd.OutOrStdout(), Stderr: cmd.ErrOrStderr()}
	var data []byte
	var err error
	if file == "-" {
		file = "stdin"
		data, err = io.ReadAll(cmd.InOrStdin())
	} else {
		job.Stdin = cmd.InOrStdin()
		data, err = os.ReadFile(file)
	}
	if err != nil {
		return nil, err
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if !isNotebookName(file) && (!json.Valid(nbformat.StrictJSON(data)) || !bytes.Contains(data, []byte(`"nbformat":`))) {
		if !bytes.Contains(data, []byte("\n")) { // with only carriage returns, a first comment would swallow the script
			data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
		}
		job.Script, job.Notebook = file, nbformat.ParseText(string(data))
		if job.Notebook == nil && len(f.settings) > 0 {
			return nil, fmt.Errorf("--set is for notebooks: give %s arguments, and read them with os.Args or package flag", file)
		} else if job.Notebook == nil {
			job.Notebook = nbformat.New(&nbformat.Cell{Type: nbformat.Code, Source: string(data)})
		}
		return job, nil
	}
	if job.Notebook, err = nbformat.Parse(data); err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	spec, _ := job.Notebook.Metadata["kernelspec"].(map[string]any)
	if language, _ := spec["language"].(string); language != "" && !strings.EqualFold(language, "go") {
		return nil, fmt.Errorf("%s is a %s notebook, and Walkbook runs Go", file, language)
	}
	return job, os.Chdir(filepath.Dir(file))
}

// writable returns the absolute path of an output file, if it has a known format and can be made.
func writable(output string) (string, error) {
	if !slices.Contains([]string{".ipynb", ".html", ".go"}, strings.ToLower(filepath.Ext(output))) {
		return "", errors.New(`-o takes an .ipynb, .html or .go file (a script's own -o goes after "--")`)
	}
	path, err := filepath.Abs(output)
	if err != nil {
		return "", err
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return "", errors.New("it is a folder")
	}
	probe, err := os.CreateTemp(filepath.Dir(path), ".walkbook")
	if errors.Is(err, os.ErrNotExist) {
		return "", fmt.Errorf("there is no folder %s", filepath.Dir(output))
	} else if err != nil {
		return "", errors.Unwrap(err)
	}
	return path, errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// save writes a notebook, its text, or its report with the pictures that it names in folder.
func save(nb *nbformat.Notebook, path, folder string) (err error) {
	var data []byte
	switch strings.ToLower(filepath.Ext(path)) {
	case ".ipynb":
		data, err = nb.Marshal()
	case ".go":
		data, err = nb.Text()
	default:
		var page bytes.Buffer
		err = render.Report(&page, nb, os.DirFS(folder))
		data = page.Bytes()
	}
	if err == nil {
		err = atomicfile.Write(path, data)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}
