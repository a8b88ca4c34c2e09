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
// The zero value is ready. Only Output may be called from other goroutines.
//
//	c.Begin(cell, n)
//	c.End(k.Execute(ctx, cell.Source, kernel.OnOutput(c.Output)))
type Collector struct {
	mu       sync.Mutex
	cell     *nbformat.Cell
	shownIn  map[string][]*nbformat.Cell // by display ID
	stream   strings.Builder             // the text of the cell's last output, if that is a stream
	clearDue bool
}

// Begin empties a cell's outputs, numbers it, and sends it all output until the next Begin.
func (c *Collector) Begin(cell *nbformat.Cell, count int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	cell.Outputs, cell.ExecutionCount = nil, &count
	c.cell, c.clearDue = cell, false
}

// Output records one output. Text joins the stream before it, if that has the same name.
func (c *Collector) Output(output kernel.Output) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.cell == nil {
		return
	}
	switch o := output.(type) {
	case kernel.Stream:
		c.print(o)
	case kernel.Display:
		c.display(o)
	case kernel.Clear:
		if c.clearDue = o.Wait; !o.Wait {
			c.cell.Outputs = nil
		}
	}
}

// End records what Execute returned, and passes on its error.
func (c *Collector) End(result *kernel.Result, err error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if result != nil && result.Data != nil {
		c.add(nbformat.Output{Type: nbformat.ExecuteResult, Data: nbformat.Encode(result.Data), ExecutionCount: c.cell.ExecutionCount})
	}
	if err != nil {
		c.add(ErrorOutput(err))
	}
	return err
}

// Stop drops all output until the next Begin. Call it before reading or saving the cells,
// since a cell's goroutines may still be printing.
func (c *Collector) Stop() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.cell = nil
}

func (c *Collector) add(o nbformat.Output) {
	if c.clearDue {
		c.cell.Outputs, c.clearDue = nil, false
	}
	c.cell.Outputs = append(c.cell.Outputs, o)
}

func (c *Collector) print(s kernel.Stream) {
	if s.Text == "" {
		return
	}
	if n := len(c.cell.Outputs); c.clearDue || n == 0 || c.cell.Outputs[n-1].Name != s.Name {
		c.add(nbformat.Output{Type: nbformat.Stream, Name: s.Name})
		c.stream.Reset()
	}
	c.stream.WriteString(s.Text)
	c.cell.Outputs[len(c.cell.Outputs)-1].Text = c.stream.String()
}

func (c *Collector) display(d kernel.Display) {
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
	c.add(nbformat.Output{Type: nbformat.DisplayData, Data: data, DisplayID: d.ID})
	if d.ID != "" {
		if c.shownIn == nil {
			c.shownIn = map[string][]*nbformat.Cell{}
		}
		c.shownIn[d.ID] = append(c.shownIn[d.ID], c.cell)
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
