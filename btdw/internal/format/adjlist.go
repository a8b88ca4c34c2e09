package format

import (
	"bytes"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
)

// adjacencyList reads rows of a node and then its neighbours, as NetworkX and Gephi write them,
// perhaps with a colon after the node.
func (r *reader) adjacencyList(l *layout) error {
	r.kind = "an adjacency list" + r.kind
	l.first, l.titles, l.numbers = 0, nil, true
	if r.Header != nil && *r.Header {
		l.first = l.sample[0].line + 1
	}
	var colon []byte
	if l.share(func(s sampled) bool { return strings.HasSuffix(s.cell(0), ":") }) == 1 {
		colon = []byte{':'}
	}
	var labels interner
	labels.allow(r.source.Size())
	for {
		row, err := l.next()
		if row == nil {
			l.remarks, r.net.Names = 0, labels.set()
			r.noteOddLabels(&labels)
			return err
		}
		if len(row.cells[0]) == 0 {
			return input.Errorf(row.line, "the row %s starts with no node", row)
		}
		from := labels.id(bytes.TrimSuffix(row.cells[0], colon))
		for _, cell := range row.cells[1:] {
			if bytes.HasPrefix(cell, []byte("{'")) || string(cell) == "{}" {
				return input.Errorf(row.line, "the row %s holds attributes, as in NetworkX's multiline adjacency list%s", row, convert)
			}
			if len(cell) > 0 {
				r.addEdge(from, labels.id(cell), unstated, 1)
			}
		}
	}
}
