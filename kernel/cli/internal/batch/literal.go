package batch

import (
	"encoding/csv"
	"fmt"
	"go/parser"
	"math"
	"math/big"
	"reflect"
	"strconv"
	"strings"
	"time"
)

// literal returns Go source for a value of type t, given as it would be typed on a command line.
// Numbers are not taken as Go expressions, in which 1/3 is 0 and 010 is 8.
func literal(t reflect.Type, text string) (string, error) {
	if t.Kind() == reflect.String {
		return strconv.Quote(text), nil
	}
	text = strings.TrimSpace(text)
	switch zero := reflect.Zero(t); {
	case t == reflect.TypeFor[time.Duration]():
		d, err := time.ParseDuration(text)
		if err != nil {
			return "", fmt.Errorf("%q is not a duration such as 90s", text)
		}
		return fmt.Sprintf("%d /* %v */", d, d), nil
	case t.Kind() == reflect.Bool:
		b, err := strconv.ParseBool(text)
		if err != nil {
			return "", fmt.Errorf("%q is neither true nor false", text)
		}
		return strconv.FormatBool(b), nil
	case zero.CanInt(), zero.CanUint():
		return integer(zero, text)
	case zero.CanFloat():
		return float(t, text)
	case t.Kind() == reflect.Slice && !strings.HasSuffix(text, "}"):
		return list(t, text)
	}
	if _, err := parser.ParseExpr(text); err != nil {
		return "", fmt.Errorf("%q is not a Go expression", text)
	}
	return text, nil
}

func integer(zero reflect.Value, text string) (string, error) {
	f, _, err := big.ParseFloat(text, 10, 256, big.ToNearestEven)
	if err != nil {
		return "", fmt.Errorf("%q is not a whole number", text)
	}
	if !f.IsInt() {
		return "", fmt.Errorf("%s is not a whole number: to allow fractions, write the default with a decimal point", text)
	}
	if n, accuracy := f.Int64(); zero.CanInt() && accuracy == big.Exact && !zero.OverflowInt(n) {
		return strconv.FormatInt(n, 10), nil
	}
	if n, accuracy := f.Uint64(); zero.CanUint() && accuracy == big.Exact && !zero.OverflowUint(n) {
		return strconv.FormatUint(n, 10), nil
	}
	return "", fmt.Errorf("%s is out of its range", text)
}

func float(t reflect.Type, text string) (string, error) {
	f, err := strconv.ParseFloat(text, t.Bits())
	var source string
	switch {
	case err != nil:
		return "", fmt.Errorf("%q is not a number such as 0.25 or 1e-6", text)
	case math.IsNaN(f):
		source = "math.NaN()"
	case math.IsInf(f, 0):
		source = fmt.Sprintf("math.Inf(%g)", math.Copysign(1, f))
	default:
		if source = strconv.FormatFloat(f, 'g', -1, t.Bits()); !strings.ContainsAny(source, ".e") {
			source += ".0"
		}
		return source, nil
	}
	if t != reflect.TypeFor[float64]() {
		source = typeName(t) + "(" + source + ")"
	}
	return source, nil
}

// list reads "a,b" or "[a, b]". An item that holds a comma goes in double quotes.
func list(t reflect.Type, text string) (string, error) {
	if strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]") {
		text = strings.TrimSpace(text[1 : len(text)-1])
	}
	r := csv.NewReader(strings.NewReader(text))
	r.TrimLeadingSpace, r.FieldsPerRecord = true, -1
	rows, err := r.ReadAll()
	if err != nil {
		return "", fmt.Errorf("%q is not a list such as a,b,c", text)
	}
	var items []string
	for _, row := range rows {
		for _, item := range row {
			source, err := literal(t.Elem(), item)
			if err != nil {
				return "", err
			}
			items = append(items, source)
		}
	}
	return typeName(t) + "{" + strings.Join(items, ", ") + "}", nil
}

// typeName returns the name by which a cell knows t.
func typeName(t reflect.Type) string { return strings.ReplaceAll(t.String(), "main.", "") }
