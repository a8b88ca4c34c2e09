package tabular

import (
	"bytes"
	"cmp"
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
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// An edgeReader reads the rows of an edge list.
type edgeReader struct {
	b         *network.Builder
	l         *layout.Layout
	at        layout.EdgeColumns
	labels    network.LabelIndex
	numerals  numeral.Reader
	bipartite bool
	detailAt  []int // for each column, its number among the edges' details, or -1
	detailed  bool  // there are any

	someLackWeights bool
	longRows        int

	// Buffers.
	scratch []byte
	fields  []network.Field
	pieces  []piece
}

// edgeList reads a row for each edge: a source, a target, and perhaps a weight, a direction and more.
func edgeList(b *network.Builder, l *layout.Layout) (err error) {
	p := l.ReadPreamble()
	if p.Convention == "" {
		b.Kind = "an edge list" + b.Kind
	} else {
		b.Kind = "a " + p.Convention + " edge list" + b.Kind
	}
	o := b.Options
	if o.Format == "" && o.Header == nil && o.Source == "" && !l.HasHeader && len(l.Body) == 1 && (l.Top.Cell(0) == "" || l.Top.Filled() > 4) && !heading.FindEnds(l.Top.Cells).Sure {
		return input.Errorf(l.Top.Line, "the only row, %s, looks like the top of a matrix that is cut off; %v reads it as an edge, and %v as a node and its neighbours",
			l.Top, advice.Use("Header", false), advice.Use("Format", layout.AdjacencyList))
	}
	b.DefaultDirection = p.Direction
	l.TakeCounts(&p)
	l.ChooseHeader(p)
	l.SplitInteractions()
	e := &edgeReader{b: b, l: l, numerals: b.NewNumerals(l.Delimiter), bipartite: o.Bipartite || p.Bipartite}
	e.at, err = l.ChooseColumns(p)
	if err != nil {
		return err
	}
	e.prepareWeights()
	e.prepareDetails()

	last, err := e.readRows()
	if err != nil {
		return err
	}
	b.Names = e.labels.Set()
	if b.Names.Len() == 0 {
		return cmp.Or(checkPreamble(b, p, last), errors.New("the file has a header but no edges"))
	}
	if err := e.checkFirstEdge(); err != nil {
		return err
	}
	e.noteRows(p)
	return checkPreamble(b, p, last)
}

func (e *edgeReader) prepareWeights() {
	e.b.WeightCandidates = e.at.WeightCandidates
	if e.at.WeightCandidates != nil && !e.b.Options.Weighted {
		e.b.Note("the numbers in %s are not used; %v makes one the weight", phrase.QuoteAll(e.at.WeightCandidates), advice.Use("WeightColumn"))
	}
	if e.at.Weight >= 0 {
		e.b.WeightSource = e.l.Describe(e.at.Weight)
		for _, s := range e.l.Body {
			e.numerals.Learn(s.Cell(e.at.Weight))
		}
	}
}

// prepareDetails gives the edges a column of details for each column that the graph does not use.
func (e *edgeReader) prepareDetails() {
	if e.at.Dict {
		return // its keys name them
	}
	e.b.Details.Numerals = e.numerals
	for range e.l.Width {
		e.addDetail()
	}
	if e.at.Time >= 0 && e.detailAt[e.at.Time] >= 0 {
		e.b.TimeColumn, e.b.TimeSource = e.detailAt[e.at.Time], e.l.Describe(e.at.Time)
	}
}

// addDetail takes in the next column.
func (e *edgeReader) addDetail() {
	j, at := len(e.detailAt), e.at
	if j < e.l.Margin || j == at.Source || j == at.Target || j == at.Direction || j == at.RowNumber || j == at.Weight && e.b.Options.Weighted {
		e.detailAt = append(e.detailAt, -1)
		return
	}
	valueType := reading.Undeclared
	if j < len(e.l.Types) {
		valueType = e.l.Types[j]
	}
	e.detailAt = append(e.detailAt, e.b.AddColumn(cmp.Or(e.l.Name(j), "column "+strconv.Itoa(j+1)), valueType))
	e.detailed = true
}

// describe gives the latest edge the other cells of its row.
func (e *edgeReader) describe(r *grid.Row) {
	if e.at.Dict {
		e.b.Describe(e.fields)
		return
	}
	for len(e.detailAt) < len(r.Cells) {
		e.addDetail()
	}
	if !e.detailed {
		return
	}
	packed := e.scratch[:0]
	for j, cell := range r.Cells {
		packed = network.PackCell(packed, e.detailAt[j], cell)
	}
	if len(packed) > 0 {
		e.scratch = network.PackRowEnd(packed)
		e.b.AddPacked(e.scratch, 1)
	}
}

// checkFirstEdge drops the first edge if the rest of the graph shows it to be a header or counts.
func (e *edgeReader) checkFirstEdge() error {
	drop, err := e.l.JudgeFirstEdge(&e.b.Network, e.at)
	if !drop {
		return err
	}
	e.b.DropFirstEdge()
	if e.at.Weight >= 0 && !e.b.Options.Weighted && isNonPositive([]byte(e.l.Top.Cell(e.at.Weight))) {
		e.b.NonPositive--
	}
	return nil
}

// noteRows says what was unusual in the rows.
func (e *edgeReader) noteRows(p layout.Preamble) {
	b := e.b
	if e.bipartite {
		b.Note("the network is bipartite, so the labels of the first column start with %q and those of the second with %q", network.LeftSide, network.RightSide)
	}
	if e.someLackWeights && p.Convention == "" && !e.at.Dict {
		b.Note("some rows have a third cell and some do not; if they list neighbours, use %v", e.asLists())
	}
	if e.longRows > 0 || e.at.Ragged {
		b.Note("rows have more or fewer cells after their ends; if a label holds %s, put it in quotes", grid.DelimiterName(e.l.Delimiter))
	}
	if b.Options.Weighted {
		b.NoteGuess(e.numerals)
	}
	network.NoteOddLabels(b.File, &e.labels)
}

// asLists is the option that reads the cells after the target as more targets.
func (e *edgeReader) asLists() advice.Option {
	return advice.Use("Format", layout.ListFormat(e.at.Source, e.at.Target))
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
		r, err := e.l.Next()
		if r == nil {
			noteFooter(e.b, foot)
			return last, err
		}
		source, target, known := r.Cell(e.at.Source), r.Cell(e.at.Target), e.labels.Len()
		half, apart := len(source) == 0 || len(target) == 0, last > 0 && r.Line > last+1
		switch {
		case known > reading.MaxNodes:
			return 0, input.Errorf(r.Line, "there are more than the limit of %d nodes", reading.MaxNodes)
		case foot.rows == 0 && len(source) > 0 && len(target) == 0 && string(r.Cell(2)) == network.LoneNode && e.l.Names != nil:
			e.node(network.LeftSide, source)
		case half && (heading.IsTotal(r.Cell(e.l.Margin)) || e.isFootnote(r, apart || foot.rows > 0)):
			foot.rows++
			if foot.rows == 1 {
				foot.first, foot.fault = r.String(), e.halfRow(r)
			}
		case foot.rows > 0:
			return 0, foot.fault
		default:
			if err := e.readRow(r); err != nil {
				return 0, err
			}
			foot.unended = r.Open && e.labels.Len() > known && e.at.Target == len(r.Cells)-1 && known > 0
			foot.stray = nil
			if apart && e.labels.Len() == known+2 {
				foot.stray = bytes.Clone(source)
			}
		}
		last = r.Line
	}
}

