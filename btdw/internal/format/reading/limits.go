package reading

import "github.com/walkbook/walkbook/btdw/internal/input"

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
