package batch

import (
	"go/parser"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestDeclarations(t *testing.T) {
	for source, want := range map[string]string{
		"a := 1 // b := 2\nc, d := `\ne := 3`, 4":              "a c d",
		"var a, b float64\nvar c []int = nil; var _ = 1":       "a b c",
		"const (\n\ta = iota\n\tb\n)\nvar (c, d T; e = f(1))":  "a! b! c d e",
		"var a = struct {\n\tb int\n}{}\nc = 1":                "a c",
		"if a := 1; a > 0 {\n\tb := 2\n}\nfunc f() { c := 1 }": "",
		"for i := 0; i < 3; i = i + 1 {}\nx.y = 1\nz[0] = 1":   "",
		"a := 1\nb := 2 * a\nc := x.b":                         "a* b c",
		"type T int\nf(a, b)\nvar p *int\nα := 0.5":            "p α",
	} {
		found := declarations(source)
		var got []string
		for _, name := range slices.Sorted(maps.Keys(found)) {
			got = append(got, name+map[declaration]string{{constant: true}: "!", {used: true}: "*"}[*found[name]])
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q declares %q, want %q", source, got, want)
		}
	}
}

var samples = []any{0, uint8(0), 0.0, float32(0), "", false, time.Second, []float64{}, []string{}, map[int]int{}}

func TestLiteral(t *testing.T) {
	for _, c := range []struct {
		like       any
		text, want string // no want means an error
	}{
		{0, "010", "10"}, {0, "1e6", "1000000"}, {0, " -3 ", "-3"}, {0, "9007199254740993", "9007199254740993"},
		{0, "0.5", ""}, {0, "", ""}, {0, "1e30", ""}, {0, "inf", ""}, {0, "1e999999999", ""}, {uint8(0), "256", ""}, {uint8(0), "-1", ""},
		{0.0, "1", "1.0"}, {0.0, ".25", "0.25"}, {0.0, "-inf", "math.Inf(-1)"}, {float32(0), "NaN", "float32(math.NaN())"},
		{0.0, "1/3", ""}, {0.0, "0,2", ""}, {float32(0), "1e39", ""},
		{"", ` a"b\`, `" a\"b\\"`}, {"", "007", `"007"`}, {false, "True", "true"}, {false, "maybe", ""},
		{time.Second, "1.5s", "1500000000 /* 1.5s */"}, {time.Second, "5", ""},
		{[]float64{}, "0, 0.5", "[]float64{0.0, 0.5}"}, {[]float64{}, "[]", "[]float64{}"}, {[]float64{}, "1,x", ""},
		{[]float64{}, "[]float64{1}", "[]float64{1}"}, {[]string{}, `["a,b", "c"]`, `[]string{"a,b", "c"}`},
		{map[int]int{}, "map[int]int{1: 2}", "map[int]int{1: 2}"}, {map[int]int{}, "nil; f()", ""},
	} {
		if got, err := literal(reflect.TypeOf(c.like), c.text); got != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%q as %T gives %q, %v; want %q", c.text, c.like, got, err, c.want)
		}
	}
}

func FuzzSetting(f *testing.F) {
	f.Add("var (a = 1)")
	f.Add(`[1, "2"]`)
	f.Fuzz(func(t *testing.T, text string) {
		declarations(text)
		for _, like := range samples {
			if source, err := literal(reflect.TypeOf(like), text); err == nil {
				if _, err := parser.ParseExpr(source); err != nil {
					t.Errorf("%q as %T gives %s: %v", text, like, source, err)
				}
			}
		}
	})
}
