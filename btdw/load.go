package btdw

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/walkbook/walkbook/btdw/internal/format"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
)

// A FileError reports a file that cannot be read or written.
type FileError struct {
	Path string // empty for a stream that has no name
	Line int    // from 1, or the row of a sheet; 0 if the fault has no one place
	Err  error
}

func (e *FileError) Error() string {
	place := cmp.Or(e.Path, "the data")
	if e.Line > 0 && e.Path == aTable {
		place += fmt.Sprintf(", row %d", e.Line)
	} else if e.Line > 0 {
		place += fmt.Sprintf(", line %d", e.Line)
	}
	return fmt.Sprintf("btdw: %s: %v", place, e.Err)
}

// Unwrap returns the cause.
func (e *FileError) Unwrap() error { return e.Err }

func fileError(path string, err error) error {
	var at *input.Error
	var system *fs.PathError
	switch {
	case errors.As(err, &at):
		return &FileError{path, at.Line, at.Err}
	case errors.As(err, &system):
		return &FileError{path, 0, system.Err}
	}
	return &FileError{path, 0, err}
}

// Load reads a network from a file: an edge list or an adjacency matrix (as text, xlsx or Parquet), Matrix Market, SciPy's npz,
// GraphML, GML, GEXF, Pajek, DOT, SIF, UCINET DL, METIS or JSON, plain or compressed. It works out the format, the
// encoding and the layout, and options override each guess. The graph's [Summary] tells what was assumed.
// A file that could as well be read in two ways is refused, with the option for each.
//
// An edge list that does not state its direction is undirected, and weights are used only with Weighted(true).
// A file that is malformed, or shows itself to be cut off, is a [*FileError].
func Load(path string, opts ...Option) (*Graph, error) { return load(path, opts, readGraph) }

// Read is [Load] for a stream.
func Read(r io.Reader, opts ...Option) (*Graph, error) { return read(r, opts, readGraph) }

// LoadTable reads a table of node attributes, with the same guesses and options as [Load].
// A column is numeric if every cell is a number or missing, and its text is kept too, so that
// [Scores.Join] tells 007 from 7. Of a graph file, LoadTable returns the nodes and their attributes.
func LoadTable(path string, opts ...Option) (*Table, error) { return load(path, opts, readTable) }

// ReadTable is [LoadTable] for a stream.
func ReadTable(r io.Reader, opts ...Option) (*Table, error) { return read(r, opts, readTable) }

func load[T any](path string, opts []Option, parse func(input.File, options) (*T, error)) (*T, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, withNearestFile(path, err)
	}
	defer func() { _ = file.Close() }() // it was only read
	f := input.File{Reader: file, Name: path}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, fileError(path, errors.New("this is a folder; name a file in it"))
	} else if err == nil && info.Mode().IsRegular() {
		f.Size = info.Size()
	}
	return parseFile(f, opts, parse)
}

func read[T any](r io.Reader, opts []Option, parse func(input.File, options) (*T, error)) (*T, error) {
	if r == nil {
		return nil, &ParameterError{Name: "the reader", Value: nil, Want: "an io.Reader"}
	}
	f := input.File{Reader: struct{ io.Reader }{r}} // from where it stands, even if it could seek
	if named, ok := r.(interface{ Name() string }); ok {
		f.Name = named.Name()
	}
	if sized, ok := r.(interface{ Len() int }); ok {
		f.Size = int64(sized.Len())
	}
	return parseFile(f, opts, parse)
}

func parseFile[T any](f input.File, opts []Option, parse func(input.File, options) (*T, error)) (*T, error) {
	o, err := gatherForFile(opts)
	if err != nil {
		return nil, err
	}
	ctx, task := o.context(), "reading"
	if f.Name != "" {
		task += " " + filepath.Base(f.Name)
	}
	f.Progress = func(done, total int64) { report(ctx, Progress{Task: task, Done: int(done), Total: int(total)}) }
	result, err := parse(f, o)
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, fileError(f.Name, err)
	}
	return result, nil
}

