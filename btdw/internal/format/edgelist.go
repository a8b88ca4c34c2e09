package format

import (
	"bytes"
	"errors"
	"strconv"

	"github.com/walkbook/walkbook/btdw/internal/input"
)

// The two sides of a bipartite network number their nodes separately, so their labels get a prefix.
const leftSide, rightSide = "left:", "right:"

// loneNode in the Type column marks a row that names a node without edges.
const loneNode = "Node"

// An edgeReader reads the rows of an edge list.
type edgeReader struct {
	*reader
	*layout
	edgeColumns
	labels    interner
	numerals  numerals
	bipartite bool
	scratch   []byte
	fields    []field
	pieces    []piece
	ragged    bool
}

// edgeList reads a row for each edge: a source, a target, and perhaps a weight and a direction.
func (r *reader) edgeList(l *layout) (err error) {
	p := readPreamble(l)
	r.kind = "edge list" + r.kind
	if p.convention == "" {
		r.kind = "an " + r.kind
	} else {
		r.kind = "a " + p.convention + " " + r.kind
	}
	if r.Format == "" && r.Header == nil && r.Source == "" && len(l.body) == 1 && (l.top.cell(0) == "" || l.top.filled() > 4) && !findEnds(l.top.cells).sure {
		return input.Errorf(l.top.line, "the only row, %s, looks like the top of a matrix that is cut off; btdw.Header(false) reads it as an edge", l.top)
	}
	r.edges.fallback = p.direction
	r.takeSizeRow(l, &p)
	r.chooseHeader(l, p)
	e := &edgeReader{reader: r, layout: l, numerals: r.newNumerals(l.delimiter), bipartite: r.Bipartite || p.bipartite}
	e.edgeColumns, err = r.chooseColumns(l, p)
	if err != nil {
		return err
	}
	for _, s := range l.body {
		if e.weightAt >= 0 {
			e.numerals.learn(s.cell(e.weightAt))
		}
	}
	last, err := e.readRows()
	if err != nil {
		return err
	}
	r.net.Names = e.labels.set()
	if err := r.checkPreamble(p, last); err != nil {
		return err
	}
	if r.net.Names.Len() == 0 {
		return errors.New("the file has a header but no edges")
	}
	if e.bipartite {
		r.note("the network is bipartite, so the labels of the first column start with %q and those of the second with %q", leftSide, rightSide)
	}
	if e.ragged && p.convention == "" && !e.dict {
		r.note(`some rows have a third cell and some do not; if they list neighbours, use btdw.Format("adjlist")`)
	}
	if top := l.top; l.names == nil && p.convention == "" && len(r.net.From) > 5 && top.cell(top.extent()-1) == strconv.Itoa(len(r.net.From)-1) {
		r.note("the first row, %s, ends in the number of rows after it; if it holds counts, use btdw.Header(true)", top)
	}
	if r.Weighted {
		r.noteGuess(e.numerals)
	}
	r.noteOddLabels(&e.labels)
	return nil
}

