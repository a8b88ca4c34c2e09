package syntax

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
)

// A dlReader reads UCINET's DL: keywords, and then data in one of several layouts.
//
//	dl n=3 format=edgelist1
//	labels: ann, bo, cy
//	data:
//	1 2 0.5
type dlReader struct {
	b    *network.Builder
	line int
	rest []string // the words of the current line that have not been taken
	err  error

	rows, columns dlSide
	matrices      int
	relations     []string // the names of the matrices
	layout        string
	noDiagonal    bool
	twoMode       bool

	relationAt int // among the edges' details, or -1
	relation   int
	entries    []float64 // one for each edge
}

// A dlSide is the rows or the columns of the matrix.
type dlSide struct {
	size     int
	names    []string
	embedded bool // labels stand in the data, in place of numbers
	index    map[string]int32
}

// dlLayouts maps the names of layouts, and their short forms, to the names.
var dlLayouts = map[string]string{
	"fullmatrix": "fullmatrix", "fm": "fullmatrix", "upperhalf": "upperhalf", "uh": "upperhalf", "lowerhalf": "lowerhalf", "lh": "lowerhalf",
	"upperhalfmatrix": "upperhalf", "lowerhalfmatrix": "lowerhalf", "edgearray1": "edgearray1", "ea1": "edgearray1", "edgearray2": "edgearray2", "ea2": "edgearray2",
	"edgelist1": "edgelist1", "el1": "edgelist1", "edgelist": "edgelist1", "edgelist2": "edgelist2", "el2": "edgelist2",
	"nodelist1": "nodelist1", "nl1": "nodelist1", "nodelist": "nodelist1", "nodelist2": "nodelist2", "nl2": "nodelist2", "nodelist1b": "nodelist1b", "nl1b": "nodelist1b",
}

// DL reads UCINET's data language.
func DL(b *network.Builder) error {
	b.Kind = "UCINET DL"
	d := &dlReader{b: b, matrices: 1, layout: "fullmatrix", relationAt: -1}
	d.header()
	if d.err != nil {
		return d.err
	}
	if d.matrices > 1 {
		d.relationAt = b.AddColumn("relation", reading.String)
		b.Note("the file has several relations, and their edges were pooled")
	}
	columns := &d.rows // a node is the same node at either end
	if d.twoMode {
		columns = &d.columns
	}
	if strings.HasPrefix(d.layout, "edge") || strings.HasPrefix(d.layout, "node") {
		d.lists(columns)
	} else {
		for d.relation = 0; d.relation < d.matrices && d.err == nil; d.relation++ {
			d.matrix(columns)
		}
		if word, ok := d.word(); ok {
			d.failf("%s follows the last entry of the matrix", phrase.Quote(word))
		}
	}
	declared := d.rows.size
	if d.twoMode {
		declared += d.columns.size
	}
	if err := cmp.Or(d.err, reading.CheckDeclaredNodes(d.line, declared, 2*len(b.From)+len(d.rows.names))); err != nil {
		return err
	}
	return d.finish()
}

func (d *dlReader) failf(format string, args ...any) {
	if d.err == nil {
		d.err = input.Errorf(d.line, format, args...)
	}
}

// dlWord matches text in quotes, or a word with any colon that ends it. Commas and equals signs are like spaces.
var dlWord = lex.Regexp(`"[^"]*"|(?i:labels|embedded|data):|[^\s,=":]+(?::[^\s,=":]+)*:?`)

// nextLine takes in the next line that has words.
func (d *dlReader) nextLine() bool {
	d.rest = nil
	for len(d.rest) == 0 && d.err == nil {
		at := d.b.Text.LineNumber()
		line, _ := d.b.Text.Line()
		if line == nil {
			return false
		}
		d.line = at
		if !bytes.ContainsAny(line, `":`) {
			d.rest = strings.FieldsFunc(string(line), func(r rune) bool { return r == ',' || r == '=' || unicode.IsSpace(r) })
			continue
		}
		if bytes.Count(line, []byte{'"'})%2 == 1 {
			d.failf("a quote does not close, so the file is malformed or cut off")
		}
		d.rest = dlWord().FindAllString(string(line), -1)
	}
	return d.err == nil
}

// word takes the next word, on this line or a later one.
func (d *dlReader) word() (string, bool) {
	if d.err != nil || len(d.rest) == 0 && !d.nextLine() {
		return "", false
	}
	word := d.rest[0]
	d.rest = d.rest[1:]
	return strings.Trim(word, `"`), true
}

// keyword takes the next word, in lower case and without its colon.
func (d *dlReader) keyword() string {
	word, ok := d.word()
	if !ok {
		d.failf("the file ends before its data, so it seems to be cut off")
	}
	return strings.TrimSuffix(strings.ToLower(word), ":")
}

