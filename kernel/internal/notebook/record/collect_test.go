package record

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/stdlib/display"
)

func TestCollector(t *testing.T) {
	text := func(s string) display.Bundle { return display.Bundle{"text/plain": []byte(s)} }
	out := func(s string) kernel.Output { return kernel.Stream{Name: "stdout", Text: s} }
	var c Collector
	cells := []*nbformat.Cell{{}, {}, {}}
	var records []func(kernel.Output)
	for i, outputs := range [][]kernel.Output{
		{out("a"), out("b"), kernel.Stream{Name: "stderr", Text: "c"}, out("d"), kernel.Display{Data: text("old"), ID: "live"}, out("e")},
		{out("gone"), kernel.Clear{}, out("gone too"), kernel.Clear{Wait: true}, out("kept"), kernel.Clear{Wait: true}},
		{kernel.Display{Data: text("new"), ID: "live", Update: true}},
	} {
		records = append(records, c.Begin(cells[i], i+1))
		for _, output := range outputs {
			records[i](output)
		}
	}
	if err := c.End(&kernel.Result{Data: text("value")}, errors.New("failed")); err == nil {
		t.Error("End lost the error")
	}
	records[0](out(" from its goroutine"))
	c.Stop()
	records[2](out("too late"))
	var got strings.Builder
	for _, cell := range cells {
		for _, o := range cell.Outputs {
			fmt.Fprintf(&got, "%s%s%s ", o.Text, o.Data.Bundle()["text/plain"], o.EValue)
		}
		got.WriteString("| ")
	}
	if want := "ab c d new e from its goroutine | kept | value failed | "; got.String() != want {
		t.Errorf("the outputs are %q, want %q", got.String(), want)
	}
}
