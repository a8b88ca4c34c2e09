package format

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
)

// Matrix Market has no place for labels, so ours go in comments, each a JSON array of strings:
// first the names of the columns, then a line for each node.
const mtxColumns, mtxNode = "%walkbook-columns ", "%walkbook-node "

// An mtxHeader is what precedes the entries of a Matrix Market file.
type mtxHeader struct {
	layout, field, symmetry string
	rows, columns, entries  int
	names                   []string   // of the columns of nodes
	nodes                   [][]string // from our own comments
}

// words splits a line at spaces and tabs, reusing into.
func words(into [][]byte, line []byte) [][]byte {
	into = into[:0]
	for line = skipSpaces(line, spaces); len(line) > 0; line = skipSpaces(line, spaces) {
		end := 0
		for end < len(line) && line[end] != ' ' && line[end] != '\t' {
			end++
		}
		into, line = append(into, line[:end]), line[end:]
	}
	return into
}

// wholeNumber reads a count or an index, which some programs write as 3.0 or 3.000e+00.
func wholeNumber(word []byte) (int, bool) {
	if v, ok := canonicalInt(word); ok {
		return int(v), true
	}
	x, ok := parseFloat(string(word))
	return int(min(x, 1e18)), ok && x >= 0 && x == math.Trunc(x)
}

func (r *reader) mtxHeader() (h mtxHeader, err error) {
	for {
		at := r.text.LineNumber()
		line, _ := r.text.Line()
		if line == nil {
			return h, input.Errorf(at, "the file ends before the line that gives the matrix's size")
		}
		line = trim(line)
		switch banner := strings.Fields(strings.ToLower(strings.TrimLeft(string(line), "% "))); {
		case len(line) == 0:
		case len(banner) > 0 && banner[0] == "matrixmarket" && h.layout == "":
			if len(banner) < 5 || banner[1] != "matrix" || !slices.Contains([]string{"coordinate", "array"}, banner[2]) ||
				!slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern", "complex"}, banner[3]) ||
				!slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, banner[4]) {
				return h, input.Errorf(at, `the banner %s is not like "%%%%MatrixMarket matrix coordinate real general"`, quote(line))
			}
			h.layout, h.field, h.symmetry = banner[2], banner[3], banner[4]
		case bytes.HasPrefix(line, []byte(mtxColumns)):
			err = json.Unmarshal(line[len(mtxColumns):], &h.names)
		case bytes.HasPrefix(line, []byte(mtxNode)):
			var node []string
			err = json.Unmarshal(line[len(mtxNode):], &node)
			if len(node) != len(h.names) || len(node) == 0 {
				err = errNotNumber
			}
			h.nodes = append(h.nodes, node)
		case line[0] != '%' && line[0] != '#':
			return h, h.readSize(at, line)
		}
		if err != nil {
			return h, input.Errorf(at, "the comment %s, which should describe nodes, is malformed", quote(line))
		}
	}
}

func (h *mtxHeader) readSize(at int, line []byte) error {
	size, want := words(nil, line), []*int{&h.rows, &h.columns, &h.entries}
	if h.layout == "array" {
		want = want[:2]
	}
	ok := len(size) == len(want)
	for i := 0; ok && i < len(want); i++ {
		*want[i], ok = wholeNumber(size[i])
	}
	if !ok {
		return input.Errorf(at, `%s should be %d whole numbers, the size of the matrix; for a plain list of edges use btdw.Format("edgelist")`, quote(line), len(want))
	}
	if err := checkDeclaredNodes(at, max(h.rows, h.columns), math.MaxInt); err != nil {
		return err
	}
	if h.layout == "array" {
		n := h.rows
		h.entries = map[string]int{"symmetric": n * (n + 1) / 2, "hermitian": n * (n + 1) / 2, "skew-symmetric": n * (n - 1) / 2}[h.symmetry]
		if h.symmetry == "general" {
			h.entries = n * h.columns
		}
	}
	return checkDeclaredNodes(at, max(h.rows, h.columns), 2*h.entries)
}

