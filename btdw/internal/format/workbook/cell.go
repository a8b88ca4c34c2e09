package workbook

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/xmlwalk"
)

// cellValue reads a cell as text. A number keeps its full value, whatever its format shows.
func (s *sheetReader) cellValue(c xmlwalk.Element) (string, error) {
	value, formula, stored := "", false, false
	s.x.Children(func(e xmlwalk.Element) {
		switch e.Name {
		case "v":
			value = s.x.Text()
			stored = true
		case "is":
			value, stored = richText(s.x), true
		case "f":
			formula = true
		}
	})
	switch kind := c.Attr("t"); {
	case formula && (!stored || value == "" && kind != "str"):
		if s.unevaluated == "" {
			s.unevaluated = fmt.Sprintf("the cell %s is a formula with no stored result, so it and any like it count as empty; open the workbook in a spreadsheet and save it", c.Attr("r"))
		}
		return "", nil
	case value == "":
	case kind == "s":
		i, ok := numeral.Integer(value)
		if !ok || int(i) >= len(s.strings) {
			return "", errors.New("refers to text that the workbook lacks, so the file is damaged")
		}
		return s.strings[i], nil
	case kind == "b":
		return strings.ToUpper(strconv.FormatBool(value == "1" || value == "true")), nil
	case kind == "" || kind == "n":
		format := ""
		if style, ok := numeral.Integer(c.Attr("s")); ok && int(style) < len(s.formats) {
			format = s.formats[style]
		}
		return s.numberText(value, format), nil
	}
	return value, nil
}

// formatLiterals matches the parts of a number format that are not its code letters.
var formatLiterals = lex.Regexp(`"[^"]*"|\[[^\]]*\]|\\.|[_*].|(?i:general)`)

// numberText spells a stored number as a label would be spelled: 12 and not 12.0 or 1.2E1,
// with the zeros of a format such as 000, or as an ISO date.
func (s *sheetReader) numberText(value, format string) string {
	x, ok := numeral.Parse(value)
	if !ok || math.IsNaN(x) {
		return value
	}
	if format != "" && x >= 1 && x < 3e6 && strings.ContainsAny(formatLiterals().ReplaceAllString(format, ""), "ydYD") {
		epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
		if s.from1904 {
			epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		return strings.TrimSuffix(time.Unix(epoch.Unix()+int64(math.Round(x*86400)), 0).UTC().Format(time.DateTime), " 00:00:00")
	}
	if _, exact := numeral.Integer(value); !exact && strings.ContainsAny(value, ".eE") {
		value = strconv.FormatFloat(x, 'g', -1, 64)
		if math.Abs(x) >= 1e-6 && math.Abs(x) < 1e21 {
			value = strconv.FormatFloat(x, 'f', -1, 64)
		}
	}
	if _, whole := numeral.Integer(value); whole && len(format) > len(value) && strings.Trim(format, "0") == "" {
		value = format[len(value):] + value
	}
	return value
}

// escapedRune matches how a workbook stores a character that XML cannot hold.
var escapedRune = lex.Regexp(`_x[0-9A-Fa-f]{4}_`)

// richText joins the runs of a string, leaving out phonetic guides.
func richText(x *xmlwalk.Walker) string {
	var text strings.Builder
	var run func(xmlwalk.Element)
	run = func(e xmlwalk.Element) {
		switch e.Name {
		case "t":
			text.WriteString(x.Text())
		case "r":
			x.Children(run)
		}
	}
	x.Children(run)
	if !strings.Contains(text.String(), "_x") {
		return text.String()
	}
	return escapedRune().ReplaceAllStringFunc(text.String(), func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16)
		return string(rune(r))
	})
}
