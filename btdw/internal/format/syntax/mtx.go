package syntax

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/internal/advice"
)

// Matrix Market has no place for labels, so ours go in comments, each a JSON array of strings:
// the names of the columns, their types as in GraphML, and then a line for each node. The first release wrote no types.
const MtxColumns, MtxTypes, MtxNode = "%walkbook-columns ", "%walkbook-types ", "%walkbook-node "

// An mtxHeader is what precedes the entries of a Matrix Market file.
type mtxHeader struct {
	layout, field, symmetry string
	rows, columns, entries  int
	names, types            []string   // of the columns of nodes
	nodes                   [][]string // from our own comments
}

func readMTXHeader(b *network.Builder) (h mtxHeader, err error) {
	var commented []byte // a size that the comment before gives
	for {
		at := b.Text.LineNumber()
		if commented != nil && h.startsEntries(commented, b.Text) {
			b.Note("the size of the matrix was taken from the comment above its entries")
			return h, h.readSize(at-1, commented)
		}
		line, _ := b.Text.Line()
		if line == nil {
			return h, input.Errorf(at, "the file ends before the line that gives the matrix's size")
		}
		line = lex.Trim(line)
		switch banner := strings.Fields(strings.ToLower(strings.TrimLeft(string(line), "% "))); {
		case len(line) == 0:
		case len(banner) > 0 && banner[0] == "matrixmarket" && h.layout == "":
			if len(banner) < 5 || banner[1] != "matrix" || !slices.Contains([]string{"coordinate", "array"}, banner[2]) ||
				!slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern", "complex"}, banner[3]) ||
				!slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, banner[4]) {
				return h, input.Errorf(at, `the banner %s is not like "%%%%MatrixMarket matrix coordinate real general"`, phrase.Quote(line))
			}
			h.layout, h.field, h.symmetry = banner[2], banner[3], banner[4]
		case bytes.HasPrefix(line, []byte(MtxColumns)):
			err = json.Unmarshal(line[len(MtxColumns):], &h.names)
		case bytes.HasPrefix(line, []byte(MtxTypes)):
			err = json.Unmarshal(line[len(MtxTypes):], &h.types)
		case bytes.HasPrefix(line, []byte(MtxNode)):
			var node []string
			err = json.Unmarshal(line[len(MtxNode):], &node)
			if len(node) != len(h.names) || len(node) == 0 {
				err = numeral.ErrNotNumber
			}
			h.nodes = append(h.nodes, node)
		case line[0] != '%' && line[0] != '#':
			return h, h.readSize(at, line)
		default:
			commented = sizeInComment(line)
		}
		if err != nil {
			return h, input.Errorf(at, "the comment %s, which should describe nodes, is malformed", phrase.Quote(line))
		}
	}
}

// sizeInComment returns the rows, columns and entries in a comment of three numbers, or nil.
// Network Repository writes them so, sometimes with the entries first, as KONECT does.
//
//	%%MatrixMarket matrix coordinate pattern general
//	% 4 4 3
//	2 1
func sizeInComment(line []byte) []byte {
	w := lex.Words(nil, bytes.TrimLeft(line, "%#"))
	if len(w) != 3 || !seq.All(w, func(word []byte) bool { _, ok := numeral.Integer(word); return ok }) {
		return nil
	}
	if !bytes.Equal(w[0], w[1]) && bytes.Equal(w[1], w[2]) {
		w = [][]byte{w[1], w[2], w[0]}
	}
	return bytes.Join(w, []byte(" "))
}

// startsEntries reports whether the next line is an entry of a matrix of that size, and not a size itself.
func (h *mtxHeader) startsEntries(size []byte, text *input.Text) bool {
	line, _, _ := bytes.Cut(text.Peek(256), []byte("\n"))
	w, declared := lex.Words(nil, line), lex.Words(nil, size)
	if h.layout == "array" || len(w) < 2 || slices.EqualFunc(w, declared, bytes.Equal) {
		return false
	}
	number := func(word []byte) int {
		n, _ := numeral.Whole(word)
		return n
	}
	i, j, rows, columns := number(w[0]), number(w[1]), number(declared[0]), number(declared[1])
	return i > 0 && j > 0 && i <= rows && j <= columns && (len(w) != 3 || i < rows || j < columns)
}

