package format

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// parseFloat reads a number as programs write it: no hexadecimal, and no grouping.
func parseFloat(s string) (float64, bool) {
	if v, ok := canonicalInt(s); ok {
		return float64(v), true
	}
	if s == "" || strings.IndexByte("0123456789+-.iInN", s[0]) < 0 {
		return 0, false
	}
	x, err := strconv.ParseFloat(s, 64)
	return x, err == nil && !strings.ContainsAny(s, "xX_")
}

// isNumber reports whether s is a number in digits, with a decimal point or a decimal comma.
func isNumber(s string) bool {
	if !strings.ContainsAny(s, "0123456789") || strings.HasSuffix(s, ",") {
		return false
	}
	_, ok := parseFloat(strings.Replace(s, ",", ".", 1))
	return ok
}

var (
	missingWords      = []string{"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—", "?", ".", ".."}
	spreadsheetErrors = []string{"#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}
)

// isMissing reports whether a cell among numbers stands for no number.
func isMissing(s string) bool {
	return len(s) <= 7 && (slices.Contains(missingWords, strings.ToLower(s)) || slices.Contains(spreadsheetErrors, s))
}

// numerals reads numbers as people write them. One decimal mark holds for all that it reads.
type numerals struct {
	mark    byte   // '.' or ',', or 0 until a number or an option settles it
	usual   byte   // the mark that the kind of file makes likely
	abroad  bool   // spreadsheets that group thousands with a point save this kind of file
	guessed string // the number, such as 1,234, that settled the mark without proving it
	asked   bool   // an option gave the mark
	whole   string // a number, such as 1.234, whose point was taken to group thousands
}

// newNumerals returns a reader of numbers for a file with that delimiter.
func (r *reader) newNumerals(delimiter byte) numerals {
	n := numerals{usual: '.', asked: r.DecimalComma != nil, abroad: delimiter == ';' || delimiter == '\t'}
	if delimiter == ';' {
		n.usual = ','
	}
	if r.DecimalComma != nil {
		n.mark = '.'
		if *r.DecimalComma {
			n.mark = ','
		}
	}
	return n
}

// grouped matches digits in groups of three, or in the Indian way, once the marks are spaces.
var grouped = lazyRegexp(`^[-+]?[1-9](\d{0,2}( \d{3})+|\d?( \d\d)+ \d{3})$`)

var groupMarks = strings.NewReplacer(",", " ", ".", " ", "'", " ", "’", " ", "\u00a0", " ", "\u202f", " ", "\u2009", " ")

// withMark reads s, given its decimal mark.
func withMark(s string, mark byte) (float64, bool) {
	if mark == '.' {
		if x, ok := parseFloat(s); ok {
			return x, true
		}
	}
	if !strings.ContainsAny(s, "0123456789") && isASCII(s) {
		return parseFloat(s)
	}
	if !isASCII(s) {
		s = strings.ReplaceAll(width.Narrow.String(s), "−", "-")
	}
	if n := len(s); n > 2 && s[0] == '(' && s[n-1] == ')' { // as accountants write negatives
		s = "-" + s[1:n-1]
	} else if n > 1 && s[n-1] == '-' {
		s = "-" + s[:n-1]
	}
	whole, fraction, split := strings.Cut(s, string(mark))
	if spaced := groupMarks.Replace(whole); spaced != whole || strings.Contains(whole, " ") {
		if !grouped().MatchString(spaced) {
			return 0, false
		}
		whole = strings.ReplaceAll(spaced, " ", "")
	}
	if split {
		whole += "." + fraction
	}
	return parseFloat(whole)
}

// learn settles the decimal mark if s can be read with one mark only.
func (n *numerals) learn(s string) {
	if n.mark != 0 || !strings.ContainsAny(s, ".,") {
		return
	}
	_, point := withMark(s, '.')
	if _, comma := withMark(s, ','); point && !comma {
		n.mark = '.'
	} else if comma && !point {
		n.mark = ','
	}
}

// looksNumeric reports whether s is a number with either decimal mark.
func looksNumeric(s string) bool {
	if len(s) > 64 {
		return isNumber(s)
	}
	x, ok := withMark(s, '.')
	if !ok {
		x, ok = withMark(s, ',')
	}
	return ok && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// parse reads s. An error completes a sentence that starts with the cell.
func (n *numerals) parse(s string) (float64, error) {
	if v, ok := canonicalInt(s); ok {
		return float64(v), nil
	}
	n.learn(s)
	if n.mark == 0 && strings.ContainsAny(s, ".,") && looksNumeric(s) {
		// 1.234 and 1,234 are each a fraction or a thousand.
		n.mark = '.'
		if strings.Contains(s, ",") {
			n.mark = ','
			if n.usual != ',' {
				n.mark = 0
				return 0, errAmbiguous
			}
		}
		if n.abroad {
			n.guessed = s
		}
	}
	mark := n.mark
	if mark == 0 {
		mark = '.'
	}
	if x, ok := withMark(s, mark); ok {
		if mark == ',' && !n.asked && n.whole == "" && strings.Count(s, ".") == 1 && !strings.Contains(s, ",") {
			n.whole = s
		}
		return x, nil
	}
	if looksNumeric(s) {
		return 0, fmt.Errorf("does not have %q as its decimal mark, as the other numbers do; correct it, or set btdw.DecimalComma", string(mark))
	}
	return 0, errNotNumber
}

// noteGuess says so if the decimal mark was guessed, or a number would be a fraction but for the others.
func (r *reader) noteGuess(n numerals) {
	if n.guessed != "" {
		r.note("%s was read as a fraction; if its mark groups thousands, use btdw.DecimalComma(%t)", quote(n.guessed), n.mark == '.')
	}
	if n.whole != "" {
		r.note("the point in %s was taken to group thousands, since other numbers have a decimal comma; if it is a decimal mark too, write all the numbers one way", quote(n.whole))
	}
}

var (
	errNotNumber = errors.New("is not a number")
	errAmbiguous = errors.New("has a comma that could be a decimal mark or group thousands; say which with btdw.DecimalComma(true) or btdw.DecimalComma(false)")
)

// withUnit matches a number with a currency or a unit, such as $5, 12.5% or 3 km.
var withUnit = lazyRegexp(`^(?:([$€£¥]) ?(.*\d\)?)|(.*\d\)?)(?:[ \x{a0}]?([%$€£¥°])|[ \x{a0}](\pL[\pL/²³]{0,5})))$`)

// withoutUnit returns the cells without the unit that they all have, if there is one.
func withoutUnit(cells []string) (bare []string, unit string) {
	for _, cell := range cells {
		if !isMissing(cell) {
			m := withUnit().FindStringSubmatch(cell)
			if m == nil || unit != "" && unit != m[1]+m[4]+m[5] {
				return nil, ""
			}
			cell, unit = m[2]+m[3], m[1]+m[4]+m[5]
		}
		bare = append(bare, cell)
	}
	return bare, unit
}

// numericColumn returns the cells as numbers, or else the first that is not one, with the reason.
func (n *numerals) numericColumn(cells []string) (numbers []float64, bad int, err error) {
	for i := 0; i < len(cells) && n.mark == 0; i++ {
		n.learn(strings.TrimSpace(cells[i]))
	}
	for i, cell := range cells {
		x := math.NaN()
		cell = strings.TrimSpace(cell)
		if !isMissing(cell) {
			x, err = n.parse(cell)
			if err != nil {
				return nil, i, err
			}
		}
		if numbers == nil {
			numbers = make([]float64, len(cells))
		}
		numbers[i] = x
	}
	return numbers, 0, nil
}
