package tabular

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/par"
)

// Large edge lists are nearly always lines of plain numbers. This file parses such lines a block at
// a time on every core, and leaves any other line, and every error, to the reader of single rows.

// pieceSize is the share of a block that one core parses at a time.
const pieceSize = 64 << 10

// A piece is some whole lines, and what was parsed of them.
type piece struct {
	text        []byte
	used        int        // bytes parsed; less than all if a line was not plain
	ends        []int64    // the source and the target of each line
	nodes       [2][]int32 // their numbers
	unknown     []int32    // the places in ends of those that have none yet
	highest     int64      // of those
	weights     []float64
	details     []byte // packed, a row for each line
	nonPositive int
}

// A plainLine describes the lines that the fast parser takes.
type plainLine struct {
	delimiter byte
	width     int
	weight    int   // the column, or -1
	weighted  bool  // parse the weight
	point     bool  // a point in it is known to be a decimal mark
	detailAt  []int // as an edgeReader has it, or nil if no column is a detail
}

// plainRows reports whether the layout lets rows be read by blocks.
func (e *edgeReader) plainRows() bool {
	return e.l.Splitter != nil && e.at.Source == 0 && e.at.Target == 1 && e.at.Direction < 0 && (e.at.Weight < 0 || e.at.Weight > 1) &&
		!e.at.Dict && !e.bipartite && !isNumberByte(e.l.Delimiter)
}

// readBlocks reads plain lines up to the first that is not.
func (e *edgeReader) readBlocks() {
	shape := plainLine{delimiter: e.l.Delimiter, width: e.l.Width, weight: e.at.Weight, weighted: e.b.Options.Weighted, point: e.numerals.Mark == '.'}
	if e.detailed {
		shape.detailAt = e.detailAt
	}
	if next := e.b.Text.Peek(1); len(next) == 0 || next[0]-'0' > 9 {
		return
	}
	// Start small, so that a file with many odd lines wastes little work.
	for limit := 1 << 10; e.labels.Len() <= reading.MaxNodes; limit = min(16*limit, 1<<30) {
		block := e.b.Text.Block()
		if len(block) > limit {
			block = block[:bytes.LastIndexByte(block[:limit], '\n')+1]
		}
		pieces := e.cutPieces(block)
		if len(pieces) == 0 {
			return
		}
		par.Each(len(pieces), func(i int) {
			pieces[i].parse(shape)
			pieces[i].lookUp(e.labels.Direct)
		})
		e.labels.Allow(max(e.b.Source.Size(), 8*int64(len(e.b.From))))
		for i := range pieces {
			p := &pieces[i]
			e.addPiece(p)
			e.b.Text.SkipLines(p.used, len(p.ends)/2)
			if p.used < len(p.text) {
				return
			}
		}
	}
}

// cutPieces cuts a block at line ends, reusing the pieces' buffers.
func (e *edgeReader) cutPieces(block []byte) []piece {
	n := 0
	for ; len(block) > 0; n++ {
		size := min(len(block), pieceSize)
		size += bytes.IndexByte(block[size-1:], '\n')
		if n == len(e.pieces) {
			e.pieces = append(e.pieces, piece{})
		}
		e.pieces[n].text, block = block[:size], block[size:]
	}
	return e.pieces[:n]
}

// lookUp numbers the labels that earlier blocks have named, and lists the ends that are left.
func (p *piece) lookUp(direct []int32) {
	n := len(p.ends) / 2
	p.unknown = mem.Reuse(p.unknown, 2*n)[:0]
	for side := range p.nodes {
		p.nodes[side] = mem.Reuse(p.nodes[side], n)
	}
	// The loads miss the cache, so no branch depends on them, and many can be under way at once.
	known := func(v int64) int32 {
		if uint64(v) < uint64(len(direct)) {
			return direct[v] - 1
		}
		return -1
	}
	from, to := p.nodes[0], p.nodes[1]
	for k := range from {
		from[k], to[k] = known(p.ends[2*k]), known(p.ends[2*k+1])
	}
	for k := range from {
		if from[k] < 0 {
			p.unknown = append(p.unknown, int32(2*k))
		}
		if to[k] < 0 {
			p.unknown = append(p.unknown, int32(2*k+1))
		}
	}
	p.highest = 0
	for _, k := range p.unknown {
		p.highest = max(p.highest, p.ends[k])
	}
}