func notSquare(line, rows, columns int) error {
	return input.Errorf(line, "the matrix is %d by %d, not square; if rows and columns are different things, use %v", rows, columns, advice.Use("Bipartite", true))
}

func (h *mtxHeader) readSize(at int, line []byte) error {
	size, want := lex.Words(nil, line), []*int{&h.rows, &h.columns, &h.entries}
	if h.layout == "array" {
		want = want[:2]
	}
	ok := len(size) == len(want)
	for i := 0; ok && i < len(want); i++ {
		*want[i], ok = numeral.Whole(size[i])
	}
	if !ok {
		return input.Errorf(at, "%s should be %d whole numbers, the size of the matrix; for a plain list of edges use %v",
			phrase.Quote(line), len(want), advice.Use("Format", "edgelist"))
	}
	if err := reading.CheckDeclaredNodes(at, max(h.rows, h.columns), math.MaxInt); err != nil {
		return err
	}
	if h.layout == "array" {
		n := h.rows
		h.entries = map[string]int{"symmetric": n * (n + 1) / 2, "hermitian": n * (n + 1) / 2, "skew-symmetric": n * (n - 1) / 2}[h.symmetry]
		if h.symmetry == "general" {
			h.entries = n * h.columns
		}
	}
	return reading.CheckDeclaredNodes(at, max(h.rows, h.columns), 2*h.entries)
}

// MatrixMarket reads a sparse or dense matrix. Entry (i, j) is an edge from node i to node j.
func MatrixMarket(b *network.Builder) error {
	b.Kind = "Matrix Market"
	h, err := readMTXHeader(b)
	if err != nil {
		return err
	}
	at := b.Text.LineNumber() - 1
	triangle := h.symmetry != "" && h.symmetry != "general"
	switch {
	case h.rows != h.columns && (triangle || !b.Options.Bipartite):
		return notSquare(at, h.rows, h.columns)
	case b.Options.Weighted && (h.field == "complex" || h.symmetry == "skew-symmetric"):
		return input.Errorf(1, "a %s %s matrix cannot give weights; leave out %v", h.field, h.symmetry, advice.Use("Weighted", true))
	}
	entries, err := mtxEntries(b, h)
	if err != nil {
		return err
	}
	if err := reading.CheckDeclaredNodes(at, max(h.rows, h.columns), 2*entries); err != nil {
		return err
	}
	b.NoteOpenEnd()
	b.Names = labels.Range(1, h.rows)
	if len(h.nodes) == h.rows && h.rows > 0 {
		mtxNodes(b, h)
	}
	if h.layout == "" {
		b.Note("the file has no Matrix Market banner; its first line of numbers was read as the size")
		if !b.Options.Bipartite {
			return nil
		}
	}
	b.DirectionSettled, b.Directed = true, !triangle
	if b.Options.Directed != nil {
		b.Directed = *b.Options.Directed
	} else if !triangle && !b.Options.Bipartite {
		b.Note(`the matrix is "general", so each entry is an arc from its row to its column; %v drops direction`, advice.Use("Directed", false))
	}
	switch {
	case triangle && b.Options.Weighted && len(b.From) > 0 && b.IsSymmetric(0, b.Weights):
		b.KeepTriangle() // the file lists both triangles, though it should not
		fallthrough
	case triangle:
		if b.Directed || b.Options.Bipartite {
			for k := range len(b.From) {
				b.AddReverse(k)
			}
		}
	case !b.Directed && !b.Options.Bipartite && b.Options.Weighted && b.IsSymmetric(0, b.Weights):
		b.KeepTriangle()
	}
	if b.Options.Bipartite {
		return b.NameSides(nil, nil, h.rows, h.columns)
	}
	return nil
}