// takes passes over the keyword if it is next on this line.
func (d *dlReader) takes(keyword string) bool {
	if len(d.rest) == 0 || !strings.EqualFold(strings.TrimSuffix(d.rest[0], ":"), keyword) {
		return false
	}
	d.rest = d.rest[1:]
	return true
}

func (d *dlReader) count() int {
	word := d.keyword()
	n, ok := numeral.Integer(word)
	if !ok {
		d.failf("%s is not a count", phrase.Quote(word))
	} else if d.err == nil {
		d.err = reading.CheckDeclaredNodes(d.line, int(n), math.MaxInt)
	}
	return int(n)
}

func (d *dlReader) header() {
	if d.keyword() != "dl" {
		d.failf("the file does not start with DL")
	}
	for d.err == nil {
		switch key := d.keyword(); key {
		case "n":
			d.rows.size = d.count()
			d.columns.size = d.rows.size
		case "nr":
			d.rows.size = d.count()
		case "nc":
			d.columns.size = d.count()
		case "nm":
			d.matrices = max(d.count(), 1)
		case "format":
			name := d.keyword()
			d.layout = dlLayouts[name]
			if d.layout == "" {
				d.failf("the layout %s is not read; export the data from UCINET as a full matrix or an edge list", phrase.Quote(name))
			}
		case "diagonal":
			d.noDiagonal = d.keyword() == "absent"
		case "labels":
			d.labels(&d.rows)
			d.columns.names, d.columns.embedded = slices.Clone(d.rows.names), d.rows.embedded
		case "row", "col", "column":
			d.takes("labels")
			if key == "row" {
				d.labels(&d.rows)
			} else {
				d.labels(&d.columns)
			}
		case "matrix", "level":
			d.takes("labels")
			side := dlSide{size: d.matrices}
			d.labels(&side)
			d.relations = side.names
		case "data":
			d.checkHeader()
			return
		default:
			d.failf("%s is not a keyword of DL, or there are more labels than nodes", phrase.Quote(key))
		}
	}
}

// labels reads the word "embedded", or a label for each of a side's nodes.
func (d *dlReader) labels(side *dlSide) {
	if len(d.rest) == 0 {
		d.nextLine()
	}
	if d.takes("embedded") {
		side.embedded = true
		return
	}
	side.names = nil
	for len(side.names) < side.size && d.err == nil {
		word, ok := d.word()
		if !ok || strings.EqualFold(word, "data:") {
			d.failf("there are %s for %d", phrase.Counted(len(side.names), "label"), side.size)
		}
		side.names = append(side.names, word)
		d.err = cmp.Or(d.err, d.b.CheckItems(len(side.names)))
	}
}

func (d *dlReader) checkHeader() {
	rows, columns := d.rows, d.columns
	if rows.size == 0 || columns.size == 0 {
		d.failf("the header does not give the number of nodes, as in n=5")
	}
	if d.matrices > reading.MaxColumns {
		d.failf("the header declares more than the limit of %d matrices", reading.MaxColumns)
	}
	if rows.names != nil && len(rows.names) != rows.size || columns.names != nil && len(columns.names) != columns.size {
		d.failf("the number of nodes changes after their labels")
	}
	bothNamed := rows.names != nil && columns.names != nil
	d.twoMode = d.b.Options.Bipartite || strings.HasSuffix(d.layout, "2") || rows.size != columns.size ||
		bothNamed && !slices.Equal(slices.Sorted(slices.Values(rows.names)), slices.Sorted(slices.Values(columns.names)))
	if d.twoMode && strings.HasSuffix(d.layout, "half") {
		d.failf("half of a matrix needs the same nodes in its rows and columns")
	}
	if !d.twoMode && rows.names == nil {
		d.rows.names = columns.names
	}
}

// node returns the node of a side that a word of the data names, by its label or else by its number.
func (d *dlReader) node(side *dlSide, word string, byLabel bool) int32 {
	if !byLabel {
		n, ok := numeral.Whole([]byte(word))
		if !ok || n < 1 || n > side.size {
			d.failf(`%s is not a node from 1 to %d; for labels in the data, the header needs "labels embedded"`, phrase.Quote(word), side.size)
		}
		return int32(n - 1)
	}
	if side.index == nil {
		side.index = map[string]int32{}
		for i, name := range slices.Backward(side.names) {
			side.index[lex.Composed(name)] = int32(i)
		}
	}
	i, known := side.index[lex.Composed(word)]
	if !known {
		if len(side.names) == side.size {
			d.failf("%s is one more label than the %d that the header declares", phrase.Quote(word), side.size)
		}
		i = int32(len(side.names))
		side.index[lex.Composed(word)], side.names = i, append(side.names, word)
	}
	return i
}