// readRows reads every row, by blocks while they are plain numbers, and returns the last line's number.
func (e *edgeReader) readRows() (last int, err error) {
	var foot footer
	for rows, retry := 0, 0; ; rows++ {
		if rows&0xfff == 0 {
			e.labels.allow(max(e.source.Size(), 8*int64(len(e.net.From))))
		}
		if rows > retry && foot.rows == 0 && e.plainRows() {
			e.readBlocks()
			retry, last = rows+64, e.text.LineNumber()-1
		}
		r, err := e.next()
		if r == nil {
			e.noteFooter(foot)
			return last, err
		}
		source, target, known := r.cell(e.sourceAt), r.cell(e.targetAt), e.labels.len()
		half, apart := len(source) == 0 || len(target) == 0, last > 0 && r.line > last+1
		switch {
		case known > maxNodes:
			return 0, input.Errorf(r.line, "there are more than the limit of %d nodes", maxNodes)
		case foot.rows == 0 && len(source) > 0 && len(target) == 0 && string(r.cell(2)) == loneNode && e.names != nil:
			e.node(leftSide, source)
		case half && (isTotal(r.cell(e.margin)) || e.isFootnote(r, apart || foot.rows > 0)):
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
			foot.unended = r.open && e.labels.len() > known && e.targetAt == len(r.cells)-1 && known > 0
			foot.stray = nil
			if apart && e.labels.len() == known+2 {
				foot.stray = bytes.Clone(source)
			}
		}
		last = r.line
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
func (e *edgeReader) isFootnote(r *row, apart bool) bool {
	text := r.cell(e.margin)
	if r.extent() != e.margin+1 || e.labels.hasText(text) {
		return false
	}
	return rowCount().Match(text) || apart && (bytes.Contains(text, []byte(": ")) || !r.open && len(bytes.Fields(text)) > 2)
}

// rowCount matches the last line of a database's output.
var rowCount = lazyRegexp(`^\(\d+ rows?( affected)?\)$`)

func (r *reader) noteFooter(f footer) {
	if f.rows > 0 {
		r.note("%s under the table skipped as totals or footnotes, starting with %s", counted(f.rows, "row"), f.first)
	}
	if f.unended {
		r.noteOpenEnd()
	}
	if f.stray != nil {
		r.note("the last edge, from %s, stands apart and meets no other; if it is a footnote, delete its line", quote(f.stray))
	}
}

func (e *edgeReader) readRow(r *row) (err error) {
	source, target := r.cell(e.sourceAt), r.cell(e.targetAt)
	if len(source) == 0 || len(target) == 0 {
		return halfRow(r, source)
	}
	if len(r.cells) != e.width {
		if e.optional && len(r.cells) == 3 && e.width == 2 && isNumber(string(r.cells[2])) && !e.Weighted && e.numbers && e.delimiter != ',' {
			e.ragged = true
		} else if err := e.checkWidth(r); err != nil {
			return err
		}
		// Without a delimiter to mark an empty cell, there is no telling which one is missing.
		if e.delimiter == spaces && !e.optional && (e.names == nil || e.targetAt > 1) {
			return input.Errorf(r.line, `the row %s has %s, not %d; for lists of neighbours use btdw.Format("adjlist")`, r, counted(len(r.cells), "cell"), e.width)
		}
		e.ragged = e.ragged || e.optional && len(r.cells) < e.width
	}
	d, ok := unstated, true
	if e.truth {
		d, ok = directedIf(string(r.cell(e.kindAt)))
	} else if e.kindAt >= 0 {
		d, ok = parseDirection(string(r.cell(e.kindAt)))
	}
	if !ok && e.Directed == nil {
		return input.Errorf(r.line, "%s in %s says neither directed nor undirected; correct it, or decide for all edges with btdw.Directed", quote(r.cell(e.kindAt)), e.describe(e.kindAt))
	}
	weight, err := e.rowWeight(r)
	if err != nil {
		return err
	}
	from := e.node(leftSide, source)
	e.addEdge(from, e.node(rightSide, target), d, weight)
	return nil
}

// halfRow is the error for a row without both ends.
func halfRow(r *row, source []byte) error {
	lacks := "target"
	if len(source) == 0 {
		lacks = "source"
	}
	if r.open {
		return input.Errorf(r.line, "the last row %s has no %s, so the file seems to be cut off", r, lacks)
	}
	return input.Errorf(r.line, "the row %s has no %s; fill it in or delete the row", r, lacks)
}

func (e *edgeReader) node(side string, label []byte) int32 {
	if e.bipartite {
		e.scratch = append(append(e.scratch[:0], side...), label...)
		label = e.scratch
	}
	return e.labels.id(label)
}

// dictItem matches a key and a value of a Python dict, looking through np.float64(…).
var dictItem = lazyRegexp(`['"]([^'"]+)['"]: *(?:np\.\w+\()?('[^']*'|[^,)}]*)`)

func (e *edgeReader) rowWeight(r *row) (float64, error) {
	if e.dict {
		dict := r.cell(2)
		if len(dict) > 0 && (dict[0] != '{' || dict[len(dict)-1] != '}') {
			return 0, input.Errorf(r.line, "%s is not a whole dict of attributes: the file is cut off, or a label holds a space", quote(dict))
		}
		e.fields = e.fields[:0]
		for _, m := range dictItem().FindAllSubmatch(dict, -1) {
			e.fields = append(e.fields, field{string(m[1]), string(bytes.Trim(m[2], "'"))})
		}
		return e.weigh(r.line, e.fields)
	}
	if e.weightAt < 0 {
		return 1, nil
	}
	cell := trim(r.cell(e.weightAt))
	if !e.Weighted {
		if isNonPositive(cell) {
			return 0, nil
		}
		return 1, nil
	}
	if len(cell) == 0 {
		return 0, input.Errorf(r.line, "the row %s has no weight in %s; fill it in, or leave out btdw.Weighted(true)", r, e.describe(e.weightAt))
	}
	weight, err := e.numerals.parse(string(cell))
	if err != nil {
		return 0, input.Errorf(r.line, "the weight %s in %s %w", quote(cell), e.describe(e.weightAt), err)
	}
	return weight, e.checkWeight(r.line, weight, string(cell))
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
