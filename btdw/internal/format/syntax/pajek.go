package syntax

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/internal/advice"
)

// A pajekReader reads a Pajek network (.net), or a project (.paj) that holds one.
type pajekReader struct {
	b         *network.Builder
	section   string // in lower case, without its star
	heading   string // the rest of its line
	size      int    // the declared number of vertices, or -1
	firstMode int    // how many are of the first kind, in a two-mode network
	shift     int    // 1 if the file numbers them from 0
	listed    map[int32]bool
	attrs     network.Attributes
	byLabel   map[string]int32 // made when an edge first names a vertex by its label
	relations int              // sections that have held edges

	symmetric [][2]int // the spans of edges that come from symmetric matrices
	unknown   string   // the line before, if it was a keyword that Pajek does not have

	start   int       // the section's first edge
	cells   int       // read so far in a *Matrix, *Partition or *Vector
	entries []float64 // the *Matrix's values that are not 0
}

// Pajek reads a Pajek network or project.
func Pajek(b *network.Builder) error {
	b.Kind = "Pajek"
	p := &pajekReader{b: b, size: -1, listed: map[int32]bool{}}
	var w [][]byte
	last, prose := 0, 0
	for {
		at := b.Text.LineNumber()
		line, _ := b.Text.Line()
		if line == nil {
			break
		}
		line = lex.Trim(line)
		if len(line) == 0 || line[0] == '%' || line[0] == '#' || bytes.HasPrefix(line, []byte("/*")) {
			continue
		}
		var err error
		switch {
		case line[0] == '*':
			err = p.open(at, string(line[1:]))
		case p.size < 0:
			prose++
		default:
			w, err = pajekWords(w, at, line)
			if err == nil {
				err = p.readLine(at, w)
			}
		}
		if err != nil {
			return err
		}
		last = at
	}
	if prose > 0 {
		b.Note("%s of text above *Vertices skipped", phrase.Counted(prose, "line"))
	}
	return p.finish(last)
}

// pajekWords splits a line at spaces, except between quotes.
func pajekWords(into [][]byte, at int, line []byte) ([][]byte, error) {
	if bytes.IndexByte(line, '"') < 0 {
		return lex.Words(into, line), nil
	}
	into = into[:0]
	for ; len(line) > 0; line = lex.SkipSpaces(line, lex.Spaces) {
		if line[0] != '"' {
			end := bytes.IndexAny(line, " \t")
			if end < 0 {
				end = len(line)
			}
			into, line = append(into, line[:end]), line[end:]
			continue
		}
		// The closing quote is the first that ends a word.
		end := 1
		for end < len(line) && (line[end] != '"' || end+1 < len(line) && line[end+1] > ' ') {
			end++
		}
		if end == len(line) {
			return nil, input.Errorf(at, "a quote does not close, so the file is malformed or cut off")
		}
		into, line = append(into, line[1:end]), line[end+1:]
	}
	return into, nil
}

var pajekSections = strings.Fields(`network vertices arcs edges arcslist edgeslist matrix partition vector permutation cluster hierarchy description`)

// open starts a section. It passes over a keyword of some other program's, such as *Date "3/4/2011", unless it seems to head data.
func (p *pajekReader) open(at int, line string) error {
	name, rest := line, ""
	if i := strings.IndexAny(line, " \t:"); i >= 0 {
		name, rest = line[:i], strings.TrimSpace(line[i:])
	}
	name = strings.ToLower(name)
	if name == "vertices" && (p.section == "partition" || p.section == "vector" || p.section == "permutation" || p.section == "cluster") {
		return nil
	}
	p.unknown = ""
	if !slices.Contains(pajekSections, name) {
		if slices.ContainsFunc(pajekSections, func(known string) bool { return strings.HasPrefix(known, name) }) {
			return unknownSection(at, line)
		}
		if rest == "" || rest[0] == ':' || numeral.Is(rest) { // it may head a section
			p.unknown = line
		}
		p.b.Note("the line %s has a keyword that is not known, and was skipped", phrase.Quote("*"+line))
		return nil
	}
	if err := p.close(at); err != nil {
		return err
	}
	p.section, p.heading, p.start, p.cells, p.entries = name, rest, len(p.b.From), 0, nil
	switch name {
	case "network", "vertices":
		if p.size >= 0 {
			return input.Errorf(at, "a second network starts here; save the one you want as a file of its own")
		}
		if name == "vertices" {
			return p.readSize(at, lex.Words(nil, []byte(rest)))
		}
	case "arcs", "edges", "arcslist", "edgeslist", "matrix":
		if p.size < 0 {
			return input.Errorf(at, "*%s comes before *Vertices", name)
		}
	}
	return nil
}

func unknownSection(at int, line string) error {
	return input.Errorf(at, "the section %s is not known, so the file is malformed or cut off", phrase.Quote("*"+line))
}

