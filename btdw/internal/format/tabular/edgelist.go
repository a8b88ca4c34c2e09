package tabular

import (
	"bytes"
	"errors"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/layout"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// An edgeReader reads the rows of an edge list.
type edgeReader struct {
	b *network.Builder
	*layout.Layout
	layout.EdgeColumns
	labels    network.LabelIndex
	numerals  numeral.Reader
	bipartite bool
	scratch   []byte
	fields    []network.Field
	pieces    []piece
	ragged    bool
}

// edgeList reads a row for each edge: a source, a target, and perhaps a weight and a direction.
func edgeList(b *network.Builder, l *layout.Layout) (err error) {
	p := layout.ReadPreamble(l)
	b.Kind = "edge list" + b.Kind
	if p.Convention == "" {
		b.Kind = "an " + b.Kind
	} else {
		b.Kind = "a " + p.Convention + " " + b.Kind
	}
	if b.Options.Format == "" && b.Options.Header == nil && b.Options.Source == "" && len(l.Body) == 1 && (l.Top.Cell(0) == "" || l.Top.Filled() > 4) && !heading.FindEnds(l.Top.Cells).Sure {
		return input.Errorf(l.Top.Line, "the only row, %s, looks like the top of a matrix that is cut off; %v reads it as an edge", l.Top, advice.Use("Header", false))
	}
	b.DefaultDirection = p.Direction
	layout.TakeSizeRow(b.File, l, &p)
	layout.ChooseHeader(b.File, l, p)
	e := &edgeReader{b: b, Layout: l, numerals: b.NewNumerals(l.Delimiter), bipartite: b.Options.Bipartite || p.Bipartite}
	e.EdgeColumns, err = layout.ChooseColumns(b, l, p)
	if err != nil {
		return err
	}
	for _, s := range l.Body {
		if e.WeightAt >= 0 {
			e.numerals.Learn(s.Cell(e.WeightAt))
		}
	}
	last, err := e.readRows()
	if err != nil {
		return err
	}
	b.Names = e.labels.Set()
	if err := checkPreamble(b, p, last); err != nil {
		return err
	}
	if b.Names.Len() == 0 {
		return errors.New("the file has a header but no edges")
	}
	if e.bipartite {
		b.Note("the network is bipartite, so the labels of the first column start with %q and those of the second with %q", network.LeftSide, network.RightSide)
	}
	if e.ragged && p.Convention == "" && !e.Dict {
		b.Note("some rows have a third cell and some do not; if they list neighbours, use %v", advice.Use("Format", "adjlist"))
	}
	if top := l.Top; l.Names == nil && p.Convention == "" && len(b.From) > 5 && top.Cell(top.Extent()-1) == strconv.Itoa(len(b.From)-1) {
		b.Note("the first row, %s, ends in the number of rows after it; if it holds counts, use %v", top, advice.Use("Header", true))
	}
	if b.Options.Weighted {
		b.NoteGuess(e.numerals)
	}
	network.NoteOddLabels(b.File, &e.labels)
	return nil
}

// readRows reads every row, by blocks while they are plain numbers, and returns the last line's number.
func (e *edgeReader) readRows() (last int, err error) {
	var foot footer
	for rows, retry := 0, 0; ; rows++ {
		if rows&0xfff == 0 {
			e.labels.Allow(max(e.b.Source.Size(), 8*int64(len(e.b.From))))
		}
		if rows > retry && foot.rows == 0 && e.plainRows() {
			e.readBlocks()
			retry, last = rows+64, e.b.Text.LineNumber()-1
		}
		r, err := e.Next()
		if r == nil {
			noteFooter(e.b, foot)
			return last, err
		}
		source, target, known := r.Cell(e.SourceAt), r.Cell(e.TargetAt), e.labels.Len()
		half, apart := len(source) == 0 || len(target) == 0, last > 0 && r.Line > last+1
		switch {
		case known > reading.MaxNodes:
			return 0, input.Errorf(r.Line, "there are more than the limit of %d nodes", reading.MaxNodes)
		case foot.rows == 0 && len(source) > 0 && len(target) == 0 && string(r.Cell(2)) == network.LoneNode && e.Names != nil:
			e.node(network.LeftSide, source)
		case half && (heading.IsTotal(r.Cell(e.Margin)) || e.isFootnote(r, apart || foot.rows > 0)):
			foot.rows++
			if foot.rows == 1 {
				foot.first, foot.fault = r.String(), halfRow(r, source)
			}
		case foot.rows > 0:
			return 0, foot.fault
		default:
			if err := e.readRow(r); err != nil {
				return 0, err
			}
			foot.unended = r.Open && e.labels.Len() > known && e.TargetAt == len(r.Cells)-1 && known > 0
			foot.stray = nil
			if apart && e.labels.Len() == known+2 {
				foot.stray = bytes.Clone(source)
			}
		}
		last = r.Line
	}
}

// A footer is what follows the edges: totals and footnotes.
type footer struct {
	rows    int
	first   string
	fault   error  // of the first row, should an edge follow it
	unended bool   // the latest edge names a new node, and has no line end
	stray   []byte // the source of the latest edge, if a gap sets that apart and both its labels are new
}

// isFootnote reports whether a row that lacks an end is words under the table, and not an edge with a label lost or cut off.
func (e *edgeReader) isFootnote(r *grid.Row, apart bool) bool {
	text := r.Cell(e.Margin)
	if r.Extent() != e.Margin+1 || e.labels.HasText(text) {
		return false
	}
	return rowCount().Match(text) || apart && (bytes.Contains(text, []byte(": ")) || !r.Open && len(bytes.Fields(text)) > 2)
}

// rowCount matches the last line of a database's output.
var rowCount = lex.Regexp(`^\(\d+ rows?( affected)?\)$`)

func noteFooter(b *network.Builder, f footer) {
	if f.rows > 0 {
		b.Note("%s under the table skipped as totals or footnotes, starting with %s", phrase.Counted(f.rows, "row"), f.first)
	}
	if f.unended {
		b.NoteOpenEnd()
	}
	if f.stray != nil {
		b.Note("the last edge, from %s, stands apart and meets no other; if it is a footnote, delete its line", phrase.Quote(f.stray))
	}
}

func (e *edgeReader) readRow(r *grid.Row) (err error) {
	source, target := r.Cell(e.SourceAt), r.Cell(e.TargetAt)
	if len(source) == 0 || len(target) == 0 {
		return halfRow(r, source)
	}
	if len(r.Cells) != e.Width {
		if e.Optional && len(r.Cells) == 3 && e.Width == 2 && numeral.Is(string(r.Cells[2])) && !e.b.Options.Weighted && e.Numbers && e.Delimiter != ',' {
			e.ragged = true
		} else if err := e.CheckWidth(r); err != nil {
			return err
		}
		// Without a delimiter to mark an empty cell, there is no telling which one is missing.
		if e.Delimiter == lex.Spaces && !e.Optional && (e.Names == nil || e.TargetAt > 1) {
			return input.Errorf(r.Line, "the row %s has %s, not %d; for lists of neighbours use %v",
				r, phrase.Counted(len(r.Cells), "cell"), e.Width, advice.Use("Format", "adjlist"))
		}
		e.ragged = e.ragged || e.Optional && len(r.Cells) < e.Width
	}
	d, ok := network.Unstated, true
	if e.Truth {
		d, ok = network.DirectedIf(string(r.Cell(e.KindAt)))
	} else if e.KindAt >= 0 {
		d, ok = network.ParseDirection(string(r.Cell(e.KindAt)))
	}
	if !ok && e.b.Options.Directed == nil {
		return input.Errorf(r.Line, "%s in %s says neither directed nor undirected; correct it, or decide for all edges with %v",
			phrase.Quote(r.Cell(e.KindAt)), e.Describe(e.KindAt), advice.Use("Directed"))
	}
	weight, err := e.rowWeight(r)
	if err != nil {
		return err
	}
	from := e.node(network.LeftSide, source)
	e.b.AddEdge(from, e.node(network.RightSide, target), d, weight)
	return nil
}

// halfRow is the error for a row without both ends.
func halfRow(r *grid.Row, source []byte) error {
	lacks := "target"
	if len(source) == 0 {
		lacks = "source"
	}
	if r.Open {
		return input.Errorf(r.Line, "the last row %s has no %s, so the file seems to be cut off", r, lacks)
	}
	return input.Errorf(r.Line, "the row %s has no %s; fill it in or delete the row", r, lacks)
}

func (e *edgeReader) node(side string, label []byte) int32 {
	if e.bipartite {
		e.scratch = append(append(e.scratch[:0], side...), label...)
		label = e.scratch
	}
	return e.labels.ID(label)
}

// dictItem matches a key and a value of a Python dict, looking through np.float64(…).
var dictItem = lex.Regexp(`['"]([^'"]+)['"]: *(?:np\.\w+\()?('[^']*'|[^,)}]*)`)

func (e *edgeReader) rowWeight(r *grid.Row) (float64, error) {
	if e.Dict {
		dict := r.Cell(2)
		if len(dict) > 0 && (dict[0] != '{' || dict[len(dict)-1] != '}') {
			return 0, input.Errorf(r.Line, "%s is not a whole dict of attributes: the file is cut off, or a label holds a space", phrase.Quote(dict))
		}
		e.fields = e.fields[:0]
		for _, m := range dictItem().FindAllSubmatch(dict, -1) {
			e.fields = append(e.fields, network.Field{Key: string(m[1]), Value: string(bytes.Trim(m[2], "'"))})
		}
		return e.b.Weigh(r.Line, e.fields)
	}
	if e.WeightAt < 0 {
		return 1, nil
	}
	cell := lex.Trim(r.Cell(e.WeightAt))
	if !e.b.Options.Weighted {
		if isNonPositive(cell) {
			return 0, nil
		}
		return 1, nil
	}
	if len(cell) == 0 {
		return 0, input.Errorf(r.Line, "the row %s has no weight in %s; fill it in, or leave out %v", r, e.Describe(e.WeightAt), advice.Use("Weighted", true))
	}
	weight, err := e.numerals.Parse(string(cell))
	if err != nil {
		return 0, input.Errorf(r.Line, "the weight %s in %s %w", phrase.Quote(cell), e.Describe(e.WeightAt), err)
	}
	return weight, e.b.CheckWeight(r.Line, weight, string(cell))
}

// isNonPositive tells a number of 0 or less by its digits, which is quicker than parsing it.
func isNonPositive(cell []byte) bool {
	if len(cell) == 0 || cell[0] != '0' {
		return len(cell) > 1 && cell[0] == '-'
	}
	for _, c := range cell {
		if c != '0' && c != '.' && c != ',' {
			return c == 'e' || c == 'E'
		}
	}
	return true
}

// checkPreamble compares the declared counts with the rows read. Published files often list each
// edge both ways or leave out isolated nodes, so only too few rows are an error.
func checkPreamble(b *network.Builder, p layout.Preamble, lastLine int) error {
	rows, nodes := len(b.From), b.Names.Len()
	if rows < p.Edges {
		return b.CheckCount(lastLine, "edge", p.Edges, rows)
	}
	if p.Convention != "" {
		b.NoteOpenEnd()
	}
	if p.Edges > 0 && rows > p.Edges {
		b.Note("the comments declare %s, and the file lists %d", phrase.Counted(p.Edges, "edge"), rows)
	}
	if p.Nodes > 0 && nodes != p.Nodes {
		b.Note("the comments declare %s, and the edges name %d; only those are in the graph", phrase.Counted(p.Nodes, "node"), nodes)
	}
	if strings.HasPrefix(p.Weighting, "dynamic") {
		b.Note("KONECT marks the removal of an edge with the weight -1; every edge that ever existed is in the graph")
	}
	return nil
}
