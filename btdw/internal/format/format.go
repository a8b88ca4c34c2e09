// Package format reads and writes networks and tables, with one file for each format.
//
// A reader returns all of a file or an error, never a part. It notes each guess that could change
// the answer, and its notes and errors name the btdw option that overrides the guess.
package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
)

// Limits on what is read, beside those of package input. docs/formats.md states them for users.
const (
	maxDepth     = 200         // nested elements, lists or subgraphs
	maxNodes     = 200_000_000 // declared or named
	maxUnlisted  = 10_000_000  // declared nodes beyond those that the file's lines could mention
	maxColumns   = 1 << 20     // cells in a row
	maxImplied   = 10_000_000  // edges or cells that a file may imply without writing them out
	maxName      = 4096        // bytes in the name or default of an attribute, which every node or edge may repeat
	maxLookAlike = 200_000     // labels that are searched for near-duplicates
)

// Options override the guesses of a reader. The zero value guesses everything.
type Options struct {
	Format, Encoding, Sheet        string
	Source, Target, Weight, Label  string // names of columns or attributes, or positions from 1
	Delimiter                      rune
	Skip                           int // lines at the top
	Directed, Header, DecimalComma *bool
	Weighted, Bipartite            bool
	Lenient                        bool // load a file that disagrees with its own declarations
}

// A Network is the content of a graph file, loops and repeats included.
type Network struct {
	Names      *labels.Set
	From, To   []int32
	Weights    []float64 // nil unless asked for
	Directed   bool
	Attributes []Column // a row for each node
	Notes      []string
}

// A Column holds cells as they were written, their values as numbers, or both.
type Column struct {
	Name    string
	Text    []string
	Numbers []float64 // NaN for a missing one
}

// A Table is the content of a file of node attributes.
type Table struct {
	Columns []Column
	Notes   []string
}

// A reader holds the state of one read. Each format is a method that fills in the network.
type reader struct {
	Options
	ctx    context.Context
	source *input.Source
	text   *input.Text // nil for a workbook
	kind   string      // the format as the notes name it
	notes  []string
	noted  map[string]int // how many notes each format string has made
	edges  edges
	net    Network
}

// Read reads a network.
func Read(ctx context.Context, f input.File, o Options) (*Network, error) {
	r := &reader{Options: o, ctx: ctx}
	if err := r.run(f, r.network); err != nil {
		return nil, err
	}
	net := r.net // a copy, so that the reader's buffers can be collected
	net.Notes = r.notes
	return &net, nil
}

// ReadTable reads a table. Of a graph file, it reads the labels and attributes of the nodes.
func ReadTable(ctx context.Context, f input.File, o Options) (*Table, error) {
	r := &reader{Options: o, ctx: ctx}
	var t Table
	err := r.run(f, func(format string) (err error) {
		t.Columns, err = r.table(format)
		return err
	})
	if err != nil {
		return nil, err
	}
	t.Notes = r.notes
	return &t, nil
}

// run opens the file, settles its format, calls read and puts the note on the format first.
func (r *reader) run(f input.File, read func(format string) error) (err error) {
	if r.Skip < 0 {
		return fmt.Errorf("btdw.SkipLines(%d) cannot be negative", r.Skip)
	}
	r.source, err = input.Open(r.ctx, f)
	if err != nil {
		return err
	}
	defer r.source.Close()
	if r.source.Workbook == nil {
		r.text, err = r.source.Text(r.Encoding)
		if err != nil {
			return err
		}
		for i := 0; i < r.Skip && r.text.PeekByte() != 0; i++ {
			r.text.Line()
		}
	}
	format, err := r.sniff()
	if err == nil {
		err = read(format)
	}
	if r.text != nil { // a fault in the text looks to a parser like its end, so it comes first
		err = cmp.Or(r.text.Err(), err)
		// Garbled comments and attributes do a graph no harm, but garbled labels do.
		if garbled := r.text.Garbled(); garbled != nil && (err != nil || r.net.Names == nil || count(r.net.Names.Strings(), isASCII) < r.net.Names.Len()) {
			err = garbled
		}
	}
	if err = cmp.Or(r.ctx.Err(), err); err != nil {
		return err
	}
	var details []string
	if r.text != nil {
		encoding, guessed := r.text.Encoding()
		details = append(details, encoding)
		if guessed {
			r.note("the text is not UTF-8, and %s was assumed; if accents look wrong, name the encoding with btdw.Encoding", encoding)
		}
	}
	if len(r.source.Packing) > 0 {
		details = append(details, fmt.Sprintf("%q in %s", r.source.Name, strings.Join(r.source.Packing, ", ")))
		if r.source.Name == "." {
			details[len(details)-1] = strings.Join(r.source.Packing, ", ")
		}
	}
	if len(details) > 0 {
		r.kind += " (" + strings.Join(details, "; ") + ")"
	}
	r.notes = slices.Insert(r.notes, 0, "read as "+r.kind)
	return nil
}

