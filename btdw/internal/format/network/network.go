// Package network gathers the nodes, edges and attributes that a parser finds,
// and settles labels, direction and weights in the same way for every format.
package network

import (
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/labels"
)

// A Network is the content of a graph file, loops and repeats included.
type Network struct {
	Names      *labels.Set
	From, To   []int32
	Weights    []float64 // nil unless asked for
	Directed   bool
	Attributes []reading.Column // a row for each node
	Details    Details          // the other cells of each edge
	TimeColumn int              // among the details, if times were asked for
	TimeSource string           // where the file keeps those, as messages name it
	Notes      []string
}
