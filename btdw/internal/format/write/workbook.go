package write

import (
	"archive/zip"
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
)

// What a sheet can hold.
const (
	maxSheetRows    = 1 << 20
	maxSheetColumns = 1 << 14
	maxSheetText    = 1<<15 - 1
)

const (
	openXML       = "http://schemas.openxmlformats.org/"
	relationships = openXML + "officeDocument/2006/relationships"
	sheetType     = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// workbookParts are all of a workbook but its one sheet.
var workbookParts = [][2]string{
	{"[Content_Types].xml", `<Types xmlns="` + openXML + `package/2006/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>` +
		`<Override PartName="/xl/workbook.xml" ContentType="` + sheetType + `sheet.main+xml"/>` +
		`<Override PartName="/xl/worksheets/sheet1.xml" ContentType="` + sheetType + `worksheet+xml"/></Types>`},
	{"_rels/.rels", `<Relationships xmlns="` + openXML + `package/2006/relationships">` +
		`<Relationship Id="rId1" Type="` + relationships + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
	{"xl/workbook.xml", `<workbook xmlns="` + openXML + `spreadsheetml/2006/main" xmlns:r="` + relationships + `">` +
		`<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>`},
	{"xl/_rels/workbook.xml.rels", `<Relationships xmlns="` + openXML + `package/2006/relationships">` +
		`<Relationship Id="rId1" Type="` + relationships + `/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`},
}

// workbook writes an Excel workbook of one sheet. A spreadsheet library would add megabytes to every program that uses btdw.
func workbook(out *bufio.Writer, columns []reading.Column) error {
	if rowsOf(columns) >= maxSheetRows || len(columns) > maxSheetColumns {
		return fmt.Errorf("a sheet holds at most %d rows of %d columns; save the table as CSV or Parquet", maxSheetRows-1, maxSheetColumns)
	}
	for _, c := range columns {
		if i := slices.IndexFunc(c.Text, func(s string) bool { return utf8.RuneCountInString(s) > maxSheetText }); i >= 0 {
			return fmt.Errorf("row %d of column %s is longer than the %d characters that a sheet's cell holds; save the table as CSV or Parquet", i+1, phrase.Quote(c.Name), maxSheetText)
		}
	}
	archive := zip.NewWriter(out)
	for _, part := range workbookParts {
		w, err := archive.Create(part[0])
		if err == nil {
			_, err = io.WriteString(w, xmlHeader+part[1])
		}
		if err != nil {
			return err
		}
	}
	w, err := archive.Create("xl/worksheets/sheet1.xml")
	if err != nil {
		return err
	}
	return cmp.Or(writeSheet(bufio.NewWriter(w), typed(columns)), archive.Close())
}

func writeSheet(out *bufio.Writer, columns []reading.Column) error {
	put(out, xmlHeader, `<worksheet xmlns="`, openXML, `spreadsheetml/2006/main"><sheetData>`)
	for row := -1; row < rowsOf(columns); row++ {
		number := strconv.Itoa(row + 2)
		put(out, `<row r="`, number, `">`)
		for j, c := range columns {
			cell, valueType := c.Name, reading.String
			if row >= 0 {
				cell, valueType = cellText(c, row), c.Type
			}
			if cell == "" {
				continue
			}
			put(out, `<c r="`, columnLetters(j), number)
			switch {
			// Inline text is never a formula. A spreadsheet would round an integer of more than 15 digits.
			case valueType == reading.String, strings.HasSuffix(cell, "Infinity"), valueType == reading.Integer && len(cell) > 15:
				put(out, `" t="inlineStr"><is><t xml:space="preserve">`, sheetText(cell), "</t></is></c>")
			case valueType == reading.Boolean && cell == "true":
				put(out, `" t="b"><v>1</v></c>`)
			case valueType == reading.Boolean:
				put(out, `" t="b"><v>0</v></c>`)
			default:
				put(out, `"><v>`, cell, "</v></c>")
			}
		}
		put(out, "</row>")
	}
	put(out, "</sheetData></worksheet>")
	return out.Flush()
}

// columnLetters returns "A" for 0 and "AB" for 27.
func columnLetters(j int) string {
	last := string(rune('A' + j%26))
	if j < 26 {
		return last
	}
	return columnLetters(j/26-1) + last
}

// needsCode matches what a workbook stores as a code such as _x0007_: a character that XML cannot hold, or the start of such a code.
var needsCode = lex.Regexp(`[\x00-\x08\x0b\x0c\x0e-\x1f\x{fffe}\x{ffff}]|_x[0-9A-Fa-f]{4}_`)

func sheetText(s string) string {
	return escape(needsCode().ReplaceAllStringFunc(strings.ToValidUTF8(s, "\ufffd"), func(match string) string {
		r, size := utf8.DecodeRuneInString(match)
		return fmt.Sprintf("_x%04X_", r) + match[size:]
	}))
}
