package network

import (
	"strconv"

	"github.com/walkbook/walkbook/btdw/internal/labels"
)

// The two sides of a bipartite network number their nodes separately, so their labels get a prefix.
const LeftSide, RightSide = "left:", "right:"

// LoneNode in the Type column marks a row that names a node without edges.
const LoneNode = "Node"

// Positions returns "1" … "n".
func Positions(n int) []string { return labels.Range(1, n).Strings() }

// NameSides makes the columns of a two-mode matrix into nodes of their own, after those of the rows.
func (b *Builder) NameSides(rowNames, columnNames []string, rows, columns int) error {
	names := make([]string, 0, rows+columns)
	side := func(prefix string, given []string, n int) {
		for i := range n {
			if given != nil {
				names = append(names, prefix+given[i])
			} else {
				names = append(names, prefix+strconv.Itoa(i+1))
			}
		}
	}
	side(LeftSide, rowNames, rows)
	side(RightSide, columnNames, columns)
	for k := range b.To {
		b.To[k] += int32(rows)
	}
	if rowNames == nil && columnNames == nil { // there may be millions, and none repeats
		b.Names = labels.FromStrings(names)
	} else {
		b.Names = DistinctNames(b.File, names, Positions(len(names)))
	}
	b.DirectionSettled, b.Directed = true, b.Options.Directed != nil && *b.Options.Directed
	b.Note("the matrix is bipartite, so the labels of its rows start with %q and those of its columns with %q", LeftSide, RightSide)
	return nil
}
