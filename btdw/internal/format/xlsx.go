package format

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
)

// A workbook is what the sheets of an .xlsx file share. It is read here, and not by a spreadsheet
// library, so that rows stream, limits apply before memory is taken, and no fault passes for an end.
type workbook struct {
	*reader
	parts    map[string]*zip.File
	sheets   []sheetEntry
	strings  []string
	formats  []string // the number format of each cell style
	from1904 bool
}

type sheetEntry struct {
	name, part string
	hidden     bool
}

// open starts to read a part of the package.
func (w *workbook) open(name string) (*xmlReader, error) {
	f := w.parts[strings.ToLower(name)]
	if f == nil {
		return nil, fmt.Errorf("the workbook is damaged: it lacks its part %s", quote(name))
	}
	in, err := w.source.Member(f)
	if err != nil {
		return nil, err
	}
	return newXMLReader(in), nil
}

// readPart calls f with each element directly inside the root of a part.
func (w *workbook) readPart(name string, f func(*xmlReader, element)) error {
	x, err := w.open(name)
	if err != nil {
		return err
	}
	x.children(func(element) { x.children(func(e element) { f(x, e) }) })
	return damagedPart(name, x.err)
}

// damagedPart explains a fault in a part. The line within it would mean nothing to the user.
func damagedPart(name string, err error) error {
	if at := (*input.Error)(nil); errors.As(err, &at) {
		return fmt.Errorf("the workbook is damaged in its part %s: %w", quote(name), at.Err)
	}
	return err
}

