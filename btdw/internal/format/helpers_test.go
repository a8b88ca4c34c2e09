package format

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

var yes, no = new(true), new(false)

func file(name, content string) input.File {
	return input.File{Reader: bytes.NewReader([]byte(content)), Name: name, Size: int64(len(content))}
}

// drawn shows a network as "a|b|c: a-b b>c=2", with its edges in the order of the file.
func drawn(net *network.Network) string {
	var b strings.Builder
	b.WriteString(strings.Join(net.Names.Strings(), "|") + ":")
	arrow := map[bool]string{false: "-", true: ">"}[net.Directed]
	for k := range net.From {
		b.WriteString(" " + net.Names.At(int(net.From[k])) + arrow + net.Names.At(int(net.To[k])))
		if net.Weights != nil {
			fmt.Fprintf(&b, "=%v", net.Weights[k])
		}
	}
	return b.String()
}

// listed shows columns as `name=["a" "b"] size=[1 2]`.
func listed(columns []Column) string {
	var parts []string
	for _, c := range columns {
		if c.Numbers != nil {
			parts = append(parts, fmt.Sprintf("%s=%v", c.Name, c.Numbers))
		} else {
			parts = append(parts, fmt.Sprintf("%s=%q", c.Name, c.Text))
		}
	}
	return strings.Join(parts, " ")
}

// A readCase is a file, and either what it holds or a part of the error that it gives.
type readCase struct {
	name, file, text string
	opts             Options
	want             string // as drawn or listed shows it
	attrs, note, err string
}

func (c readCase) check(t *testing.T, got string, notes []string, err error) {
	t.Helper()
	switch all := strings.Join(notes, "\n"); {
	case c.err != "" && err == nil:
		t.Errorf("got %s\n%s\nwant an error with %q", got, all, c.err)
	case err != nil && (c.err == "" || !strings.Contains(err.Error(), c.err)):
		t.Errorf("got the error %q, want %s", err, cmp.Or(c.err, c.want))
	case got != c.want:
		t.Errorf("got  %s\nwant %s\n%s", got, c.want, all)
	case !strings.Contains(all, c.note):
		t.Errorf("no note has %q:\n%s", c.note, all)
	}
}

func checkNetworks(t *testing.T, cases []readCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			net, err := Read(context.Background(), file(c.file, c.text), c.opts)
			if err != nil {
				c.check(t, "", nil, err)
				return
			}
			c.check(t, drawn(net), net.Notes, nil)
			if got := listed(net.Attributes); c.attrs != "" && got != c.attrs {
				t.Errorf("got the attributes %s\nwant %s", got, c.attrs)
			}
		})
	}
}

func checkTables(t *testing.T, cases []readCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			table, err := ReadTable(context.Background(), file(c.file, c.text), c.opts)
			if err != nil {
				c.check(t, "", nil, err)
				return
			}
			c.check(t, listed(table.Columns), table.Notes, nil)
		})
	}
}
