package syntax

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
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
)

// NPZ reads a sparse matrix as scipy.sparse.save_npz writes it: a zip of NumPy arrays.
// Entry (i, j) is an edge from node i to node j, and nodes count from 0.
func NPZ(b *network.Builder) error {
	b.Kind = "a SciPy sparse matrix"
	z := &npzReader{b: b}
	layout, shape := z.array("format"), z.array("shape")
	data := z.array("data")
	if z.err != nil {
		return z.err
	}
	if len(shape.values) != 2 || !(shape.values[0] >= 0 && shape.values[1] >= 0) {
		return errors.New("the array in the .npz file does not have two dimensions")
	}
	z.rows, z.columns = int(min(shape.values[0], math.MaxInt32)), int(min(shape.values[1], math.MaxInt32))
	if err := reading.CheckDeclaredNodes(0, max(z.rows, z.columns), 2*seq.Count(data.values, func(x float64) bool { return x != 0 })); err != nil {
		return err
	}
	if z.rows != z.columns && !b.Options.Bipartite {
		return notSquare(0, z.rows, z.columns)
	}
	switch layout.text {
	case "csr", "csc", "bsr":
		z.compressed(data, layout.text == "csc")
	case "coo":
		z.coordinates(data)
	case "dia":
		z.diagonals(data)
	default:
		return fmt.Errorf("the sparse format %s is not known; save the matrix with scipy.sparse.save_npz(path, A.tocsr())", phrase.Quote(layout.text))
	}
	if z.err != nil {
		return z.err
	}
	b.NoteEntries(z.entries)
	if b.Options.Bipartite {
		return b.NameSides(labels.Range(0, z.rows).Strings(), labels.Range(0, z.columns).Strings(), z.rows, z.columns)
	}
	b.Names = labels.Range(0, z.rows)
	b.SettleBySymmetry(z.entries)
	return nil
}

// An npzReader keeps its first fault, after which its arrays are empty.
type npzReader struct {
	b             *network.Builder
	rows, columns int
	entries       []float64 // one for each edge
	numbers       int64     // in the arrays read so far, which share the limit on unpacked size
	err           error
}

func (z *npzReader) failUnless(sound bool) bool {
	if !sound && z.err == nil {
		z.err = errors.New("the arrays of the .npz file do not fit each other, so it is damaged")
	}
	return z.err == nil
}

func (z *npzReader) member(name string) *zip.File {
	i := slices.IndexFunc(z.b.Source.Archive.File, func(f *zip.File) bool { return f.Name == name+".npy" })
	if i < 0 {
		return nil
	}
	return z.b.Source.Archive.File[i]
}

func (z *npzReader) array(name string) (a npyArray) {
	member := z.member(name)
	if z.err == nil && member == nil {
		z.err = errors.New("the file holds NumPy arrays, but no sparse matrix; save one with scipy.sparse.save_npz, or an array as CSV with numpy.savetxt")
	}
	if z.err != nil {
		return a
	}
	in, err := z.b.Source.Member(member)
	if err == nil {
		a, err = readNPY(bufio.NewReader(in), z.b.Source.UnpackLimit()/reading.ItemCost-z.numbers)
		z.numbers += int64(len(a.values))
	}
	if err != nil {
		z.err = fmt.Errorf("in %s: %w", member.Name, err)
	}
	return a
}

// add takes an entry whose indices are as the file has them.
func (z *npzReader) add(i, j, x float64) {
	if !z.failUnless(i >= 0 && j >= 0 && i < float64(z.rows) && j < float64(z.columns)) || x == 0 {
		return
	}
	if !(x > 0) || math.IsInf(x, 1) {
		z.err = z.b.CheckWeight(0, x, strconv.FormatFloat(x, 'g', -1, 64))
	}
	z.b.AddEdge(int32(i), int32(j), network.Unstated, x)
	z.entries = append(z.entries, x)
}

// compressed reads rows, or columns, whose entries lie between two pointers. An entry may be a dense block.
func (z *npzReader) compressed(data npyArray, byColumn bool) {
	indices, pointers := z.array("indices").values, z.array("indptr").values
	height, width := 1, 1
	if len(data.shape) == 3 {
		height, width = data.shape[1], data.shape[2]
	}
	block := height * width
	lines := z.rows
	if byColumn {
		lines = z.columns
	}
	if !z.failUnless(block > 0 && len(data.values)/block == len(indices) && len(pointers) == lines/height+1 && slices.IsSorted(pointers) &&
		pointers[0] == 0 && pointers[len(pointers)-1] <= float64(len(indices))) {
		return
	}
	for line := range len(pointers) - 1 {
		for k := int(pointers[line]) * block; k < int(pointers[line+1])*block; k++ {
			i, j := float64(line*height+k%block/width), indices[k/block]*float64(width)+float64(k%width)
			if byColumn {
				i, j = j, i
			}
			z.add(i, j, data.values[k])
		}
	}
}

