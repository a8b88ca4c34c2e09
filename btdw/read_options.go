package btdw

import "github.com/walkbook/walkbook/btdw/internal/format"

// readOptions holds the options that only files have.
type readOptions struct {
	file       format.Options
	timeFormat string
}

// Format names the format of a file, in place of the guess from its content and name:
// "edgelist", "adjacency" (a matrix), "adjlist" (a node and its neighbours on each row),
// "edgeindex" (a column for each edge), "mtx", "npz", "graphml", "gml", "gexf", "pajek", "dot", "json", "sif", "dl" or "metis".
// "csv", "xlsx" and "parquet" leave open what the rows mean.
func Format(name string) Option { return func(o *options) { o.file.Format = name } }

// Encoding names the character encoding of a file that has no byte-order mark, such as "windows-1251" or "shift_jis".
func Encoding(name string) Option { return func(o *options) { o.file.Encoding = name } }

// Delimiter gives the ASCII character between cells. A space stands for any run of spaces and tabs.
func Delimiter(c rune) Option { return func(o *options) { o.file.Delimiter = c } }

// DecimalComma says whether numbers are written as 1.234,5 or as 1,234.5.
func DecimalComma(comma bool) Option { return func(o *options) { o.file.DecimalComma = &comma } }

// Header says whether the first row of a table names its columns.
func Header(present bool) Option { return func(o *options) { o.file.Header = &present } }

// SkipLines passes over the first n lines of a file, or rows of a sheet.
func SkipLines(n int) Option { return func(o *options) { o.file.Skip = n } }

// Sheet names the sheet of a workbook to read.
func Sheet(name string) Option { return func(o *options) { o.file.Sheet = name } }

// Columns gives the columns, or JSON keys, that hold each edge's source and target.
// A column is given by its name, or by its position from "1".
func Columns(source, target string) Option {
	return func(o *options) { o.file.Source, o.file.Target = source, target }
}

// WeightColumn gives the column or edge attribute that holds weights, and implies Weighted(true).
func WeightColumn(name string) Option { return func(o *options) { o.file.Weight = name } }

// TimeColumn gives the column or edge attribute that holds times, which is then neither an end nor a weight.
func TimeColumn(name string) Option { return func(o *options) { o.file.Time = name } }

// TimeFormat says how a timeline's times are written, in place of the guess: "day first", "month first",
// "spreadsheet" (days since 1899-12-30), "seconds", "milliseconds", "microseconds" or "nanoseconds" (since 1970),
// or a layout of package time.
func TimeFormat(format string) Option { return func(o *options) { o.timeFormat = format } }

// LabelColumn gives the node attribute that holds labels, in a format that declares its nodes.
// With "id", nodes are labelled by their ids.
func LabelColumn(name string) Option { return func(o *options) { o.file.Label = name } }

// Bipartite says that sources and targets, or a matrix's rows and columns, are different things even
// where they have the same name. Their labels then start with "left:" and "right:".
func Bipartite(twoMode bool) Option { return func(o *options) { o.file.Bipartite = twoMode } }

// Strict, if false, loads a file that disagrees with its own declarations, such as one with fewer edges
// than it announces, or an edge to a node that it does not declare. The summary notes each such fault.
func Strict(strict bool) Option { return func(o *options) { o.file.Lenient = !strict } }