// gatherForFile is gather for a graph whose rows name its nodes.
func gatherForFile(opts []Option) (options, error) {
	o := gather(opts)
	if o.nodes != nil {
		return o, &ParameterError{Name: "the option", Value: "Nodes", Want: "it only for a graph built in code; a file names its own nodes, and Induced keeps some"}
	}
	o.file.Directed, o.file.Weighted = o.directed, isTrue(o.weighted) || o.weighted == nil && o.file.Weight != ""
	return o, nil
}

// FromTable returns the graph of a table with a row for each edge, or of one that is an adjacency matrix.
// It makes the guesses that [Load] would make for a file of the same rows, and takes the same options.
// A table that gives no graph is a [*FileError], whose Line is a row, counting from 1.
func FromTable(data Tabular, opts ...Option) (*Graph, error) { return fromTable(data, opts, graphOf) }

func fromTable[T any](data Tabular, opts []Option, build func(*format.Network, options) (*T, error)) (*T, error) {
	t, err := tableFrom(data)
	if err != nil {
		return nil, err
	}
	o, err := gatherForFile(opts)
	if err != nil {
		return nil, err
	}
	net, err := format.FromColumns(o.context(), fileColumns(t.columns), o.file)
	if err != nil {
		return nil, cmp.Or(o.context().Err(), fileError(aTable, err))
	}
	return build(net, o)
}

// aTable stands for the path in the errors of FromTable.
const aTable = "the table"

// withNearestFile explains a failure to open path, and suggests the file that may have been meant.
func withNearestFile(path string, err error) error {
	failure := fileError(path, err).(*FileError)
	if !errors.Is(err, fs.ErrNotExist) {
		return failure
	}
	entries, _ := os.ReadDir(filepath.Dir(path))
	if near := labels.Nearest(filepath.Base(path), len(entries), func(i int) string { return entries[i].Name() }); near != "" {
		failure.Err = fmt.Errorf("%w; did you mean %q?", failure.Err, near)
	} else if dir, err := os.Getwd(); err == nil && !filepath.IsAbs(path) {
		failure.Err = fmt.Errorf("%w (looking from %s)", failure.Err, dir)
	}
	return failure
}

func readGraph(f input.File, o options) (*Graph, error) {
	net, err := format.Read(o.context(), f, o.file)
	if err != nil {
		return nil, err
	}
	return graphOf(net, o)
}

func graphOf(net *format.Network, o options) (*Graph, error) {
	g, err := newGraph(o.context(), edgeList{names: net.Names, from: net.From, to: net.To, weights: net.Weights, directed: net.Directed})
	if err != nil {
		return nil, err
	}
	g.summary.Notes = append(net.Notes, g.summary.Notes...)
	if !net.Details.IsEmpty() {
		g.rows = &edgeRows{names: net.Names, from: net.From, to: net.To, weights: net.Weights, details: net.Details}
	}
	if len(net.Attributes) > 0 {
		g.attrs = tableOf(format.NodeColumns(g.Labels(), net.Attributes))
		g.summary.Notes = append(g.summary.Notes, "node attributes: "+quoteSome(g.attrs.Columns()[1:], 10))
	}
	return g, nil
}

func readTable(f input.File, o options) (*Table, error) {
	read, err := format.ReadTable(o.context(), f, o.file)
	if err != nil {
		return nil, err
	}
	t := tableOf(read.Columns)
	t.source, t.notes = read.Notes[:1], read.Notes[1:]
	return t, nil
}

func tableOf(columns []format.Column) *Table {
	t := &Table{}
	for _, c := range columns {
		t.columns = append(t.columns, Column{name: c.Name, text: c.Text, numbers: c.Numbers, kind: uint8(c.Type)})
	}
	return t
}

func fileColumns(columns []Column) []format.Column {
	converted := make([]format.Column, len(columns))
	for j, c := range columns {
		converted[j] = format.Column{Name: c.name, Text: c.text, Numbers: c.numbers, Type: format.Type(c.kind)}
	}
	return converted
}
