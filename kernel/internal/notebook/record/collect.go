// Package record turns what a kernel gives into the outputs of a notebook.
package record

import (
	"errors"
	"strings"
	"sync"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

// A Collector writes a kernel's outputs into the cells of a notebook, as a notebook page would.
// Use one for a whole run, because a cell may update what an earlier cell displayed.
// The zero value is ready. Only outputs may come from other goroutines.
//
//	output := c.Begin(cell, n)
//	c.End(k.Execute(ctx, cell.Source, kernel.OnOutput(output)))
type Collector struct {
	mu      sync.Mutex
	latest  *area                       // nil when stopped
	shownIn map[string][]*nbformat.Cell // by display ID
}

// An area is the outputs of one cell.
type area struct {
	cell     *nbformat.Cell
	stream   strings.Builder // the text of the last output, if that is a stream
	clearDue bool
}

// Begin empties a cell's outputs and numbers it. It returns the function that records that cell's outputs,
// which its goroutines may call while later cells run.
func (c *Collector) Begin(cell *nbformat.Cell, count int) func(kernel.Output) {
	c.mu.Lock()
	defer c.mu.Unlock()
	cell.Outputs, cell.ExecutionCount = nil, &count
	a := &area{cell: cell}
	c.latest = a
	return func(output kernel.Output) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.record(a, output)
	}
}

func (c *Collector) record(a *area, output kernel.Output) {
	if c.latest == nil {
		return
	}
	switch o := output.(type) {
	case kernel.Stream:
		a.print(o)
	case kernel.Display:
		c.display(a, o)
	case kernel.Clear:
		if a.clearDue = o.Wait; !o.Wait {
			a.cell.Outputs = nil
		}
	}
}

// End records what Execute returned, and passes on its error.
func (c *Collector) End(result *kernel.Result, err error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	a := c.latest
	if result != nil && result.Data != nil {
		a.add(nbformat.Output{Type: nbformat.ExecuteResult, Data: nbformat.Encode(result.Data), ExecutionCount: a.cell.ExecutionCount})
	}
	if err != nil {
		a.add(ErrorOutput(err))
	}
	return err
}

// Stop drops all output until the next Begin. Call it before reading or saving the cells,
// since a cell's goroutines may still be printing.
func (c *Collector) Stop() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.latest = nil
}

func (a *area) add(o nbformat.Output) {
	if a.clearDue {
		a.cell.Outputs, a.clearDue = nil, false
	}
	a.cell.Outputs = append(a.cell.Outputs, o)
}

// print joins text to the stream before it, if that has the same name.
func (a *area) print(s kernel.Stream) {
	if s.Text == "" {
		return
	}
	if n := len(a.cell.Outputs); a.clearDue || n == 0 || a.cell.Outputs[n-1].Name != s.Name {
		a.add(nbformat.Output{Type: nbformat.Stream, Name: s.Name})
		a.stream.Reset()
	}
	a.stream.WriteString(s.Text)
	a.cell.Outputs[len(a.cell.Outputs)-1].Text = a.stream.String()
}

func (c *Collector) display(a *area, d kernel.Display) {
	data := nbformat.Encode(d.Data)
	for _, cell := range c.shownIn[d.ID] {
		for i := range cell.Outputs {
			if cell.Outputs[i].DisplayID == d.ID {
				cell.Outputs[i].Data = data
			}
		}
	}
	if d.Update {
		return
	}
	a.add(nbformat.Output{Type: nbformat.DisplayData, Data: data, DisplayID: d.ID})
	if d.ID != "" {
		if c.shownIn == nil {
			c.shownIn = map[string][]*nbformat.Cell{}
		}
		c.shownIn[d.ID] = append(c.shownIn[d.ID], a.cell)
	}
}

// ErrorOutput describes an error from the kernel's Execute.
func ErrorOutput(err error) nbformat.Output {
	o := nbformat.Output{Type: nbformat.Error, EName: string(kernel.Failure), EValue: err.Error()}
	if failure, ok := errors.AsType[*kernel.Error](err); ok {
		o.EName, o.EValue = string(failure.Kind), failure.Message
	}
	o.Traceback = strings.Split(strings.TrimRight(err.Error(), "\n"), "\n")
	return o
}
