package format

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/safecsv"
)

// A row is a line of delimited text or a row of a sheet. Its slices last until the next is read.
type row struct {
	cells     [][]byte
	line      int
	comment   []byte // the whole line, if it starts with # or %; there are cells too if it might be data
	allQuoted bool
	open      bool // the text ends here, with no line end
}

// A rowSource gives the rows that are not blank, and nil after the last.
type rowSource interface {
	next() (*row, error)
}

// spaces as a delimiter stands for any run of spaces and tabs.
const spaces = ' '

// A splitter cuts text into rows, with the quoting of RFC 4180. Cells outside quotes are trimmed.
type splitter struct {
	text      *input.Text
	delimiter byte
	row       row
	store     []byte // the cells of a row with quotes, end to end
	ends      []int
	multiline int // the first line on which a cell holds a line break
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

func trim(b []byte) []byte {
	if n := len(b); n == 0 || b[0] > ' ' && b[0] < utf8.RuneSelf && b[n-1] > ' ' && b[n-1] < utf8.RuneSelf {
		return b
	}
	return bytes.TrimFunc(b, isBlank)
}

func unguard(cell []byte) []byte {
	if safecsv.Guarded(cell) {
		return cell[1:]
	}
	return cell
}

func (s *splitter) next() (*row, error) {
	for {
		number := s.text.LineNumber()
		line, terminated := s.text.Line()
		if line == nil {
			return nil, s.text.Err()
		}
		bare := trim(line)
		if len(bare) == 0 {
			continue
		}
		r := &s.row
		*r = row{cells: r.cells[:0], line: number, open: !terminated}
		if (bare[0] == '#' || bare[0] == '%' || bytes.HasPrefix(bare, []byte("// "))) && (line[0] != '\t' || s.delimiter != '\t' || bytes.HasPrefix(bare[1:], []byte(" "))) {
			// "#metoo" may be a label. "# note", "## note" and lines with an open quote are not.
			r.comment = bare
			if len(bare) == 1 || strings.IndexByte(" #%/-=*!", bare[1]) >= 0 || bytes.Count(bare, []byte{'"'})%2 == 1 {
				return r, nil
			}
		}
		if bytes.IndexByte(line, '"') < 0 {
			s.splitPlain(line)
		} else if err := s.splitQuoted(line); err != nil {
			return nil, err
		}
		if len(r.cells) > maxColumns {
			return nil, input.Errorf(number, "the row has more than the limit of %d cells", maxColumns)
		}
		for _, cell := range r.cells {
			if len(cell) > 0 {
				return r, nil
			}
		}
	}
}

func skipSpaces(b []byte, delimiter byte) []byte {
	for len(b) > 0 && (b[0] == ' ' || b[0] == '\t' && delimiter != '\t') {
		b = b[1:]
	}
	return b
}

// cut splits off a cell that is not in quotes, and reports whether a delimiter followed.
func (s *splitter) cut(line []byte, before int) (cell, rest []byte, more bool) {
	// NetworkX ends each line with a Python dict.
	if before == 2 && (bytes.HasPrefix(line, []byte("{'")) || s.delimiter == spaces && bytes.HasPrefix(line, []byte("{"))) {
		return line, nil, false
	}
	end := 0
	if s.delimiter != spaces {
		end = bytes.IndexByte(line, s.delimiter)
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
func (s *splitter) afterSpaces(line []byte, before int) (rest []byte, more bool) {
	rest = skipSpaces(line, spaces)
	return rest, len(rest) > 0 && (before < 2 || rest[0] != '#' || len(rest) > 1 && rest[1] != ' ')
}

func (s *splitter) splitPlain(line []byte) {
	if s.delimiter == spaces {
		line = trim(line)
	}
	for more := true; more && len(s.row.cells) <= maxColumns; {
		var cell []byte
		cell, line, more = s.cut(line, len(s.row.cells))
		s.row.cells = append(s.row.cells, unguard(trim(cell)))
	}
}

func (s *splitter) splitQuoted(line []byte) (err error) {
	s.store, s.ends, s.row.allQuoted = s.store[:0], s.ends[:0], true
	if s.row.comment != nil { // it must outlast the line
		s.row.comment = bytes.Clone(s.row.comment)
	}
	line = bytes.TrimPrefix(line, []byte("\ufeff"))
	for more := true; more && len(s.ends) <= maxColumns; {
		line = skipSpaces(line, s.delimiter)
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
			s.store = append(s.store, trim(cell)...)
			s.row.allQuoted = s.row.allQuoted && len(cell) == 0
		}
		s.ends = append(s.ends, len(s.store))
	}
	start := 0
	for _, end := range s.ends {
		s.row.cells, start = append(s.row.cells, unguard(s.store[start:end])), end
	}
	return nil
}

// quotedCell stores the cell that opens at line[0], which may run over several lines.
// If more text follows the closing quote, as in «"Weird Al" Yankovic», the quotes are part
// of the cell: it then stores nothing and returns the line as it was.
func (s *splitter) quotedCell(line []byte) (rest []byte, more, quoted bool, err error) {
	start, spans := len(s.store), false
	rest = line[1:]
	for {
		i := bytes.IndexByte(rest, '"')
		if i < 0 {
			s.store, spans = append(append(s.store, rest...), '\n'), true
			var terminated bool
			rest, terminated = s.text.Line()
			if rest == nil || len(s.store) > input.MaxLine {
				return nil, false, false, input.Errorf(s.row.line, "a quote opens here and never closes, so the file is cut off or the quote is stray")
			}
			s.row.open = !terminated
			continue
		}
		s.store, rest = append(s.store, rest[:i]...), rest[i+1:]
		if len(rest) > 0 && rest[0] == '"' {
			s.store, rest = append(s.store, '"'), rest[1:]
			continue
		}
		// R and some databases write a quote inside quotes as \".
		if n := len(s.store); n > start && s.store[n-1] == '\\' && len(rest) > 0 && rest[0] != s.delimiter && bytes.IndexByte(rest, '"') >= 0 {
			s.store[n-1] = '"'
			continue
		}
		break
	}
	if spans && s.multiline == 0 {
		s.multiline = s.row.line
	}
	after := skipSpaces(rest, s.delimiter)
	switch {
	case len(after) == 0:
		return nil, false, true, nil
	case s.delimiter == spaces && len(after) < len(rest):
		rest, more = s.afterSpaces(rest, len(s.ends)+1)
		return rest, more, true, nil
	case after[0] == s.delimiter:
		return after[1:], true, true, nil
	case spans:
		return nil, false, false, input.Errorf(s.row.line, `a quote opens here and does not close at the end of a cell; write a quote inside quotes as ""`)
	}
	s.store = s.store[:start]
	return line, true, false, nil
}
