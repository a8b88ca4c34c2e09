package format

import (
	"bufio"
	"bytes"
	"strings"
)

// mergedCells fills in the cells that are merged with the one above, as pandas saves an index of two levels.
type mergedCells struct {
	wanted, used bool
	above        row           // a copy of the last row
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
	for j, above := range m.above.cells {
		if len(above) == 0 || len(s.row.cell(j)) > 0 {
			continue
		}
		if m.ends == nil {
			m.ends, m.open = s.mergedRanges(), map[int]int{}
		}
		if end, ok := m.ends[place{m.above.line, j}]; ok {
			m.open[j] = end
		}
		if s.row.line <= m.open[j] {
			s.row.cells = append(s.row.cells, make([][]byte, max(0, j+1-len(s.row.cells)))...)
			s.row.cells[j], m.used = above, true
			s.expand(len(above) + 1)
		}
	}
	m.above.line, m.above.cells = s.row.line, append(m.above.cells[:0], s.row.cells...)
}

var mergeCell = lazyRegexp(`^(?:\w+:)?mergeCell\s+ref\s*=\s*["']([A-Z]+)(\d+):[A-Z]+(\d+)`)

// mergedRanges skims the sheet's tags, which is far quicker than parsing it. A fault shows when its rows are read.
func (s *sheetReader) mergedRanges() map[place]int {
	ends := map[place]int{}
	in, err := s.source.Member(s.parts[strings.ToLower(s.part)])
	for tags := bufio.NewReader(in); err == nil || err == bufio.ErrBufferFull; {
		var tag []byte
		tag, err = tags.ReadSlice('<')
		if !bytes.Contains(tag, []byte("mergeCell")) {
			continue
		}
		if m := mergeCell().FindSubmatch(tag); m != nil {
			top, _ := canonicalInt(m[2])
			end, _ := canonicalInt(m[3])
			ends[place{int(top), columnIndex(string(m[1]))}] = int(end)
		}
	}
	return ends
}