// mtxEntries reads the entries, and returns how many there were.
func mtxEntries(b *network.Builder, h mtxHeader) (entries int, err error) {
	indexes, values := 2, map[string]int{"pattern": 0, "complex": 2, "": -1}
	count, known := values[h.field]
	if !known {
		count = 1
	}
	if h.layout == "array" {
		indexes, count = 0, max(count, 1)
	}
	below := 0 // an array starts each column this far below the diagonal, if it holds a triangle
	if h.symmetry == "skew-symmetric" {
		below = 1
	}
	var w [][]byte
	i, j, zeros, last := below, 0, 0, b.Text.LineNumber()-1
	for {
		at := b.Text.LineNumber()
		line, _ := b.Text.Line()
		if line == nil {
			break
		}
		w = lex.Words(w, line)
		if len(w) == 0 || w[0][0] == '%' {
			continue
		}
		if count < 0 {
			count = min(max(len(w)-2, 0), 1)
		}
		// Some published files have values although their banner says "pattern".
		if len(w) != indexes+count && (count > 0 || len(w) != 3) {
			return 0, input.Errorf(at, "the entry %s has %s, not %d, so the file is malformed or cut off", phrase.Quote(lex.Trim(line)), phrase.Counted(len(w), "number"), indexes+count)
		}
		entries, last = entries+1, at
		if indexes > 0 {
			row, rowOK := numeral.Whole(w[0])
			column, columnOK := numeral.Whole(w[1])
			i, j = row-1, column-1
			if !rowOK || !columnOK {
				i = -1
			}
		}
		if i < 0 || j < 0 || i >= h.rows || j >= h.columns {
			return 0, input.Errorf(at, "the entry %s is not within the %d by %d matrix, whose indices start at 1", phrase.Quote(lex.Trim(line)), h.rows, h.columns)
		}
		x := 1.0
		for k, word := range w[indexes:] {
			part, ok := numeral.Parse(string(word))
			if !ok { // Fortran writes 1.0D+00
				part, ok = numeral.Parse(strings.NewReplacer("D", "e", "d", "e").Replace(string(word)))
				if !ok {
					return 0, input.Errorf(at, "the value %s is not a number", phrase.Quote(word))
				}
			}
			if k == 0 || x == 0 {
				x = part
			}
			b.WeightSource = "the matrix"
		}
		if x < 0 || x > math.MaxFloat64 || math.IsNaN(x) {
			if err := b.CheckWeight(at, x, strconv.FormatFloat(x, 'g', -1, 64)); err != nil {
				return 0, err
			}
		}
		if x != 0 {
			b.AddEdge(int32(i), int32(j), network.Unstated, x)
		} else if indexes > 0 {
			zeros++
		}
		i++
		if indexes == 0 && i == h.rows {
			i, j = 0, j+1
			if h.symmetry != "general" {
				i = j + below
			}
		}
	}
	if zeros > 0 {
		b.Note("%s read as no edge", phrase.Counted(zeros, "stored zero"))
	}
	return entries, b.CheckCount(last, "entry", h.entries, entries)
}

// mtxNodes takes labels and attributes from the comments that Save leaves.
func mtxNodes(b *network.Builder, h mtxHeader) {
	var attrs network.Attributes
	names := make([]string, h.rows)
	for i, node := range h.nodes {
		names[i] = node[0]
		for j := 1; j < min(len(node), len(h.names)); j++ {
			f := network.Field{Key: h.names[j], Value: node[j]}
			if j < len(h.types) {
				f.Type = xmlTypes[h.types[j]]
			}
			attrs.Set(int32(i), f)
		}
	}
	b.Names, b.Attributes = network.DistinctNames(b.File, names, network.Positions(h.rows)), attrs.Columns(b.File, h.rows, nil)
}
