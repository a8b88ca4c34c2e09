package format

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

type cells = []any

// book makes a workbook with another library's writer. Edit may change it further.
func book(edit func(*excelize.File), rows ...cells) string {
	f := excelize.NewFile()
	fill(f, "Sheet1", rows...)
	if edit != nil {
		edit(f)
	}
	return must(f.WriteToBuffer()).String()
}

func fill(f *excelize.File, sheet string, rows ...cells) {
	must(f.NewSheet(sheet))
	for i, row := range rows {
		must(0, f.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row))
	}
}

func formatted(from, to, code string) func(*excelize.File) {
	return func(f *excelize.File) {
		must(0, f.SetCellStyle("Sheet1", from, to, must(f.NewStyle(&excelize.Style{CustomNumFmt: &code}))))
	}
}

// bareBook makes the least workbook that holds the XML of a sheet.
func bareBook(sheet string) string {
	return zipped("xl/workbook.xml", `<workbook><sheets><sheet name="s" id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", `<r><l Id="1" Type="x/worksheet" Target="/xl/s.xml"/><l Type="x/sharedStrings" Target="t.xml"/></r>`,
		"xl/t.xml", `<sst><si><r><t>a</t></r><r><t>_x0062_</t></r><rPh><t>no</t></rPh></si></sst>`, "xl/s.xml", sheet)
}

const bareSheet = `<worksheet><sheetData><row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>c</t></is></c></row>` +
	`<row r="5"><c r="A5"><v>1.2E1</v></c><c r="B5" t="str"><f>A1</f><v>c</v></c></row></sheetData></worksheet>`

func TestWorkbooks(t *testing.T) {
	head, ab, bc := cells{"Source", "Target", "Weight"}, cells{"a", "b", 1.5}, cells{"b ", "c", 2}
	twoSheets := book(func(f *excelize.File) { fill(f, "Links", head, ab, bc) }, cells{"name", "size"}, cells{"a", 1})
	checkNetworks(t, []readCase{
		{name: "plain", text: book(nil, head, ab, bc), opts: useWeights, want: weighted, note: `sheet "Sheet1"`},
		{name: "in gzip", text: gzipped(book(nil, head, ab, bc)), want: abc},
		{name: "title and margin", text: book(nil, cells{"Report"}, nil, cells{nil, "from", "to"}, cells{nil, "a", "b"}, nil, cells{nil, "b", "c"}), want: abc},
		{name: "formats do not round", text: book(formatted("C2", "C3", `0 "days"`), head, ab, bc), opts: useWeights, want: weighted},
		{name: "labels of every kind", text: book(formatted("A2", "A2", "000"), head[:2], cells{7, 7}, cells{"007", true}, cells{1234567890123456, time.Date(2020, 3, 1, 0, 0, 0, 0, time.UTC)}),
			want: "007|7|TRUE|1234567890123456|2020-03-01: 007-7 007-TRUE 1234567890123456-2020-03-01"},
		{name: "matrix with gaps", text: book(nil, cells{nil, "a", "b", "c"}, cells{"a", nil, 1}, cells{"b", nil, nil, 1}, cells{"c"}), want: abcArcs},
		{name: "the sheet with edges", text: twoSheets, want: abc, note: "btdw.Sheet"},
		{name: "a sheet by name", text: twoSheets, opts: Options{Sheet: "sheet1", Header: yes}, want: "a|1: a-1"},
		{name: "no such sheet", text: twoSheets, opts: Options{Sheet: "x"}, err: `"Sheet1", "Links"`},
		{name: "merged sources", text: book(func(f *excelize.File) { must(0, f.MergeCell("Sheet1", "A2", "A4")) }, head, ab, cells{nil, "c"}, cells{nil, "d"}), want: "a|b|c|d: a-b a-c a-d", note: "merged"},
		{name: "a gap under a merged cell", text: book(func(f *excelize.File) { must(0, f.MergeCell("Sheet1", "A2", "A3")) }, head, ab, cells{nil, "c"}, cells{nil, "d"}), err: "line 4"},
		{name: "hidden row", text: book(func(f *excelize.File) { must(0, f.SetRowVisible("Sheet1", 2, false)) }, head, ab, bc), want: abc, note: "1 row that the sheet hides"},
		{name: "half a row", text: book(nil, head, ab, cells{"b"}), err: "line 3"},
		{name: "error as a label", text: book(nil, head, ab, cells{"b", "#REF!"}), want: "a|b|#REF!: a-b b-#REF!", note: "spreadsheet's error"},
		{name: "formula never worked out", text: book(func(f *excelize.File) { must(0, f.SetCellFormula("Sheet1", "C3", "1+1")) }, head, ab, bc[:2]), want: abc, note: "C3 is a formula"},
		{name: "formula in place of a label", text: bareBook(`<w><row><c><v>1</v></c><c><v>2</v></c></row><row><c><v>1</v></c><c r="B2"><f>1+1</f><v/></c></row></w>`), err: "B2 is a formula"},
		{name: "empty", text: book(nil), err: "empty"},
		{name: "runs and inline text", text: bareBook(bareSheet), want: "ab|c|12: ab-c 12-c"},
		{name: "sheet cut off", text: bareBook(bareSheet[:len(bareSheet)-30]), err: "cut off"},
		{name: "far cells", text: bareBook("<w>" + strings.Repeat(`<row><c><v>1</v></c><c><v>2</v></c><c r="XFD1"><v>3</v></c></row>`, 9000) + "</w>"), opts: Options{Format: "edgelist"}, err: "limit"},
		{name: "file cut off", text: twoSheets[:len(twoSheets)/2], err: "cut off"},
	})
	checkTables(t, []readCase{{name: "the sheet with nodes", text: twoSheets, want: `name=["a"] size=[1]`}})
}