// matrixMarket reads a sparse or dense matrix. Entry (i, j) is an edge from node i to node j.
func (r *reader) matrixMarket() error {
	r.kind = "Matrix Market"
	h, err := r.mtxHeader()
	if err != nil {
		return err
	}
	at := r.text.LineNumber() - 1
	triangle := h.symmetry != "" && h.symmetry != "general"
	switch {
	case h.rows != h.columns && (triangle || !r.Bipartite):
		return input.Errorf(at, "the matrix is %d by %d, not square; if rows and columns are different things, use btdw.Bipartite(true)", h.rows, h.columns)
	case r.Weighted && (h.field == "complex" || h.symmetry == "skew-symmetric"):
		return input.Errorf(1, "a %s %s matrix cannot give weights; leave out btdw.Weighted(true)", h.field, h.symmetry)
	}
	entries, err := r.mtxEntries(h)
	if err != nil {
		return err
	}
	if err := checkDeclaredNodes(at, max(h.rows, h.columns), 2*entries); err != nil {
		return err
	}
	r.noteOpenEnd()
	r.net.Names = labels.Range(1, h.rows)
	if len(h.nodes) == h.rows && h.rows > 0 {
		r.mtxNodes(h)
	}
	if h.layout == "" {
		r.note("the file has no Matrix Market banner; its first line of numbers was read as the size")
		if !r.Bipartite {
			return nil
		}
	}
	r.edges.settled, r.net.Directed = true, !triangle
	if r.Directed != nil {
		r.net.Directed = *r.Directed
	} else if !triangle && !r.Bipartite {
		r.note(`the matrix is "general", so each entry is an arc from its row to its column; btdw.Directed(false) drops direction`)
	}
	switch {
	case triangle && r.Weighted && len(r.net.From) > 0 && r.isSymmetric(0, r.net.Weights):
		r.keepTriangle() // the file lists both triangles, though it should not
		fallthrough
	case triangle:
		if r.net.Directed || r.Bipartite {
			for k := range len(r.net.From) {
				r.addReverse(k)
			}
		}
	case !r.net.Directed && !r.Bipartite && r.Weighted && r.isSymmetric(0, r.net.Weights):
		r.keepTriangle()
	}
	if r.Bipartite {
		return r.nameSides(nil, nil, h.rows, h.columns)
	}
	return nil
}

// mtxEntries reads the entries, and returns how many there were.
func (r *reader) mtxEntries(h mtxHeader) (entries int, err error) {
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
	i, j, zeros, last := below, 0, 0, r.text.LineNumber()-1
	for {
		at := r.text.LineNumber()
		line, _ := r.text.Line()
		if line == nil {
			break
		}
		w = words(w, line)
		if len(w) == 0 || w[0][0] == '%' {
			continue
		}
		if count < 0 {
			count = min(max(len(w)-2, 0), 1)
		}
		// Some published files have values although their banner says "pattern".
		if len(w) != indexes+count && (count > 0 || len(w) != 3) {
			return 0, input.Errorf(at, "the entry %s has %s, not %d, so the file is malformed or cut off", quote(trim(line)), counted(len(w), "number"), indexes+count)
		}
		entries, last = entries+1, at
		if indexes > 0 {
			row, rowOK := wholeNumber(w[0])
			column, columnOK := wholeNumber(w[1])
			i, j = row-1, column-1
			if !rowOK || !columnOK {
				i = -1
			}
		}
		if i < 0 || j < 0 || i >= h.rows || j >= h.columns {
			return 0, input.Errorf(at, "the entry %s is not within the %d by %d matrix, whose indices start at 1", quote(trim(line)), h.rows, h.columns)
		}
		x := 1.0
		for k, word := range w[indexes:] {
			part, ok := parseFloat(string(word))
			if !ok { // Fortran writes 1.0D+00
				part, ok = parseFloat(strings.NewReplacer("D", "e", "d", "e").Replace(string(word)))
				if !ok {
					return 0, input.Errorf(at, "the value %s is not a number", quote(word))
				}
			}
			if k == 0 || x == 0 {
				x = part
			}
			r.edges.weightName = "the matrix"
		}
		if x < 0 || x > math.MaxFloat64 || math.IsNaN(x) {
			if err := r.checkWeight(at, x, strconv.FormatFloat(x, 'g', -1, 64)); err != nil {
				return 0, err
			}
		}
		if x != 0 {
			r.addEdge(int32(i), int32(j), unstated, x)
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
		r.note("%s read as no edge", counted(zeros, "stored zero"))
	}
	return entries, r.checkCount(last, "entry", h.entries, entries)
}

// mtxNodes takes labels and attributes from the comments that WriteMatrixMarket leaves.
func (r *reader) mtxNodes(h mtxHeader) {
	var attrs attributes
	names := make([]string, h.rows)
	for i, node := range h.nodes {
		names[i] = node[0]
		for j := 1; j < min(len(node), len(h.names)); j++ {
			attrs.set(int32(i), field{h.names[j], node[j]})
		}
	}
	r.net.Names, r.net.Attributes = r.distinctNames(names, positions(h.rows)), r.columns(&attrs, h.rows, nil)
}
