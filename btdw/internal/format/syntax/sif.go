package syntax

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// SIF reads Cytoscape's simple interaction format: a node, and then perhaps a kind of interaction and any number of targets.
// Tabs separate the names if the file has any, and otherwise spaces do.
//
//	a pp b c
//	d
func SIF(b *network.Builder) error {
	b.Kind = "SIF"
	splitter := &grid.Splitter{Text: b.Text, Delimiter: cmp.Or(byte(b.Options.Delimiter), sifDelimiter(b.Text))}
	var nodes network.LabelIndex
	nodes.Allow(b.Source.Size())
	interaction := b.AddColumn("interaction", reading.String)
	var packed []byte
	for first := true; ; first = false {
		row, err := splitter.Next()
		if err != nil {
			return err
		} else if row == nil {
			break
		}
		cells := row.Cells[:row.Extent()]
		switch {
		case len(cells) == 0 || row.Comment != nil && len(cells) < 3 || first && isSIFHeader(b, cells):
			continue
		case len(cells[0]) == 0:
			return input.Errorf(row.Line, "the row %s starts with no node", row)
		case len(cells) == 2:
			return input.Errorf(row.Line, "the row %s has an interaction and no target, so it is malformed or cut off; if rows are a source and a target, use %v",
				row, advice.Use("Format", "edgelist"))
		}
		from := nodes.ID(cells[0])
		if len(cells) == 1 {
			continue
		}
		packed = network.PackRowEnd(network.PackCell(packed[:0], interaction, cells[1]))
		for _, target := range cells[2:] {
			if len(target) > 0 {
				b.AddEdge(from, nodes.ID(target), network.Unstated, 1)
				b.AddPacked(packed, 1)
			}
		}
	}
	b.Names = nodes.Set()
	b.NoteOpenEnd()
	network.NoteOddLabels(b.File, &nodes)
	return nil
}

// sifDelimiter looks for a tab in the start of the text. A spreadsheet may have saved the file with another delimiter.
func sifDelimiter(text *input.Text) byte {
	head := text.Peek(1 << 20)
	if bytes.IndexByte(head, '\t') >= 0 {
		return '\t'
	}
	for _, d := range []byte(";,") {
		having, lines := 0, 0
		for line := range bytes.Lines(head) {
			if bytes.Count(line, []byte{d}) >= 2 {
				having++
			}
			if len(lex.Trim(line)) > 0 {
				lines++
			}
		}
		if 2*having > lines {
			return d
		}
	}
	return lex.Spaces
}

// isSIFHeader reports whether a first row names the columns, as some programs' do, though the format has no header.
func isSIFHeader(b *network.Builder, cells [][]byte) bool {
	if b.Options.Header != nil {
		return *b.Options.Header
	}
	if len(cells) != 3 {
		return false
	}
	names := []string{string(cells[0]), string(cells[2])}
	ends := heading.FindEnds(names)
	if ends.Sure || strings.HasPrefix(heading.Squash(string(cells[1])), "interaction") && len(cells[1]) < 20 {
		b.Note("the first row, %s, was read as a header; %v reads it as an edge", phrase.Quote(bytes.Join(cells, []byte(", "))), advice.Use("Header", false))
		return true
	}
	return false
}

// sifLine matches a node, one of Cytoscape's own kinds of interaction, and more.
var sifLine = lex.Regexp(`^[^\t,;]+[\t ](pp|pd|pr|rc|cr|gl|pm|mp|interacts with)[\t ]\S`)

// IsSIF reports whether the start of a text is interactions and lone nodes, which no table of edges has.
func IsSIF(head []byte) bool {
	edges, lone := 0, 0
	for line := range bytes.Lines(head[:bytes.LastIndexByte(head, '\n')+1]) {
		line = lex.Trim(line)
		switch {
		case len(line) == 0:
		case !bytes.ContainsAny(line, " \t,;|"):
			lone += min(edges, 1) // above the edges, it may be a title
		case sifLine().Match(line):
			edges++
		default:
			return false
		}
	}
	return lone > 0
}
