// Package format reads networks and tables. It settles a file's format and hands it to one of the packages below.
//
// A reader returns all of a file or an error, never a part. It notes each guess that could change
// the answer, and its notes and errors name the btdw option that overrides the guess.
//
// The packages, each of which uses only those after it:
//
//	write     writes graphs and tables
//	syntax    parses the formats that have a grammar, such as GraphML, DOT and Pajek
//	tabular   reads rows of cells as an edge list, a matrix or a table
//	layout    guesses what the rows and columns mean
//	workbook  gives the rows of an Excel sheet
//	parquet   gives the rows of a Parquet file, and writes one
//	grid      gives the rows of delimited text
//	network   gathers the nodes and edges that a parser finds
//	reading   holds a read's options, notes and limits
//	heading, numeral, xmlwalk, lex, phrase and seq are small helpers.
package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/layout"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/parquet"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/format/syntax"
	"github.com/walkbook/walkbook/btdw/internal/format/tabular"
	"github.com/walkbook/walkbook/btdw/internal/format/workbook"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// The types that callers meet.
type (
	Options = reading.Options
	Column  = reading.Column
	Type    = reading.Type
	Network = network.Network
	Details = network.Details
)

// A Table is the content of a file of node attributes.
type Table struct {
	Columns []Column
	Notes   []string
}

// Read reads a network.
func Read(ctx context.Context, f input.File, o Options) (*Network, error) {
	b := network.NewBuilder(reading.NewFile(ctx, o))
	return finished(b, withFile(b, f, func(format string) error { return readNetwork(b, format) }))
}

// FromColumns reads a network from a table in memory, with the guesses that a file of its rows would get.
func FromColumns(ctx context.Context, columns []Column, o Options) (*Network, error) {
	b := network.NewBuilder(reading.NewFile(ctx, o))
	b.Source, b.Kind = input.NoSource(), " in a table"
	format, err := askedFormat(o.Format)
	switch {
	case err != nil:
	case syntaxes[format] != nil:
		err = advice.Errorf("%v is for files, and a table is rows of cells", advice.Use("Format", o.Format))
	case len(columns) == 0 || columns[0].Len() == 0:
		err = errors.New("it has no rows")
	default:
		format = cmp.Or(format, layout.AnyRows)
		err = tabular.Network(b, grid.OfColumns(ctx, columns), format)
	}
	if err == nil {
		err = finishNetwork(b, format)
	}
	noteFormat(b.File)
	return finished(b, err)
}

// finished returns the network or the error of a read that has ended.
func finished(b *network.Builder, err error) (*Network, error) {
	if err != nil {
		return nil, err
	}
	net := b.Network // a copy, so that the reader's buffers can be collected
	net.Notes = b.File.Notes
	return &net, nil
}

// ReadTable reads a table. Of a graph file, it reads the labels and attributes of the nodes.
func ReadTable(ctx context.Context, f input.File, o Options) (*Table, error) {
	b := network.NewBuilder(reading.NewFile(ctx, o))
	var t Table
	err := withFile(b, f, func(format string) (err error) {
		t.Columns, err = readTable(b, format)
		return err
	})
	if err != nil {
		return nil, err
	}
	t.Notes = b.File.Notes
	return &t, nil
}

// withFile opens the file, settles its format and calls read.
func withFile(b *network.Builder, f input.File, read func(format string) error) (err error) {
	if b.Options.Skip < 0 {
		return advice.Errorf("%v cannot be negative", advice.Use("SkipLines", b.Options.Skip))
	}
	b.Source, err = input.Open(b.Context, f)
	if err != nil {
		return err
	}
	defer b.Source.Close()
	if b.Source.Binary == "" {
		b.Text, err = b.Source.Text(b.Options.Encoding)
		if err != nil {
			return err
		}
		for i := 0; i < b.Options.Skip && b.Text.PeekByte() != 0; i++ {
			b.Text.Line()
		}
	}
	format, err := sniff(b.File)
	if err == nil {
		err = read(format)
	}
	if b.Text != nil {
		err = withTextFault(b, err)
	}
	noteFormat(b.File)
	return cmp.Or(b.Context.Err(), err)
}