// network reads the graph with the parser of the format.
func (r *reader) network(format string) error {
	parse, ok := parsers[format]
	if !ok {
		parse = func(r *reader) error { return r.tabular(format) }
	}
	if err := parse(r); err != nil {
		return err
	}
	if r.net.Names.Len() == 0 {
		return errors.New("the file holds no nodes and no edges")
	}
	r.noteIdleOptions(format)
	return r.finishEdges()
}

// noteIdleOptions names the options that were given and mean nothing in the format.
func (r *reader) noteIdleOptions(format string) {
	_, structured := parsers[format]
	numbered := format == "mtx" || format == "pajek"
	for _, option := range []struct {
		name string
		idle bool
	}{
		{"Columns", r.Source != "" && structured && format != "json"},
		{"WeightColumn", r.Weight != "" && numbered},
		{"LabelColumn", r.Label != "" && (!structured || format == "mtx")},
		{"Bipartite", r.Bipartite && (structured && format != "mtx" || format == adjacencyList)},
		{"DecimalComma", r.DecimalComma != nil && structured},
	} {
		if option.idle {
			r.note("btdw.%s does not apply to this format, and changed nothing", option.name)
		}
	}
}

// note records an assumption once, and no more than a few of one kind.
func (r *reader) note(format string, args ...any) {
	const most = 5
	if r.noted == nil {
		r.noted = map[string]int{}
	}
	if r.noted[format] > most {
		return
	}
	if note := fmt.Sprintf(format, args...); !slices.Contains(r.notes, note) {
		r.noted[format]++
		if r.noted[format] > most {
			note += " (and perhaps more of this kind)"
		}
		r.notes = append(r.notes, note)
	}
}

// inconsistent reports a file that disagrees with itself: an error, or a note if that was asked for.
func (r *reader) inconsistent(line int, format string, args ...any) error {
	if r.Lenient {
		r.note(format, args...)
		return nil
	}
	return input.Errorf(line, format+"; btdw.Strict(false) loads it as it is", args...)
}

// checkCount compares the number of things that a file declares with the number that it has.
func (r *reader) checkCount(line int, noun string, declared, found int) error {
	switch {
	case found < declared:
		return r.inconsistent(line, "the file declares %s but ends after %d, so it seems to be cut off", counted(declared, noun), found)
	case found > declared:
		return r.inconsistent(line, "the file declares %s but holds %d", counted(declared, noun), found)
	}
	return nil
}

// noteOpenEnd is for where a cut in the last line is likelier than a person who left off its end. Counts cannot show one.
func (r *reader) noteOpenEnd() {
	if r.text != nil && len(r.source.Packing) == 0 && r.text.EndsInMidLine() {
		r.note("the last line has no line end; if the file was cut off there, its last edge may be wrong")
	}
}

// checkDeclaredNodes refuses a node count that would take memory out of all proportion to the file.
func checkDeclaredNodes(line, declared, mentions int) error {
	if declared > maxNodes {
		return input.Errorf(line, "the file declares %d nodes, and the limit is %d", declared, maxNodes)
	}
	if declared-maxUnlisted > mentions {
		return input.Errorf(line, "the file declares %d nodes but can mention only %d, and the limit is %d more than that", declared, mentions, maxUnlisted)
	}
	return nil
}

func tooDeep(line int) error {
	return input.Errorf(line, "the nesting is deeper than the limit of %d levels", maxDepth)
}

// counted returns "1 node" or "2 nodes".
func counted(n int, noun string) string {
	switch {
	case n == 1:
		return "1 " + noun
	case strings.HasSuffix(noun, "entry"):
		noun = strings.TrimSuffix(noun, "y") + "ie"
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// quote returns s in quotes, shortened to suit a message.
func quote[T string | []byte](s T) string {
	const most = 60
	if runes := []rune(string(s[:min(len(s), 4*most+4)])); len(runes) > most {
		return fmt.Sprintf("%q", string(runes[:most])+"…")
	}
	return fmt.Sprintf("%q", string(s))
}

// quoteAll lists the first few of names.
func quoteAll(names []string) string {
	const most = 12
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}