func (p *pajekReader) readSize(at int, w [][]byte) error {
	ok := len(w) > 0
	if ok {
		p.size, ok = numeral.Whole(w[0])
	}
	if !ok {
		return input.Errorf(at, "*Vertices is not followed by their number")
	}
	if len(w) > 1 {
		if first, ok := numeral.Whole(w[1]); ok && first < p.size {
			p.firstMode = first
		}
	}
	return reading.CheckDeclaredNodes(at, p.size, math.MaxInt)
}

// matrixSize returns the rows and columns of a *Matrix, and the vertex of its first column.
func (p *pajekReader) matrixSize() (rows, columns, offset int) {
	if p.firstMode > 0 {
		return p.firstMode, p.size - p.firstMode, p.firstMode
	}
	return p.size, p.size, 0
}

// close ends a section.
func (p *pajekReader) close(at int) error {
	if len(p.b.From) > p.start && strings.HasPrefix(p.heading, ":") {
		p.relations++
	}
	switch p.section {
	case "arcs", "edges": // some programs give a count
		if n, err := strconv.Atoi(p.heading); err == nil && n > len(p.b.From)-p.start {
			return p.b.CheckCount(at, "edge", n, len(p.b.From)-p.start)
		}
	case "matrix":
		rows, columns, _ := p.matrixSize()
		if err := p.b.CheckCount(at, "matrix entry", rows*columns, p.cells); err != nil {
			return err
		}
		if p.firstMode == 0 && p.b.IsSymmetric(p.start, p.entries) {
			p.symmetric = append(p.symmetric, [2]int{p.start, len(p.b.From)})
		}
	}
	return nil
}

func (p *pajekReader) readLine(at int, w [][]byte) error {
	if p.unknown != "" {
		return unknownSection(at-1, p.unknown)
	}
	switch p.section {
	case "vertices":
		return p.readVertex(at, w)
	case "arcs", "edges", "arcslist", "edgeslist":
		return p.readEdges(at, w)
	case "matrix":
		return p.readEntries(at, w)
	case "partition", "vector":
		for _, word := range w {
			p.cells++
			if p.cells <= p.size {
				p.attrs.Set(int32(p.cells-1), network.Field{Key: cmp.Or(strings.Trim(p.heading, `"`), p.section), Value: string(word)})
			}
		}
	}
	return nil
}

// pajekDrawing matches the words that may follow a vertex's label: shapes, parameters of its drawing, and times.
var pajekDrawing = lex.Regexp(`(?i)^(ellipse|box|diamond|triangle|cross|empty|house|man|woman|sh|s_size|[xy]_fact|phi|[rq]|[ibl]c|bw|l[ar]|lphi|fos|font|url|\[.*)$`)

func (p *pajekReader) readVertex(at int, w [][]byte) error {
	n, ok := numeral.Whole(w[0])
	if ok && n == 0 && len(p.listed) == 0 {
		p.shift = 1
		p.b.Note("the vertices are numbered from 0, not from 1 as Pajek has them")
	}
	n += p.shift
	if !ok || n < 1 || n > p.size {
		return input.Errorf(at, "%s is not a vertex from %d to %d", phrase.Quote(w[0]), 1-p.shift, p.size-p.shift)
	}
	i := int32(n - 1)
	if p.listed[i] {
		if err := p.b.Inconsistent(at, "vertex %s is listed twice", w[0]); err != nil {
			return err
		}
	}
	p.listed[i] = true
	if len(w) > 1 {
		p.attrs.Set(i, network.Field{Key: "label", Value: string(bytes.ReplaceAll(w[1], []byte(`\"`), []byte(`"`)))})
	}
	if len(w) > 2 && !numeral.Is(string(w[2])) && !pajekDrawing().Match(w[2]) {
		p.b.Note("%s after the label %s was left out; a label with spaces needs quotes", phrase.Quote(w[2]), phrase.Quote(w[1]))
	}
	for k := 2; k < min(len(w), 5) && numeral.Is(string(w[k])); k++ {
		p.attrs.Set(i, network.Field{Key: "xyz"[k-2 : k-1], Value: strings.Replace(string(w[k]), ",", ".", 1)})
	}
	return nil
}

// vertex finds a vertex by its number or, as Pajek also allows, its label.
func (p *pajekReader) vertex(at int, word []byte) (int32, error) {
	if n, ok := numeral.Whole(word); ok && n+p.shift >= 1 && n+p.shift <= p.size {
		return int32(n + p.shift - 1), nil
	}
	if p.byLabel == nil {
		p.byLabel = map[string]int32{}
		names := p.attrs.Named("label")
		for k, name := range names.Values {
			if _, twice := p.byLabel[name]; twice || numeral.Is(name) {
				p.byLabel[name] = -1
			} else {
				p.byLabel[name] = names.Rows[k]
			}
		}
	}
	if i, ok := p.byLabel[string(word)]; ok && i >= 0 {
		return i, nil
	}
	return 0, input.Errorf(at, "%s is not a vertex from %d to %d", phrase.Quote(word), 1-p.shift, p.size-p.shift)
}

