package grid

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/safecsv"
)

var errTooWide = fmt.Errorf("the row has more than the limit of %d cells", reading.MaxColumns)

// A Splitter cuts text into rows, with the quoting of RFC 4180. Cells outside quotes are trimmed.
type Splitter struct {
	Text      *input.Text
	Delimiter byte
	row       Row
	store     []byte // the cells of a row with quotes, end to end
	ends      []int
	Multiline int // the first line on which a cell holds a line break
}

func Unguard(cell []byte) []byte {
	if safecsv.Guarded(cell) {
		return cell[1:]
	}
	return cell
}

func (s *Splitter) Next() (*Row, error) {
	for {
		number := s.Text.LineNumber()
		line, terminated := s.Text.Line()
		if line == nil {
			return nil, s.Text.Err()
		}
		bare := lex.Trim(line)
		if len(bare) == 0 {
			continue
		}
		r := &s.row
		*r = Row{Cells: r.Cells[:0], Line: number, Open: !terminated}
		if (bare[0] == '#' || bare[0] == '%' || bytes.HasPrefix(bare, []byte("// "))) && (line[0] != '\t' || s.Delimiter != '\t' || bytes.HasPrefix(bare[1:], []byte(" "))) {
			// "#metoo" may be a label. "# note", "## note" and lines with an open quote are not.
			r.Comment = bare
			if len(bare) == 1 || strings.IndexByte(" #%/-=*!", bare[1]) >= 0 || bytes.Count(bare, []byte{'"'})%2 == 1 {
				return r, nil
			}
		}
		if bytes.IndexByte(line, '"') < 0 {
			s.splitPlain(line)
		} else if err := s.splitQuoted(line); err != nil {
			return nil, err
		}
		if len(r.Cells) > reading.MaxColumns {
			return nil, &input.Error{Line: number, Err: errTooWide}
		}
		for _, cell := range r.Cells {
			if len(cell) > 0 {
				return r, nil
			}
		}
	}
}

// cut splits off a cell that is not in quotes, and reports whether a delimiter followed.
func (s *Splitter) cut(line []byte, before int) (cell, rest []byte, more bool) {
	// NetworkX ends each line with a Python dict.
	if before == 2 && (bytes.HasPrefix(line, []byte("{'")) || s.Delimiter == lex.Spaces && bytes.HasPrefix(line, []byte("{"))) {
		return line, nil, false
	}
	end := 0
	if s.Delimiter != lex.Spaces {
		end = bytes.IndexByte(line, s.Delimiter)
		if end < 0 {
			return line, nil, false
		}
		return line[:end], line[end+1:], true
	}
	for end < len(line) && line[end] != ' ' && line[end] != '\t' {
		end++
	}
	rest, more = s.afterSpaces(line[end:], before+1)
	return line[:end], rest, more
}

// afterSpaces finds the next cell of a line split at spaces. A comment may follow the second.
func (s *Splitter) afterSpaces(line []byte, before int) (rest []byte, more bool) {
	rest = lex.SkipSpaces(line, lex.Spaces)
	return rest, len(rest) > 0 && (before < 2 || rest[0] != '#' || len(rest) > 1 && rest[1] != ' ')
}

func (s *Splitter) splitPlain(line []byte) {
	if s.Delimiter == lex.Spaces {
		line = lex.Trim(line)
	}
	for more := true; more && len(s.row.Cells) <= reading.MaxColumns; {
		var cell []byte
		cell, line, more = s.cut(line, len(s.row.Cells))
		s.row.Cells = append(s.row.Cells, Unguard(lex.Trim(cell)))
	}
}

func (s *Splitter) splitQuoted(line []byte) (err error) {
	s.store, s.ends, s.row.allQuoted = s.store[:0], s.ends[:0], true
	if s.row.Comment != nil { // it must outlast the line
		s.row.Comment = bytes.Clone(s.row.Comment)
	}
	line = bytes.TrimPrefix(line, []byte("\ufeff"))
	for more := true; more && len(s.ends) <= reading.MaxColumns; {
		line = lex.SkipSpaces(line, s.Delimiter)
		quoted := len(line) > 0 && line[0] == '"'
		if quoted {
			line, more, quoted, err = s.quotedCell(line)
			if err != nil {
				return err
			}
		}
		if !quoted {
			var cell []byte
			cell, line, more = s.cut(line, len(s.ends))
			s.store = append(s.store, lex.Trim(cell)...)
			s.row.allQuoted = s.row.allQuoted && len(cell) == 0
		}
		s.ends = append(s.ends, len(s.store))
	}
	start := 0
	for _, end := range s.ends {
		s.row.Cells, start = append(s.row.Cells, Unguard(s.store[start:end])), end
	}
	return nil
}

// quotedCell stores the cell that opens at line[0], which may run over several lines.
// If more text follows the closing quote, as in «"Weird Al" Yankovic», the quotes are part
// of the cell: it then stores nothing and returns the line as it was.
func (s *Splitter) quotedCell(line []byte) (rest []byte, more, quoted bool, err error) {
	start, spans := len(s.store), false
	rest = line[1:]
	for {
		i := bytes.IndexByte(rest, '"')
		if i < 0 {
			s.store, spans = append(append(s.store, rest...), '\n'), true
			var terminated bool
			rest, terminated = s.Text.Line()
			if rest == nil || len(s.store) > input.MaxLine {
				return nil, false, false, input.Errorf(s.row.Line, "a quote opens here and never closes, so the file is cut off or the quote is stray")
			}
			s.row.Open = !terminated
			continue
		}
		s.store, rest = append(s.store, rest[:i]...), rest[i+1:]
		if len(rest) > 0 && rest[0] == '"' {
			s.store, rest = append(s.store, '"'), rest[1:]
			continue
		}
		// R and some databases write a quote inside quotes as \".
		if n := len(s.store); n > start && s.store[n-1] == '\\' && len(rest) > 0 && rest[0] != s.Delimiter && bytes.IndexByte(rest, '"') >= 0 {
			s.store[n-1] = '"'
			continue
		}
		break
	}
	if spans && s.Multiline == 0 {
		s.Multiline = s.row.Line
	}
	after := lex.SkipSpaces(rest, s.Delimiter)
	switch {
	case len(after) == 0:
		return nil, false, true, nil
	case s.Delimiter == lex.Spaces && len(after) < len(rest):
		rest, more = s.afterSpaces(rest, len(s.ends)+1)
		return rest, more, true, nil
	case after[0] == s.Delimiter:
		return after[1:], true, true, nil
	case spans:
		return nil, false, false, input.Errorf(s.row.Line, `a quote opens here and does not close at the end of a cell; write a quote inside quotes as ""`)
	}
	s.store = s.store[:start]
	return line, true, false, nil
}
