package tabular

import (
	"bytes"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
)

// A footer is what follows the edges: totals and footnotes.
type footer struct {
	rows    int
	first   string
	fault   error  // of the first row, should an edge follow it
	unended bool   // the latest edge names a new node, and has no line end
	stray   []byte // the source of the latest edge, if a gap sets that apart and both its labels are new
}

// isFootnote reports whether a row that lacks an end is words under the table, and not an edge with a label lost or cut off.
//
//	a,b                  a|b
//	                     (1 row)
//	Source: a survey
func (e *edgeReader) isFootnote(r *grid.Row, apart bool) bool {
	text := r.Cell(e.l.Margin)
	if r.Extent() != e.l.Margin+1 || e.labels.HasText(text) {
		return false
	}
	return rowCount().Match(text) || apart && (bytes.Contains(text, []byte(": ")) || !r.Open && len(bytes.Fields(text)) > 2)
}

// rowCount matches the last line of a database's output.
var rowCount = lex.Regexp(`^\(\d+ rows?( affected)?\)$`)

func noteFooter(b *network.Builder, f footer) {
	if f.rows > 0 {
		b.Note("%s under the table skipped as totals or footnotes, starting with %s", phrase.Counted(f.rows, "row"), f.first)
	}
	if f.unended {
		b.NoteOpenEnd()
	}
	if f.stray != nil {
		b.Note("the last edge, from %s, stands apart and meets no other; if it is a footnote, delete its line", phrase.Quote(f.stray))
	}
}