func (p *pajekReader) readEdges(at int, w [][]byte) error {
	if bytes.HasSuffix(w[0], []byte(":")) && len(w) > 1 { // the number of a relation
		w, p.relations = w[1:], 2
	}
	d, list := network.Undirected, strings.HasSuffix(p.section, "list")
	if p.section[0] == 'a' {
		d = network.Directed
	}
	from, err := p.vertex(at, w[0])
	if err != nil {
		return err
	}
	weight, targets := 1.0, w[1:]
	if !list {
		if len(w) < 2 {
			return input.Errorf(at, "the edge has one end, so the file is malformed or cut off")
		}
		p.b.WithoutWeight++
		targets = w[1:2]
		if len(w) > 2 {
			if x, ok := numeral.Parse(strings.Replace(string(w[2]), ",", ".", 1)); ok {
				weight, p.b.WeightSource = x, "the third column"
				p.b.WithoutWeight--
			}
			if err := p.b.CheckWeight(at, weight, string(w[2])); err != nil {
				return err
			}
		}
	}
	for _, word := range targets {
		if list {
			word = bytes.TrimPrefix(word, []byte("-")) // a minus sign asks for a dotted line
			p.b.WithoutWeight++
		}
		to, err := p.vertex(at, word)
		if err != nil {
			return err
		}
		p.b.AddEdge(from, to, d, weight)
	}
	return nil
}

func (p *pajekReader) readEntries(at int, w [][]byte) error {
	rows, columns, offset := p.matrixSize()
	d := network.Directed
	if offset > 0 {
		d = network.Undirected
	}
	for _, word := range w {
		x, ok := numeral.Parse(string(word))
		switch {
		case !ok:
			return input.Errorf(at, "the entry %s is not a number", phrase.Quote(word))
		case p.cells >= rows*columns:
			return input.Errorf(at, "the matrix has more than %d by %d entries", rows, columns)
		case x != 0:
			if err := p.b.CheckWeight(at, x, string(word)); err != nil {
				return err
			}
			p.b.AddEdge(int32(p.cells/columns), int32(offset+p.cells%columns), d, x)
			p.entries = append(p.entries, x)
			if x != 1 || p.b.Options.Weighted {
				p.b.WeightSource = "the matrix"
			}
		}
		p.cells++
	}
	return nil
}

func (p *pajekReader) finish(last int) error {
	if p.size < 0 {
		return input.Errorf(last, "there is no *Vertices line, so the file is not a Pajek network")
	}
	if err := p.close(last); err != nil {
		return err
	}
	if p.section == "vertices" {
		if err := p.b.Inconsistent(last, "the file ends after %d of %d vertices with no *Arcs or *Edges, so it seems to be cut off", len(p.listed), p.size); err != nil {
			return err
		}
	}
	if err := reading.CheckDeclaredNodes(last, p.size, 2*len(p.b.From)+len(p.listed)); err != nil {
		return err
	}
	p.b.NoteOpenEnd()
	p.settleMatrices()
	if p.relations > 1 {
		p.b.Note("the file has several relations, and their edges were pooled")
	}
	p.b.Attributes = p.attrs.Columns(p.b.File, p.size, nil)
	if len(p.attrs.Named("label").Rows) == 0 && p.b.Options.Label == "" {
		p.b.Names = labels.Range(1-p.shift, p.size)
		return nil
	}
	return p.b.Label(labels.Range(1-p.shift, p.size).Strings(), []string{"label"})
}

// settleMatrices makes edges of the entries of symmetric matrices, which Pajek draws as arcs, unless the file has other arcs.
func (p *pajekReader) settleMatrices() {
	b := p.b
	if p.symmetric == nil || b.Options.Directed != nil && *b.Options.Directed {
		return
	}
	inMatrix := make([]bool, len(b.From))
	for _, span := range p.symmetric {
		for k := span[0]; k < span[1]; k++ {
			inMatrix[k] = true
		}
	}
	for k, d := range b.Directions {
		if d == network.Directed && !inMatrix[k] && b.Options.Directed == nil {
			return
		}
	}
	for k := range b.Directions {
		if inMatrix[k] {
			b.Directions[k] = network.Undirected
		}
	}
	b.KeepEdges(func(k int) bool { return !inMatrix[k] || b.From[k] <= b.To[k] })
	b.Note("the matrix is symmetric, so it was read as undirected; %v reads each entry as an arc", advice.Use("Directed", true))
}