// addPiece numbers the new labels. Only this step is in order, as the order of first mention demands.
func (e *edgeReader) addPiece(p *piece) {
	e.labels.Extend(p.highest)
	for _, k := range p.unknown {
		p.nodes[k&1][k>>1] = e.labels.Integer(p.ends[k])
	}
	if n := len(p.nodes[0]); n > 1<<10 && len(e.b.Source.Packing) == 0 && cap(e.b.From) < 1<<16 {
		// Make room once for the whole file, taking its lines to be a little shorter than these.
		e.b.Resize(int(1.15 * float64(n) / float64(p.used) * float64(e.b.Source.Size())))
	}
	e.b.Reserve(len(p.nodes[0]))
	e.b.From, e.b.To = append(e.b.From, p.nodes[0]...), append(e.b.To, p.nodes[1]...)
	if e.b.Options.Weighted {
		e.b.Weights = append(e.b.Weights, p.weights...)
	}
	if len(p.details) > len(p.nodes[0]) {
		e.b.AddPacked(p.details, len(p.nodes[0]))
	}
	e.b.NonPositive += p.nonPositive
}

// parse reads the piece's lines up to the first that is not plain.
func (p *piece) parse(shape plainLine) {
	text, ends := p.text, mem.Reuse(p.ends, 2*bytes.Count(p.text, []byte{'\n'}))[:0]
	p.weights, p.details, p.nonPositive = p.weights[:0], p.details[:0], 0
	at := 0
	for at < len(text) {
		source, i := leadingInt(text, at)
		if i < 0 || text[i] != shape.delimiter && (shape.delimiter != lex.Spaces || text[i] != '\t') {
			break
		}
		for i++; text[i] == ' '; {
			i++
		}
		target, i := leadingInt(text, i)
		if i < 0 {
			break
		}
		if text[i] != '\n' || shape.width > 2 || shape.weighted {
			i = p.parseRest(i, &shape)
			if i < 0 {
				break
			}
		}
		ends, at = append(ends, source, target), i+1
	}
	p.ends, p.used = ends, at
}

// leadingInt parses the canonical integer at text[i:], which ends in a line end.
// It returns the position after the digits, or -1.
func leadingInt(text []byte, i int) (int64, int) {
	if i+8 <= len(text) {
		// Eight bytes at once: find the first that is not a digit, then add up those before it in pairs.
		w := binary.LittleEndian.Uint64(text[i:]) ^ 0x3030303030303030
		if others := (w | (w + 0x7676767676767676)) & 0x8080808080808080; others != 0 {
			n := bits.TrailingZeros64(others) >> 3
			if n == 0 || byte(w) == 0 && n > 1 {
				return 0, -1
			}
			w <<= uint(64-8*n) & 63
			w = (w * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
			w = (w * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
			return int64(w * (10000<<32 + 1) >> 32), i + n
		}
	}
	end := i
	for text[end]-'0' <= 9 {
		end++
	}
	if v, ok := numeral.Integer(text[i:end]); ok {
		return v, end
	}
	return 0, -1
}

func isNumberByte(c byte) bool {
	return c-'0' <= 9 || c == '.' || c == '-' || c == '+' || c == 'e' || c == 'E'
}

// parseRest reads the numbers after the target, and returns the position of the line end, or -1.
func (p *piece) parseRest(i int, shape *plainLine) int {
	text := p.text
	details := p.details
	var cell []byte
	for column := 2; column < shape.width; column++ {
		if text[i] != shape.delimiter && (shape.delimiter != lex.Spaces || text[i] != '\t') {
			return -1
		}
		for i++; text[i] == ' '; {
			i++
		}
		start := i
		for isNumberByte(text[i]) {
			i++
		}
		if i == start {
			return -1
		}
		if column == shape.weight {
			cell = text[start:i]
		}
		if shape.detailAt != nil {
			details = network.PackCell(details, shape.detailAt[column], text[start:i])
		}
	}
	for text[i] == ' ' {
		i++
	}
	switch {
	case text[i] != '\n':
		return -1
	case !shape.weighted:
		if isNonPositive(cell) {
			p.nonPositive++
		}
	case shape.weight < 0:
		p.weights = append(p.weights, 1)
	default:
		weight, ok := numeral.Parse(string(cell))
		if !ok || weight < 0 || weight > math.MaxFloat64 || !shape.point && bytes.IndexByte(cell, '.') >= 0 {
			return -1
		}
		p.weights = append(p.weights, weight)
	}
	if shape.detailAt != nil {
		p.details = network.PackRowEnd(details)
	}
	return i
}
