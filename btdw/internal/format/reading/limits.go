package reading

import (
	"fmt"

	"github.com/walkbook/walkbook/btdw/internal/input"
)

// Limits on what is read, beside those of package input. docs/formats.md states them for users.
const (
	MaxDepth     = 200         // nested elements, lists or subgraphs
	MaxNodes     = 200_000_000 // declared or named
	maxUnlisted  = 10_000_000  // declared nodes beyond those that the file's lines could mention
	MaxColumns   = 1 << 20     // cells in a row
	MaxImplied   = 10_000_000  // edges or cells that a file may imply without writing them out
	MaxName      = 4096        // bytes in the name or default of an attribute, which every node or edge may repeat
	MaxLookAlike = 200_000     // labels that are searched for near-duplicates
)

// CheckDeclaredNodes refuses a node count that would take memory out of all proportion to the file.
func CheckDeclaredNodes(line, declared, mentions int) error {
	if declared > MaxNodes {
		return input.Errorf(line, "the file declares %d nodes, and the limit is %d", declared, MaxNodes)
	}
	if declared-maxUnlisted > mentions {
		return input.Errorf(line, "the file declares %d nodes but can mention only %d, and the limit is %d more than that", declared, mentions, maxUnlisted)
	}
	return nil
}

func TooDeep(line int) error {
	return input.Errorf(line, "the nesting is deeper than the limit of %d levels", MaxDepth)
}

// ItemCost is the least that an edge, a node or a cell counts towards the limit on unpacked size.
// Two bytes of text can name one, and a run of them packs into almost nothing, but each takes memory once it is read.
const ItemCost = 8

// CheckItems refuses more edges, nodes or cells than a packed file of this size may stand for.
func (f *File) CheckItems(n int) error {
	if n <= input.FreeUnpack/ItemCost || f.Source.Size() == 0 || int64(n) <= f.Source.UnpackLimit()/ItemCost {
		return nil
	}
	return fmt.Errorf("at %d bytes for each edge, node or cell, the file unpacks to more than the limit of %d MiB plus %d times its size; if you trust it, unpack it first",
		ItemCost, input.FreeUnpack>>20, input.MaxRatio)
}