// add takes the value of a tie. UCINET writes a missing one as a dot, as NA, or as a number past 1e37.
func (d *dlReader) add(from, to int32, word string) {
	x, ok := numeral.Parse(word)
	switch {
	case d.err != nil:
	case numeral.IsMissing(word), x > 1e37:
		d.b.Note("missing values were read as no edge")
	case !ok:
		d.failf("the value %s is not a number", phrase.Quote(word))
	case x != 0:
		d.err = d.b.CheckWeight(d.line, x, word)
		d.b.AddEdge(from, to, network.Unstated, x)
		d.entries = append(d.entries, x)
		if d.relationAt >= 0 {
			name := strconv.Itoa(d.relation + 1)
			if d.relation < len(d.relations) {
				name = d.relations[d.relation]
			}
			d.b.AddPacked(network.PackRowEnd(network.PackCell(nil, d.relationAt, name)), 1)
		}
	}
}

// matrix reads one matrix, or half of one. Its rows may run over any number of lines.
func (d *dlReader) matrix(columns *dlSide) {
	next := func() string {
		word, ok := d.word()
		if !ok {
			d.failf("the matrix ends early, so the file seems to be cut off")
		}
		return word
	}
	var heads []int32 // the node of each column, where labels say
	if d.columns.embedded {
		for len(heads) < d.columns.size && d.err == nil {
			heads = append(heads, d.node(columns, next(), true))
		}
	} else if !d.twoMode && !slices.Equal(d.columns.names, d.rows.names) {
		for _, name := range d.columns.names {
			heads = append(heads, d.node(columns, name, true))
		}
	}
	for i := 0; i < d.rows.size && d.err == nil; i++ {
		from, start, end := int32(i), 0, d.columns.size
		if d.rows.embedded {
			from = d.node(&d.rows, next(), true)
		}
		switch d.layout {
		case "upperhalf":
			start = i
		case "lowerhalf":
			end = i + 1
		}
		for j := start; j < end && d.err == nil; j++ {
			switch {
			case i == j && d.noDiagonal:
			case heads != nil:
				d.add(from, heads[j], next())
			default:
				d.add(from, int32(j), next())
			}
		}
	}
}

// lists reads a line for each edge or for each node. A line of "!" starts the next relation.
func (d *dlReader) lists(columns *dlSide) {
	row := 0
	for len(d.rest) > 0 || d.nextLine() {
		words := d.rest
		d.rest = nil
		for k := range words {
			words[k] = strings.Trim(words[k], `"`)
		}
		if words[0] == "!" {
			d.relation, row = d.relation+1, 0
			continue
		}
		row++
		if d.layout == "nodelist1b" { // the line starts with its length, and belongs to the next node
			if words[0] != strconv.Itoa(len(words)-1) {
				d.failf("the line does not hold the %s neighbours that it declares", phrase.Quote(words[0]))
			}
			words[0] = strconv.Itoa(row)
		}
		from, targets, value := d.node(&d.rows, words[0], d.rows.embedded), words[1:], "1"
		if strings.HasPrefix(d.layout, "edgearray") { // a value for each relation
			if len(words) != 2+d.matrices {
				d.failf("the line has %s, not two nodes and a value for each of the nm=%d matrices", phrase.Counted(len(words), "word"), d.matrices)
				return
			}
			to := d.node(columns, words[1], d.columns.embedded)
			for d.relation = range d.matrices {
				d.add(from, to, words[2+d.relation])
			}
			continue
		}
		if strings.HasPrefix(d.layout, "edge") {
			if len(words) > 3 || len(words) == 1 && d.b.Text.EndsInMidLine() {
				d.failf("the line has %s, not two nodes and perhaps a value; put labels with spaces in quotes", phrase.Counted(len(words), "word"))
			} else if len(words) == 3 {
				targets, value = words[1:2], words[2]
			}
		}
		for _, target := range targets {
			d.add(from, d.node(columns, target, d.columns.embedded), value)
		}
	}
}

func (d *dlReader) finish() error {
	b := d.b
	b.NoteOpenEnd()
	b.NoteEntries(d.entries)
	// A node that the data never names keeps its number.
	complete := func(side dlSide) []string {
		if side.names == nil {
			return nil
		}
		if unnamed := side.size - len(side.names); unnamed > 0 {
			b.Note("%s that the data never names labelled by number", phrase.Counted(unnamed, "declared node"))
		}
		return append(side.names, labels.Range(len(side.names)+1, side.size-len(side.names)).Strings()...)
	}
	if d.twoMode {
		return b.NameSides(complete(d.rows), complete(d.columns), d.rows.size, d.columns.size)
	}
	b.Names = labels.Range(1, d.rows.size)
	if d.rows.names != nil {
		b.Names = network.DistinctNames(b.File, complete(d.rows), network.Positions(d.rows.size))
	}
	if !strings.HasSuffix(d.layout, "half") {
		b.SettleBySymmetry(d.entries)
		return nil
	}
	b.DirectionSettled, b.Directed = true, b.Options.Directed != nil && *b.Options.Directed
	if b.Directed {
		for k := range len(b.From) {
			b.AddReverse(k)
		}
	}
	return nil
}