func (z *npzReader) coordinates(data npyArray) {
	var rows, columns []float64
	if z.member("coords") != nil {
		both := z.array("coords").values
		rows, columns = both[:len(both)/2], both[len(both)/2:]
	} else {
		rows, columns = z.array("row").values, z.array("col").values
	}
	if z.failUnless(len(rows) == len(data.values) && len(columns) == len(data.values)) {
		for k, x := range data.values {
			z.add(rows[k], columns[k], x)
		}
	}
}

// diagonals reads a row of data for each offset. What falls outside the matrix is padding.
func (z *npzReader) diagonals(data npyArray) {
	offsets := z.array("offsets").values
	if !z.failUnless(len(data.shape) == 2 && data.shape[0] == len(offsets)) {
		return
	}
	for k, x := range data.values {
		j := float64(k % data.shape[1])
		if i := j - offsets[k/data.shape[1]]; i >= 0 && i < float64(z.rows) && j < float64(z.columns) {
			z.add(i, j, x)
		}
	}
}

// An npyArray is a NumPy array of numbers, with its last index varying fastest, or one short string.
type npyArray struct {
	shape  []int
	values []float64
	text   string
}

// npyHeader matches {'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }.
var npyHeader = lex.Regexp(`'descr': *'([<>|=])([a-zA-Z])(\d{0,2})'.*'fortran_order': *(True|False).*'shape': *\(([\d, ]*)\)`)

// readNPY reads an array of at most limit numbers.
func readNPY(in *bufio.Reader, limit int64) (a npyArray, err error) {
	malformed := errors.New("the array is malformed or cut off")
	start, _ := in.Peek(12)
	if len(start) < 12 || string(start[:6]) != "\x93NUMPY" {
		return a, malformed
	}
	size := 10 + int(binary.LittleEndian.Uint16(start[8:]))
	if start[6] > 1 { // later versions give the length four bytes
		size += 2
	}
	header := make([]byte, size)
	if _, err := io.ReadFull(in, header); err != nil {
		return a, malformed
	}
	m := npyHeader().FindStringSubmatch(string(header))
	if m == nil {
		return a, malformed
	}
	count := int64(1)
	for word := range strings.FieldsSeq(strings.ReplaceAll(m[5], ",", " ")) {
		n, ok := numeral.Integer(word)
		if !ok || n > limit/max(count, 1) {
			return a, fmt.Errorf("the array unpacks to more than the limit of %d MiB plus %d times the file's size; save it with compressed=False", input.FreeUnpack>>20, input.MaxRatio)
		}
		a.shape, count = append(a.shape, int(n)), count*n
	}
	kind := m[2][0]
	width, _ := strconv.Atoi(m[3])
	if kind == 'S' || kind == 'U' {
		text, err := io.ReadAll(io.LimitReader(in, 400))
		a.text = strings.ReplaceAll(string(text), "\x00", "")
		return a, err
	}
	toNumber := npyNumber(kind, width)
	if toNumber == nil {
		return a, fmt.Errorf("values of the type %s are not read; save the matrix as float64", phrase.Quote(m[2]+m[3]))
	}
	var word [8]byte
	for range count { // memory grows with what the file holds, not with what it declares
		if _, err := io.ReadFull(in, word[:width]); err == io.EOF || err == io.ErrUnexpectedEOF {
			return a, malformed
		} else if err != nil {
			return a, err
		}
		if m[1] == ">" {
			slices.Reverse(word[:width])
		}
		if len(a.values) == cap(a.values) { // append would grow by a quarter, and copy five times as much
			a.values = slices.Grow(a.values, min(len(a.values)+1024, int(count)-len(a.values)))
		}
		a.values = append(a.values, toNumber(binary.LittleEndian.Uint64(word[:])))
	}
	if m[4] == "True" && len(a.shape) > 1 {
		a.values = lastIndexFastest(a.values, a.shape)
	}
	_, err = io.Copy(io.Discard, in) // the zip's checksum is tested at the end
	return a, err
}

// npyNumber returns the reader of a type's bits, or nil.
func npyNumber(kind byte, width int) func(uint64) float64 {
	switch {
	case width != 1 && width != 2 && width != 4 && width != 8:
	case kind == 'u', kind == 'b':
		return func(v uint64) float64 { return float64(v) }
	case kind == 'i':
		spare := 64 - 8*width
		return func(v uint64) float64 { return float64(int64(v<<spare) >> spare) }
	case kind == 'f' && width == 4:
		return func(v uint64) float64 { return float64(math.Float32frombits(uint32(v))) }
	case kind == 'f' && width == 8:
		return math.Float64frombits
	}
	return nil
}

// lastIndexFastest reorders an array that is in Fortran's order.
func lastIndexFastest(values []float64, shape []int) []float64 {
	shape = seq.Filter(shape, func(n int) bool { return n > 1 })
	ordered := make([]float64, len(values))
	for k, x := range values {
		at := 0
		for _, n := range shape {
			at, k = at*n+k%n, k/n
		}
		ordered[at] = x
	}
	return ordered
}