func (e *edgeReader) readRow(r *grid.Row) (err error) {
	source, target := r.Cell(e.at.Source), r.Cell(e.at.Target)
	if len(source) == 0 || len(target) == 0 {
		return e.halfRow(r)
	}
	if len(r.Cells) != e.l.Width {
		if err := e.checkOddWidth(r); err != nil {
			return err
		}
	}
	d, ok := network.Unstated, true
	if e.at.Direction >= 0 {
		d, ok = e.at.ParseDirection(string(r.Cell(e.at.Direction)))
	}
	if !ok && e.b.Options.Directed == nil {
		return input.Errorf(r.Line, "%s in %s says neither directed nor undirected; correct it, or decide for all edges with %v",
			phrase.Quote(r.Cell(e.at.Direction)), e.l.Describe(e.at.Direction), advice.Use("Directed"))
	}
	weight, err := e.rowWeight(r)
	if err != nil {
		return err
	}
	from := e.node(network.LeftSide, source)
	to := e.node(network.RightSide, target)
	e.b.AddEdge(from, to, d, weight)
	e.describe(r)
	return nil
}

// checkOddWidth refuses a row with more or fewer cells than usual, unless its ends and its weight are not in doubt.
func (e *edgeReader) checkOddWidth(r *grid.Row) error {
	l, long := e.l, r.Extent() > e.l.Width
	weightMayShift := long && e.b.Options.Weighted && e.at.Weight > max(e.at.Source, e.at.Target)+1 && l.Delimiter != '\t'
	switch {
	case long && e.b.Options.Weighted && e.at.Weight >= 0 && l.Delimiter == ',' && numeral.Is(string(r.Cell(e.at.Weight+1))):
		return l.CheckWidth(r) // a,b,1,5 may have a decimal comma
	case e.at.Ragged && !weightMayShift:
		return nil
	case long && e.endsInRemark(r):
		e.longRows++
		return nil
	case e.at.WeightOptional && len(r.Cells) == 3 && l.Width == 2 && numeral.Is(string(r.Cells[2])) && !e.b.Options.Weighted && l.Numbers && l.Delimiter != ',':
		e.someLackWeights = true
		return nil
	}
	// Without a delimiter to mark an empty cell, there is no telling which one is missing.
	unaligned := l.Delimiter == lex.Spaces && !e.at.WeightOptional && (l.Names == nil || e.at.Target > 1)
	err := l.CheckWidth(r)
	if err == nil && unaligned {
		err = input.Errorf(r.Line, "the row %s has %s, not %d", r, phrase.Counted(len(r.Cells), "cell"), l.Width)
	}
	if at, ok := errors.AsType[*input.Error](err); ok && l.Names == nil && (long || unaligned) {
		return input.Errorf(at.Line, "%w; to read the further cells as neighbours, use %v; to read only the ends, use %v",
			at.Err, e.asLists(), advice.Use("Columns", strconv.Itoa(e.at.Source+1), strconv.Itoa(e.at.Target+1)))
	}
	e.someLackWeights = e.someLackWeights || e.at.WeightOptional && len(r.Cells) < l.Width
	return err
}

