package network

import "github.com/walkbook/walkbook/btdw/internal/blocks"

// Columns returns the columns of a block's entries, row after row. The first has the place
// Start[b.ID] in Val. The caller must not change them.
func (m *Rows) Columns(b blocks.Block) []int32 { return m.col[m.Start[b.ID]:m.Start[b.ID+1]] }
