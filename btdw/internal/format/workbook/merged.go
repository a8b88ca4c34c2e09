package workbook

import (
	"bufio"
	"bytes"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
)

// mergedCells fills in the cells that are merged with the one above, as pandas saves an index of two levels.
type mergedCells struct {
	wanted, used bool
	above        grid.Row      // a copy of the last row
	ends         map[place]int // by its top cell, the last row of each merged range; nil until it is needed
	open         map[int]int   // by column, the last row of the range that is being read
}

type place struct{ row, column int }

// fillMerged completes the row just read. A sheet lists its merged ranges after its rows,
// so they are looked up only once a cell is empty under one that is not.
func (s *sheetReader) fillMerged() {
	m := &s.merged
	if !m.wanted {
		return
	}
	for j, above := range m.above.Cells {
		if len(above) == 0 || len(s.row.Cell(j)) > 0 {
			continue
		}
		if m.ends == nil {
			m.ends, m.open = s.mergedRanges(), map[int]int{}
		}
		if end, ok := m.ends[place{m.above.Line, j}]; ok {
			m.open[j] = end
		}
		if s.row.Line <= m.open[j] {
			s.row.Cells = append(s.row.Cells, make([][]byte, max(0, j+1-len(s.row.Cells)))...)
			s.row.Cells[j], m.used = above, true
			s.expand(len(above) + 1)
		}
	}
	m.above.Line, m.above.Cells = s.row.Line, append(m.above.Cells[:0], s.row.Cells...)
}

var mergeCell = lex.Regexp(`^(?:\w+:)?mergeCell\s+ref\s*=\s*["']([A-Z]+)(\d+):[A-Z]+(\d+)`)

// mergedRanges skims the sheet's tags, which is far quicker than parsing it. A fault shows when its rows are read.
func (s *sheetReader) mergedRanges() map[place]int {
	ends := map[place]int{}
	in, err := s.file.Source.Member(s.parts[strings.ToLower(s.part)])
	for tags := bufio.NewReader(in); err == nil || err == bufio.ErrBufferFull; {
		var tag []byte
		tag, err = tags.ReadSlice('<')
		if !bytes.Contains(tag, []byte("mergeCell")) {
			continue
		}
		if m := mergeCell().FindSubmatch(tag); m != nil {
			top, _ := numeral.Integer(m[2])
			end, _ := numeral.Integer(m[3])
			ends[place{int(top), columnIndex(string(m[1]))}] = int(end)
		}
	}
	return ends
}
