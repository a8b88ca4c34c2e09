package btdw

import (
	"io"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/format"
	"github.com/walkbook/walkbook/btdw/internal/input"
)

// contacts are the rows of a file or table of time-stamped edges, in its order, loops and repeats included.
type contacts struct {
	names    labelSet
	from, to []int32
	weights  []float64 // nil unless weights were asked for
	directed bool
	times    []string // as written; the dates of a workbook or a Parquet file as 2024-03-01 or 2024-03-01 10:00:00
	timeName string   // as in: column "day"
	notes    []string
	attrs    *Table // of the nodes, or nil
}

func loadContacts(path string, opts []Option) (*contacts, error) {
	return load(path, withTimes(opts), parseContacts)
}

func readContacts(r io.Reader, opts []Option) (*contacts, error) {
	return read(r, withTimes(opts), parseContacts)
}

func tableContacts(data Tabular, opts []Option) (*contacts, error) {
	return fromTable(data, withTimes(opts), contactsOf)
}

// withTimes adds the option that makes one of the columns a time.
func withTimes(opts []Option) []Option {
	return append(slices.Clip(opts), func(o *options) { o.file.NeedTimes = true })
}

func parseContacts(f input.File, o options) (*contacts, error) {
	net, err := format.Read(o.context(), f, o.file)
	if err != nil {
		return nil, err
	}
	return contactsOf(net, o)
}

func contactsOf(net *format.Network, _ options) (*contacts, error) {
	c := &contacts{
		names: net.Names, from: net.From, to: net.To, weights: net.Weights, directed: net.Directed,
		times: net.Details.Text(net.TimeColumn, len(net.From)), timeName: net.TimeSource, notes: net.Notes,
	}
	if len(net.Attributes) > 0 {
		c.attrs = tableOf(format.NodeColumns(net.Names.Strings(), net.Attributes))
	}
	return c, nil
}
