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
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/layout"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/format/syntax"
	"github.com/walkbook/walkbook/btdw/internal/format/tabular"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// A Table is the content of a file of node attributes.
type Table struct {
	Columns []Column
	Notes   []string
}

// Read reads a network.
func Read(ctx context.Context, f input.File, o Options) (*network.Network, error) {
	b := &network.Builder{File: reading.NewFile(ctx, o)}
	if err := run(ctx, b, f, func(format string) error { return readNetwork(b, format) }); err != nil {
		return nil, advice.SpellingOf(ctx).Error(err)
	}
	net := b.Network // a copy, so that the reader's buffers can be collected
	net.Notes = b.File.Notes
	return &net, nil
}

// ReadTable reads a table. Of a graph file, it reads the labels and attributes of the nodes.
func ReadTable(ctx context.Context, f input.File, o Options) (*Table, error) {
	b := &network.Builder{File: reading.NewFile(ctx, o)}
	var t Table
	err := run(ctx, b, f, func(format string) (err error) {
		t.Columns, err = readTable(b, format)
		return err
	})
	if err != nil {
		return nil, advice.SpellingOf(ctx).Error(err)
	}
	t.Notes = b.File.Notes
	return &t, nil
}

// run opens the file, settles its format, calls read and puts the note on the format first.
func run(ctx context.Context, b *network.Builder, f input.File, read func(format string) error) (err error) {
	if b.Options.Skip < 0 {
		return advice.Errorf("%v cannot be negative", advice.Use("SkipLines", b.Options.Skip))
	}
	b.Source, err = input.Open(ctx, f)
	if err != nil {
		return err
	}
	defer b.Source.Close()
	if b.Source.Workbook == nil {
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
	if b.Text != nil { // a fault in the text looks to a parser like its end, so it comes first
		err = cmp.Or(b.Text.Err(), err)
		// Garbled comments and attributes do a graph no harm, but garbled labels do.
		if garbled := b.Text.Garbled(); garbled != nil && (err != nil || b.Names == nil || seq.Count(b.Names.Strings(), lex.IsASCII) < b.Names.Len()) {
			err = garbled
		}
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return err
	}
	var details []string
	if b.Text != nil {
		encoding, guessed := b.Text.Encoding()
		details = append(details, encoding)
		if guessed {
			b.Note("the text is not UTF-8, and %s was assumed; if accents look wrong, name the encoding with %v", encoding, advice.Use("Encoding"))
		}
	}
	if len(b.Source.Packing) > 0 {
		details = append(details, fmt.Sprintf("%q in %s", b.Source.Name, strings.Join(b.Source.Packing, ", ")))
		if b.Source.Name == "." {
			details[len(details)-1] = strings.Join(b.Source.Packing, ", ")
		}
	}
	if len(details) > 0 {
		b.Kind += " (" + strings.Join(details, "; ") + ")"
	}
	b.File.Notes = slices.Insert(b.File.Notes, 0, "read as "+b.Kind)
	return nil
}

// readNetwork reads the graph with the parser of the format.
func readNetwork(b *network.Builder, format string) error {
	parse, ok := parsers[format]
	if !ok {
		parse = func(b *network.Builder) error { return tabular.Network(b, format) }
	}
	if err := parse(b); err != nil {
		return err
	}
	if b.Names.Len() == 0 {
		return errors.New("the file holds no nodes and no edges")
	}
	noteIdleOptions(b.File, format)
	return b.FinishEdges()
}

// noteIdleOptions names the options that were given and mean nothing in the format.
func noteIdleOptions(r *reading.File, format string) {
	_, structured := parsers[format]
	numbered := format == "mtx" || format == "pajek"
	for _, option := range []struct {
		name string
		idle bool
	}{
		{"Columns", r.Options.Source != "" && structured && format != "json"},
		{"WeightColumn", r.Options.Weight != "" && numbered},
		{"LabelColumn", r.Options.Label != "" && (!structured || format == "mtx")},
		{"Bipartite", r.Options.Bipartite && (structured && format != "mtx" || format == layout.AdjacencyList)},
		{"DecimalComma", r.Options.DecimalComma != nil && structured},
	} {
		if option.idle {
			r.Note("%v does not apply to this format, and changed nothing", advice.Use(option.name))
		}
	}
}

// readTable reads columns of node attributes.
func readTable(b *network.Builder, format string) ([]Column, error) {
	if format == "json" {
		return syntax.JSONTable(b)
	}
	if _, ok := parsers[format]; ok {
		if err := readNetwork(b, format); err != nil {
			return nil, err
		}
		b.File.Notes = nil // they are about edges
		return NodeColumns(b.Names.Strings(), b.Attributes), nil
	}
	l, err := layout.OpenGrid(b.File, false)
	if err != nil {
		return nil, err
	}
	b.Kind = "a table" + b.Kind
	layout.ChooseTableHeader(b.File, l)
	cells, lines, err := tabular.TableCells(b.File, l)
	if err != nil {
		return nil, err
	}
	layout.NoteLayout(b.File, l)
	// One column that proves the decimal mark settles it for those that do not.
	shared := b.NewNumerals(l.Delimiter)
	for j := range cells {
		if shared.Mark == 0 && layout.IsNumericColumn(l.Body, j) {
			for _, cell := range cells[j] {
				shared.Learn(cell)
			}
		}
	}
	var columns []Column
	for j, text := range cells {
		c := reading.Column{Text: text}
		if j < len(l.Names) {
			c.Name = l.Names[j]
		}
		if c.Name == "" && !slices.ContainsFunc(text, func(s string) bool { return s != "" }) {
			continue
		}
		if c.Name == "" {
			c.Name = "column " + strconv.Itoa(j+1-l.Margin)
		}
		if err := tabular.ReadNumbers(b.File, &c, lines, shared); err != nil {
			return nil, err
		}
		columns = append(columns, c)
	}
	return reading.DistinctColumns(columns), nil
}

// NodeColumns returns the labels, as the column "node", and then the attributes.
func NodeColumns(labels []string, attributes []Column) []Column {
	return reading.DistinctColumns(append([]Column{{Name: "node", Text: labels}}, attributes...))
}

// Options override the guesses of a reader.
type Options = reading.Options

// A Column is a named list of cells.
type Column = reading.Column
