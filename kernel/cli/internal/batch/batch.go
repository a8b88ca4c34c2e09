// Package batch runs a notebook or a script from top to bottom, with no one watching.
package batch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/cli/internal/console"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/kernel/internal/notebook/record"
	"github.com/walkbook/walkbook/stdlib"
)

// grace is how long an interrupted cell is waited for. One inside a long compiled call cannot stop.
const grace = 2 * time.Second

// A Job is one run of a notebook, in a kernel of its own.
type Job struct {
	Notebook *nbformat.Notebook
	Script   string   // if the notebook was read from a script, its file name
	Settings []string // NAME=VALUE, to override the cell tagged "parameters"
	Record   bool     // store the outputs in the notebook, besides printing them

	Packages       *stdlib.Catalogue
	Args           []string
	Stdin          io.Reader
	Stdout, Stderr io.Writer

	kernel    *kernel.Kernel
	printer   *console.Printer
	collector record.Collector
	count     int
}

// Run executes the code cells in order, and returns the error of the first that fails.
// It honours Jupyter's cell tags "skip-execution" and "raises-exception".
func (j *Job) Run(ctx context.Context) error {
	params, err := findParameters(j.Notebook, j.Settings)
	if err != nil {
		return err
	}
	for _, cell := range j.Notebook.Cells {
		cell.Outputs, cell.ExecutionCount = nil, nil
	}
	j.kernel, err = kernel.New(kernel.Options{Stdin: j.Stdin, Stderr: j.Stderr, Args: j.Args, Packages: j.Packages})
	if err != nil {
		return err
	}
	j.printer = console.NewPrinter(j.Stdout, j.Stderr)
	defer j.collector.Stop()
	for i := 0; i < len(j.Notebook.Cells); i++ {
		cell := j.Notebook.Cells[i]
		err := j.runCell(ctx, cell)
		if cells := j.cellsJoinedIn(cell, err); cells != nil {
			j.Notebook.Cells, j.count, i = cells, 0, -1 // nothing has run
			continue
		}
		if err != nil {
			return err
		}
		if params != nil && cell == params.cell {
			injected, err := params.inject(ctx, j.kernel, j.Stderr)
			if err != nil {
				return err
			}
			j.Notebook.Cells = slices.Insert(j.Notebook.Cells, i+1, injected)
		}
	}
	return j.kernel.Close()
}

// cellsJoinedIn returns the cells that a whole script turns out to be, given how it has failed, or nil.
func (j *Job) cellsJoinedIn(cell *nbformat.Cell, err error) []*nbformat.Cell {
	if j.Script == "" || len(j.Notebook.Cells) > 1 || cell.Line > 0 {
		return nil
	}
	return joinedCells(cell.Source, err)
}

func (j *Job) runCell(ctx context.Context, cell *nbformat.Cell) error {
	if cell.Type != nbformat.Code || strings.TrimSpace(cell.Source) == "" || cell.HasTag("skip-execution") {
		return nil
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	j.count++
	store := func(kernel.Output) {}
	if j.Record {
		store = j.collector.Begin(cell, j.count)
	}
	result, err := j.execute(ctx, cell, store)
	if j.Record {
		_ = j.collector.End(result, err)
	}
	if printErr := j.printer.End(result); err == nil {
		return printErr
	}
	failure, ok := errors.AsType[*kernel.Error](err)
	switch {
	case ok && cell.HasTag("raises-exception") && ctx.Err() == nil:
		_, _ = fmt.Fprintln(j.Stderr, strings.TrimRight(err.Error(), "\n"))
		return nil
	case ok && cell.HasTag(injectedTag) && len(j.Settings) > 0:
		return parameterError("%s", err)
	case ok && j.Script == "" && failure.Kind == kernel.Exit:
		_, _ = fmt.Fprintf(j.Stderr, "walkbook: In[%d] ended the run with exit code %d\n", j.count, failure.Code)
	}
	return err
}

// execute is Execute, except that it gives up on a cell that outlasts an interrupt.
func (j *Job) execute(ctx context.Context, cell *nbformat.Cell, store func(kernel.Output)) (*kernel.Result, error) {
	name := fmt.Sprintf("In[%d]", j.count)
	if j.Script != "" && (cell.Line > 0 || !cell.HasTag(injectedTag)) {
		name = j.Script
	}
	source := strings.Repeat("\n", max(cell.Line-1, 0)) + cell.Source // so that errors have the script's line numbers
	var result *kernel.Result
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = j.kernel.Execute(ctx, source, kernel.Named(name), kernel.OnOutput(func(output kernel.Output) {
			if shown, _ := output.(kernel.Display); !shown.Data.Transient() {
				store(output)
			}
			j.printer.Output(output)
		}))
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return result, err
	case <-time.After(grace):
		return nil, errors.New("the cell was interrupted inside a compiled call, and did not stop")
	}
}
