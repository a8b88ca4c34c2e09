// Package numeral reads numbers as programs and people write them.
package numeral

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
)

// Integer parses the shortest decimal form of an integer in [0, 10¹⁸).
func Integer[T string | []byte](s T) (v int64, ok bool) {
	if len(s) == 0 || len(s) > 18 || s[0] == '0' && len(s) > 1 {
		return 0, false
	}
	for i := range len(s) {
		d := s[i] - '0'
		if d > 9 {
			return 0, false
		}
		v = 10*v + int64(d)
	}
	return v, true
}

// Whole reads a count or an index, which some programs write as 3.0 or 3.000e+00.
func Whole(word []byte) (int, bool) {
	if v, ok := Integer(word); ok {
		return int(v), true
	}
	x, ok := Parse(string(word))
	return int(min(x, 1e18)), ok && x >= 0 && x == math.Trunc(x)
}

// Parse reads a number as programs write it: no hexadecimal, and no grouping.
func Parse(s string) (float64, bool) {
	if v, ok := Integer(s); ok {
		return float64(v), true
	}
	if s == "" || strings.IndexByte("0123456789+-.iInN", s[0]) < 0 {
		return 0, false
	}
	x, err := strconv.ParseFloat(s, 64)
	return x, err == nil && !strings.ContainsAny(s, "xX_")
}

// Is reports whether s is a number in digits, with a decimal point or a decimal comma.
func Is(s string) bool {
	if !strings.ContainsAny(s, "0123456789") || strings.HasSuffix(s, ",") {
		return false
	}
	_, ok := Parse(strings.Replace(s, ",", ".", 1))
	return ok
}

var (
	missingWords      = []string{"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—", "?", ".", ".."}
	SpreadsheetErrors = []string{"#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}
)

// IsMissing reports whether a cell among numbers stands for no number.
func IsMissing(s string) bool {
	return len(s) <= 7 && (slices.Contains(missingWords, strings.ToLower(s)) || slices.Contains(SpreadsheetErrors, s))
}

// grouped matches digits in groups of three, or in the Indian way, once the marks are spaces.
var grouped = lex.Regexp(`^[-+]?[1-9](\d{0,2}( \d{3})+|\d?( \d\d)+ \d{3})$`)

var groupMarks = strings.NewReplacer(",", " ", ".", " ", "'", " ", "’", " ", "\u00a0", " ", "\u202f", " ", "\u2009", " ")

// WithMark reads s, given its decimal mark.
func WithMark(s string, mark byte) (float64, bool) {
	if mark == '.' {
		if x, ok := Parse(s); ok {
			return x, true
		}
	}
	if !strings.ContainsAny(s, "0123456789") && lex.IsASCII(s) {
		return Parse(s)
	}
	if !lex.IsASCII(s) {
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
	return Parse(whole)
}

// IsInAnyStyle reports whether s is a number with either decimal mark.
func IsInAnyStyle(s string) bool {
	if len(s) > 64 {
		return Is(s)
	}
	x, ok := WithMark(s, '.')
	if !ok {
		x, ok = WithMark(s, ',')
	}
	return ok && !math.IsNaN(x) && !math.IsInf(x, 0)
}
