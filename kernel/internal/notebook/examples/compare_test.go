package examples

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A token is a number, a word or one other character. Spaces do not count, as columns widen with their numbers.
var token = regexp.MustCompile(`\d+(\.\d+)?(e[-+]\d+)?|\pL+|\S`)

func tokens(text string) []string { return token.FindAllString(text, -1) }

// agree reports whether two tokens are equal, or are numbers that differ only as the solvers' last digits may:
// by a relative 10⁻⁸, or by one in the last place of a number with six or more figures.
// A shorter number may have lost its trailing zeros, so it is taken to have seven.
func agree(want, got string) bool {
	if want == got {
		return true
	}
	x, errX := strconv.ParseFloat(want, 64)
	y, errY := strconv.ParseFloat(got, 64)
	if errX != nil || errY != nil || !strings.Contains(want+got, ".") {
		return false
	}
	mantissa, _, _ := strings.Cut(want, "e")
	figures := len(strings.TrimLeft(strings.Replace(mantissa, ".", "", 1), "0"))
	if figures < 6 {
		figures = 7
	}
	unit := math.Pow(10, math.Floor(math.Log10(x))+1-float64(figures))
	return math.Abs(x-y) <= max(1.01*unit, 1e-8*x)
}

func same(want, got string) bool { return slices.EqualFunc(tokens(want), tokens(got), agree) }

func contains(text, phrase string) bool {
	all, want := tokens(text), tokens(phrase)
	for ; len(all) >= len(want); all = all[1:] {
		if slices.EqualFunc(want, all[:len(want)], agree) {
			return true
		}
	}
	return false
}

func TestOnlyLastDigitsMayDiffer(t *testing.T) {
	for _, c := range []struct {
		want, got string
		same      bool
	}{
		{"a  136.808022", "a 136.808021", true},
		{"1", "0.9999999", true},
		{"6.92104", "6.921041", true},
		{"38.841390307470434", "38.84139031", true},
		{"136.808022", "136.808024", false},
		{"0.384", "0.385", false},
		{"0.0000000000", "0.0000000001", false},
		{"1000000", "1000001", false},
		{"6.3e-05", "6.3e-04", false},
		{"1.5", "-1.5", false},
		{"Bank", "Bank.", false},
	} {
		if same(c.want, c.got) != c.same || contains("x "+c.got+" y", "x "+c.want+" y") != c.same {
			t.Errorf("%q and %q: want %v", c.want, c.got, c.same)
		}
	}
}