// endsInRemark reports whether a long row's ends cannot have been shifted, and its further cells are words that name no node.
//
//	7 9 checked
func (e *edgeReader) endsInRemark(r *grid.Row) bool {
	_, sourceIsInteger := numeral.Integer(r.Cell(e.at.Source))
	_, targetIsInteger := numeral.Integer(r.Cell(e.at.Target))
	return (e.l.Delimiter == '\t' || sourceIsInteger && targetIsInteger) && (!e.b.Options.Weighted || e.at.Weight <= max(e.at.Source, e.at.Target)+1) &&
		seq.All(r.Cells[e.l.Width:], func(cell []byte) bool { return !numeral.Is(string(cell)) && !e.labels.HasText(cell) })
}

// halfRow is the error for a row without both ends.
func (e *edgeReader) halfRow(r *grid.Row) error {
	lacks := "target"
	if len(r.Cell(e.at.Source)) == 0 {
		lacks = "source"
	}
	switch {
	case r.Open:
		return input.Errorf(r.Line, "the last row %s has no %s, so the file seems to be cut off", r, lacks)
	case len(r.Cells) == 1 && e.l.Names == nil:
		return input.Errorf(r.Line, "the row %s has no %s; fill it in or delete the row; to read each row as a node and its neighbours, use %v", r, lacks, e.asLists())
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
	if e.at.Dict {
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
	if e.at.Weight < 0 {
		return 1, nil
	}
	cell := lex.Trim(r.Cell(e.at.Weight))
	if !e.b.Options.Weighted {
		if isNonPositive(cell) {
			return 0, nil
		}
		return 1, nil
	}
	if len(cell) == 0 {
		return 0, input.Errorf(r.Line, "the row %s has no weight in %s; fill it in, or leave out %v", r, e.l.Describe(e.at.Weight), advice.Use("Weighted", true))
	}
	weight, err := e.numerals.Parse(string(cell))
	if err != nil {
		return 0, input.Errorf(r.Line, "the weight %s in %s %w", phrase.Quote(cell), e.l.Describe(e.at.Weight), err)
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