// withTextFault puts a fault in the text before a parser's error, since to the parser it looks like the end.
func withTextFault(b *network.Builder, err error) error {
	err = cmp.Or(b.Text.Err(), err)
	// Garbled comments and attributes do a graph no harm, but garbled labels do.
	if garbled := b.Text.Garbled(); garbled != nil && (err != nil || b.Names == nil || !seq.All(b.Names.Strings(), lex.IsASCII)) {
		return garbled
	}
	return err
}

// noteFormat puts first the note that says how the file was read.
func noteFormat(r *reading.File) {
	var details []string
	if r.Text != nil {
		encoding, guessed := r.Text.Encoding()
		details = append(details, encoding)
		if guessed {
			r.Note("the text is not UTF-8, and %s was assumed; if accents look wrong, name the encoding with %v", encoding, advice.Use("Encoding"))
		}
	}
	if packing := strings.Join(r.Source.Packing, ", "); packing != "" && r.Source.Name == "." {
		details = append(details, packing)
	} else if packing != "" {
		details = append(details, fmt.Sprintf("%q in %s", r.Source.Name, packing))
	}
	if len(details) > 0 {
		r.Kind += " (" + strings.Join(details, "; ") + ")"
	}
	r.Notes = slices.Insert(r.Notes, 0, "read as "+r.Kind)
}

// openGrid returns the rows of a file that has no grammar. Of a workbook it takes the likeliest sheet of edges, or of nodes.
func openGrid(r *reading.File, forEdges bool) (*grid.Grid, error) {
	switch r.Source.Binary {
	case input.Workbook:
		return workbook.Grid(r, forEdges)
	case input.Parquet:
		return parquet.Grid(r)
	}
	return grid.OfText(r)
}

// readNetwork reads the graph with the parser of the format.
func readNetwork(b *network.Builder, format string) error {
	parse := syntaxes[format]
	if parse == nil {
		parse = func(b *network.Builder) error {
			rows, err := openGrid(b.File, true)
			if err != nil {
				return err
			}
			return tabular.Network(b, rows, format)
		}
	}
	if err := parse(b); err != nil {
		return err
	}
	return finishNetwork(b, format)
}

func finishNetwork(b *network.Builder, format string) error {
	if b.Names.Len() == 0 {
		return errors.New("the file holds no nodes and no edges")
	}
	noteIdleOptions(b.File, format)
	return b.FinishEdges()
}

// noteIdleOptions names the options that were given and mean nothing in the format.
func noteIdleOptions(r *reading.File, format string) {
	o, isRows := r.Options, syntaxes[format] == nil
	among := func(formats ...string) bool { return slices.Contains(formats, format) }
	for _, option := range []struct {
		name         string
		given, works bool
	}{
		{"Columns", o.Source != "", isRows || format == "json"},
		{"WeightColumn", o.Weight != "", isRows || among("graphml", "gexf", "gml", "dot", "json")},
		{"LabelColumn", o.Label != "", among("graphml", "gexf", "gml", "dot", "json", "pajek")},
		{"Bipartite", o.Bipartite, isRows && format != layout.AdjacencyList || among("mtx", "npz", "dl")},
		{"DecimalComma", o.DecimalComma != nil, isRows},
	} {
		if option.given && !option.works {
			r.Note("%v does not apply to this format, and changed nothing", advice.Use(option.name))
		}
	}
}

// readTable reads columns of node attributes.
func readTable(b *network.Builder, format string) ([]Column, error) {
	if format == "json" {
		return syntax.JSONTable(b)
	}
	if syntaxes[format] != nil {
		if err := readNetwork(b, format); err != nil {
			return nil, err
		}
		b.File.Notes = nil // they are about edges
		return NodeColumns(b.Names.Strings(), b.Attributes), nil
	}
	rows, err := openGrid(b.File, false)
	if err != nil {
		return nil, err
	}
	return tabular.Table(b.File, rows)
}

// NodeColumns returns the labels, as the column "node", and then the attributes.
func NodeColumns(labels []string, attributes []Column) []Column {
	return reading.DistinctColumns(append([]Column{{Name: "node", Text: labels}}, attributes...))
}

// EdgeColumns returns the details of n edges, under names that differ from each other and from those taken.
// It counts the columns that were too sparse to hold.
func EdgeColumns(d *Details, n int, taken []string) (columns []Column, dropped int) {
	columns, dropped = d.Columns(n)
	for j, c := range columns {
		if slices.Contains(taken, strings.ToLower(c.Name)) {
			columns[j].Name = "original " + c.Name
		}
	}
	return reading.DistinctColumns(columns), dropped
}
