// Package workbook gives the rows of an Excel (.xlsx) sheet.
package workbook

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/grid"
	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/format/xmlwalk"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// A workbook is what the sheets of an .xlsx file share. It is read here, and not by a spreadsheet
// library, so that rows stream, limits apply before memory is taken, and no fault passes for an end.
type workbook struct {
	file     *reading.File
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
func (w *workbook) open(name string) (*xmlwalk.Walker, error) {
	f := w.parts[strings.ToLower(name)]
	if f == nil {
		return nil, fmt.Errorf("the workbook is damaged: it lacks its part %s", phrase.Quote(name))
	}
	in, err := w.file.Source.Member(f)
	if err != nil {
		return nil, err
	}
	return xmlwalk.New(in), nil
}

// readPart calls f with each element directly inside the root of a part.
func (w *workbook) readPart(name string, f func(*xmlwalk.Walker, xmlwalk.Element)) error {
	x, err := w.open(name)
	if err != nil {
		return err
	}
	x.Children(func(xmlwalk.Element) { x.Children(func(e xmlwalk.Element) { f(x, e) }) })
	return damagedPart(name, x.Err)
}

// damagedPart explains a fault in a part. The line within it would mean nothing to the user.
func damagedPart(name string, err error) error {
	if at := (*input.Error)(nil); errors.As(err, &at) {
		return fmt.Errorf("the workbook is damaged in its part %s: %w", phrase.Quote(name), at.Err)
	}
	return err
}

func openWorkbook(r *reading.File) (*workbook, error) {
	w := &workbook{file: r, parts: map[string]*zip.File{}}
	for _, f := range r.Source.Archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	byID, byType := map[string]string{}, map[string]string{}
	err := w.readPart("xl/_rels/workbook.xml.rels", func(_ *xmlwalk.Walker, e xmlwalk.Element) {
		part, absolute := strings.CutPrefix(e.Attr("Target"), "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		kind := path.Base(e.Attr("Type"))
		byType[kind] = part
		if kind == "worksheet" {
			byID[e.Attr("Id")] = part
		}
	})
	err = cmp.Or(err, w.readPart("xl/workbook.xml", func(x *xmlwalk.Walker, e xmlwalk.Element) {
		if e.Name == "workbookPr" {
			w.from1904 = e.Attr("date1904") == "1" || e.Attr("date1904") == "true"
		}
		x.Children(func(s xmlwalk.Element) {
			if part := byID[s.Attr("id")]; s.Name == "sheet" && part != "" {
				w.sheets = append(w.sheets, sheetEntry{s.Attr("name"), part, strings.HasSuffix(s.Attr("state"), "idden")})
			}
		})
	}))
	if part := byType["sharedStrings"]; part != "" && err == nil && w.parts[strings.ToLower(part)] != nil {
		err = w.readPart(part, func(x *xmlwalk.Walker, _ xmlwalk.Element) { w.strings = append(w.strings, richText(x)) })
	}
	if part := byType["styles"]; part != "" && err == nil && w.parts[strings.ToLower(part)] != nil {
		err = w.readStyles(part)
	}
	return w, err
}

func (w *workbook) readStyles(part string) error {
	codes := map[string]string{"14": "ymd", "15": "ymd", "16": "ymd", "17": "ymd", "22": "ymd"}
	return w.readPart(part, func(x *xmlwalk.Walker, list xmlwalk.Element) {
		x.Children(func(e xmlwalk.Element) {
			switch list.Name {
			case "numFmts":
				codes[e.Attr("numFmtId")] = e.Attr("formatCode")[:min(len(e.Attr("formatCode")), 100)]
			case "cellXfs":
				w.formats = append(w.formats, codes[e.Attr("numFmtId")])
			}
		})
	})
}

// Grid samples the sheet that was asked for, or else the likeliest.
func Grid(r *reading.File, forEdges bool) (*grid.Grid, error) {
	w, err := openWorkbook(r)
	if err != nil {
		return nil, err
	}
	var names, tables []string
	var best *grid.Grid
	bestScore, bestName := 0, ""
	for i, sheet := range w.sheets {
		names = append(names, sheet.name)
		if r.Options.Sheet != "" && !strings.EqualFold(strings.TrimSpace(sheet.name), strings.TrimSpace(r.Options.Sheet)) || r.Options.Sheet == "" && i >= 100 {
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
	case best == nil && r.Options.Sheet != "":
		return nil, advice.Errorf("%v names %s, which is empty or not among the sheets: %s", advice.Use("Sheet"), phrase.Quote(r.Options.Sheet), phrase.QuoteAll(names))
	case best == nil:
		return nil, errors.New("the workbook is empty")
	case len(tables) > 1:
		r.Note("the sheets %s all hold tables; %v chooses another", phrase.QuoteAll(tables), advice.Use("Sheet"))
	}
	r.Kind = " in the sheet " + phrase.Quote(bestName) + " of an Excel workbook"
	return best, nil
}

// sheetScore ranks a sheet as the one to read: 0 if it is empty, and 1 if it is only notes.
func sheetScore(g *grid.Grid, sheet sheetEntry, forEdges bool) int {
	if wide := seq.Count(g.Sample, func(s grid.SampleRow) bool { return s.Filled() > 1 }); wide == 0 {
		return min(len(g.Sample), 1)
	}
	name := heading.Squash(sheet.name)
	holdsEdges := strings.Contains(name, "edge") || strings.Contains(name, "link") || strings.Contains(name, "matri") ||
		slices.ContainsFunc(g.Sample[:min(len(g.Sample), grid.MaxTitle)], func(s grid.SampleRow) bool { return heading.FindEnds(s.Cells).Found })
	return 100 + heading.Bonus(holdsEdges == forEdges, 20) - heading.Bonus(slices.Contains([]string{"nodes", "vertices", "attributes"}, name) == forEdges, 5) -
		heading.Bonus(slices.Contains([]string{"readme", "notes", "info", "about", "metadata", "contents"}, name), 30) - heading.Bonus(sheet.hidden, 50)
}

// sample opens a sheet twice: to look at its first rows, and to read them all.
func (w *workbook) sample(sheet sheetEntry) (*grid.Grid, error) {
	var readers [2]*sheetReader
	for i := range readers {
		x, err := w.open(sheet.part)
		if err != nil {
			return nil, err
		}
		readers[i] = &sheetReader{workbook: w, x: x, part: sheet.part}
	}
	g := grid.TakeSample(readers[0])
	if readers[0].err != nil && len(g.Sample) < 2 {
		return nil, readers[0].err
	}
	width := 0
	for _, s := range g.Sample {
		width = max(width, len(s.Cells))
	}
	for i, s := range g.Sample { // a sheet leaves out the empty cells that end a row
		g.Sample[i].Cells = append(s.Cells, make([]string, width-len(s.Cells))...)
	}
	g.Rows, g.Sheet = readers[1], readers[1]
	readers[1].merged.wanted = true
	return &g, nil
}