func (r *reader) openWorkbook() (*workbook, error) {
	w := &workbook{reader: r, parts: map[string]*zip.File{}}
	for _, f := range r.source.Workbook.File {
		w.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	byID, byType := map[string]string{}, map[string]string{}
	err := w.readPart("xl/_rels/workbook.xml.rels", func(_ *xmlReader, e element) {
		part, absolute := strings.CutPrefix(e.attr("Target"), "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		kind := path.Base(e.attr("Type"))
		byType[kind] = part
		if kind == "worksheet" {
			byID[e.attr("Id")] = part
		}
	})
	err = cmp.Or(err, w.readPart("xl/workbook.xml", func(x *xmlReader, e element) {
		if e.name == "workbookPr" {
			w.from1904 = e.attr("date1904") == "1" || e.attr("date1904") == "true"
		}
		x.children(func(s element) {
			if part := byID[s.attr("id")]; s.name == "sheet" && part != "" {
				w.sheets = append(w.sheets, sheetEntry{s.attr("name"), part, strings.HasSuffix(s.attr("state"), "idden")})
			}
		})
	}))
	if part := byType["sharedStrings"]; part != "" && err == nil && w.parts[strings.ToLower(part)] != nil {
		err = w.readPart(part, func(x *xmlReader, _ element) { w.strings = append(w.strings, richText(x)) })
	}
	if part := byType["styles"]; part != "" && err == nil && w.parts[strings.ToLower(part)] != nil {
		err = w.readStyles(part)
	}
	return w, err
}

func (w *workbook) readStyles(part string) error {
	codes := map[string]string{"14": "ymd", "15": "ymd", "16": "ymd", "17": "ymd", "22": "ymd"}
	return w.readPart(part, func(x *xmlReader, list element) {
		x.children(func(e element) {
			switch list.name {
			case "numFmts":
				codes[e.attr("numFmtId")] = e.attr("formatCode")[:min(len(e.attr("formatCode")), 100)]
			case "cellXfs":
				w.formats = append(w.formats, codes[e.attr("numFmtId")])
			}
		})
	})
}

// sheetGrid samples the sheet that was asked for, or else the likeliest.
func (r *reader) sheetGrid(forEdges bool) (*grid, error) {
	w, err := r.openWorkbook()
	if err != nil {
		return nil, err
	}
	var names, tables []string
	var best *grid
	bestScore, bestName := 0, ""
	for i, sheet := range w.sheets {
		names = append(names, sheet.name)
		if r.Sheet != "" && !strings.EqualFold(strings.TrimSpace(sheet.name), strings.TrimSpace(r.Sheet)) || r.Sheet == "" && i >= 100 {
			continue
		}
		g, err := w.sample(sheet)
		if err != nil {
			return nil, err
		}
		score := sheetScore(g, sheet, forEdges)
		if score > 1 {
			tables = append(tables, sheet.name)
		}
		if score > bestScore {
			best, bestScore, bestName = g, score, sheet.name
		}
	}
	switch {
	case best == nil && r.Sheet != "":
		return nil, fmt.Errorf("btdw.Sheet names %s, which is empty or not among the sheets: %s", quote(r.Sheet), quoteAll(names))
	case best == nil:
		return nil, errors.New("the workbook is empty")
	case len(tables) > 1:
		r.note("the sheets %s all hold tables; btdw.Sheet chooses another", quoteAll(tables))
	}
	r.kind = " in the sheet " + quote(bestName) + " of an Excel workbook"
	return best, nil
}

// sheetScore ranks a sheet as the one to read: 0 if it is empty, and 1 if it is only notes.
func sheetScore(g *grid, sheet sheetEntry, forEdges bool) int {
	if wide := count(g.sample, func(s sampled) bool { return s.filled() > 1 }); wide == 0 {
		return min(len(g.sample), 1)
	}
	name := squash(sheet.name)
	holdsEdges := strings.Contains(name, "edge") || strings.Contains(name, "link") || strings.Contains(name, "matri") ||
		slices.ContainsFunc(g.sample[:min(len(g.sample), maxTitle)], func(s sampled) bool { return findEnds(s.cells).found })
	return 100 + bonus(holdsEdges == forEdges, 20) - bonus(slices.Contains([]string{"nodes", "vertices", "attributes"}, name) == forEdges, 5) -
		bonus(slices.Contains([]string{"readme", "notes", "info", "about", "metadata", "contents"}, name), 30) - bonus(sheet.hidden, 50)
}

// sample opens a sheet twice: to look at its first rows, and to read them all.
func (w *workbook) sample(sheet sheetEntry) (*grid, error) {
	var readers [2]*sheetReader
	for i := range readers {
		x, err := w.open(sheet.part)
		if err != nil {
			return nil, err
		}
		readers[i] = &sheetReader{workbook: w, x: x, part: sheet.part}
	}
	g := takeSample(readers[0])
	if readers[0].err != nil && len(g.sample) < 2 {
		return nil, readers[0].err
	}
	width := 0
	for _, s := range g.sample {
		width = max(width, len(s.cells))
	}
	for i, s := range g.sample { // a sheet leaves out the empty cells that end a row
		g.sample[i].cells = append(s.cells, make([]string, width-len(s.cells))...)
	}
	g.rows, g.sheet = readers[1], readers[1]
	g.sheet.merged.wanted = true
	return &g, nil
}

// A sheetReader gives the rows of a sheet. Their numbers stand in for lines.
type sheetReader struct {
	*workbook
	x    *xmlReader
	part string
	row  row
	err  error

	implied     int
	unevaluated string // describes the first formula that has no result
	hidden      int    // rows
	merged      mergedCells
}

// noteOddities says where the sheet, as it was read, differs from what a spreadsheet shows.
func (s *sheetReader) noteOddities() {
	if s.unevaluated != "" {
		s.note("%s", s.unevaluated)
	}
	if s.hidden > 0 {
		s.note("%s that the sheet hides or filters out read like any other", counted(s.hidden, "row"))
	}
	if s.merged.used {
		s.note("a cell merged over several rows gives its value to each")
	}
}

func (s *sheetReader) next() (*row, error) {
	for s.err == nil {
		switch t := s.x.token().(type) {
		case nil:
			s.err = damagedPart(s.part, s.x.err)
			return nil, s.err
		case xml.StartElement:
			if t.Name.Local == "row" && s.readRow(element{attrs: t.Attr}) && s.err == nil && s.x.err == nil {
				return &s.row, nil
			}
		}
	}
	return nil, s.err
}

// readRow reports whether the row has any cells, and is not among those to skip.
func (s *sheetReader) readRow(e element) bool {
	s.row = row{cells: s.row.cells[:0], line: s.row.line + 1}
	if n, ok := canonicalInt(e.attr("r")); ok && int(n) > s.row.line && n <= 1<<30 {
		s.row.line = int(n)
	}
	column := -1
	s.x.children(func(c element) {
		if c.name != "c" {
			return
		}
		column++
		if c.attr("r") != "" {
			column = columnIndex(c.attr("r"))
		}
		value, err := s.cellValue(c)
		if err != nil && s.err == nil {
			s.err = input.Errorf(s.row.line, "the cell %s %w", c.attr("r"), err)
		}
		cell := unguard(trim([]byte(value)))
		// A few bytes can stand for a long shared string, or for thousands of empty cells.
		s.expand(len(value) + max(0, column-len(s.row.cells)) - 256)
		switch {
		case len(cell) == 0 || s.x.err != nil:
		case column < len(s.row.cells) || column >= 1<<14:
			s.x.failf("the cell %s is out of place", quote(c.attr("r")))
		default:
			s.row.cells = append(append(s.row.cells, make([][]byte, column-len(s.row.cells))...), cell)
		}
	})
	if len(s.row.cells) == 0 || s.row.line <= s.Skip {
		return false
	}
	if hidden := e.attr("hidden"); hidden == "1" || hidden == "true" {
		s.hidden++
	}
	s.fillMerged()
	return true
}

// expand counts the bytes that a cell stands for, beyond those that it takes in the file.
func (s *sheetReader) expand(n int) {
	s.implied += n
	if s.implied > input.FreeUnpack {
		s.x.failf("its cells expand to more than the limit of %d MiB beyond their usual size", input.FreeUnpack>>20)
	}
}

// columnIndex returns 0 for "A1" and 27 for "AB7", or -1.
func columnIndex(ref string) int {
	n := 0
	for i := 0; i < min(len(ref), 4) && ref[i]|0x20-'a' < 26; i++ {
		n = 26*n + int(ref[i]|0x20-'a') + 1
	}
	return n - 1
}
