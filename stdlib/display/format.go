package display

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/stdlib/chart"
)

// limits bound the text of a value, and so the work of making it.
type limits struct {
	total    int  // bytes, roughly
	elements int  // of one slice or map
	methods  bool // call String and Error
}

var (
	fullText    = limits{20_000, 200, true}
	bareText    = limits{2000, 50, false}
	cellText    = limits{150, 10, true}
	previewText = limits{80, 8, false}
)

const (
	maxDepth   = 20
	maxSortMap = 20_000 // of a larger map, the entries shown are any, and not the first in order
)

// Preview describes a value in one short line. It calls no method of a type from a cell.
func Preview(value any) (line string) {
	defer func() {
		if recover() != nil {
			line = fmt.Sprintf("%T", value)
		}
	}()
	switch v := addressed(value).(type) {
	case string:
		line = strconv.Quote(cut(v, previewText.total))
	case *btdw.Graph, *chart.Chart, btdw.Polynomial, *btdw.Walks:
		line = Text(v)
	case *btdw.Scores:
		line = fmt.Sprintf("%s of %d nodes", heading(v), v.Len())
	case *btdw.Table:
		line = fmt.Sprintf("%d rows: %s", v.NumRows(), strings.Join(v.Columns(), ", "))
	case Control:
		line = v.live().State().String()
	case *Output:
		line = "a live output"
	case *Bar:
		line = "a progress bar"
	case *btdw.Joined:
		return Preview(v.Table)
	case []*btdw.Scores:
		line = fmt.Sprintf("%d results", len(v))
	case []float64:
		if line = format(v, previewText); len(line) > 30 { // in full, two or three numbers would fill the line
			line = fmt.Sprintf("%d values: %.5g", len(v), v[:min(len(v), 4)])
			if len(v) > 4 {
				line = strings.TrimSuffix(line, "]") + " …]"
			}
		}
	case *mat.Dense, *mat.VecDense, *mat.SymDense:
		line = matrixGrid(v.(mat.Matrix)).caption
	default:
		line = format(value, previewText)
	}
	line, _, _ = strings.Cut(line, "\n")
	return cut(line, previewText.total+30)
}

// cut shortens s to about n bytes, at the start of a character.
func cut(s string, n int) string {
	if len(s) <= n {
		return s
	}
	for back := 0; n > 0 && back < utf8.UTFMax && !utf8.RuneStart(s[n]); back++ {
		n--
	}
	return s[:n] + "…"
}

// format writes v as fmt's %+v does, except that it follows pointers, marks cycles, quotes the
// inner strings that would be ambiguous, and stops at the limits.
func format(v any, l limits) string { return formatValue(reflect.ValueOf(v), l) }

func formatValue(v reflect.Value, l limits) string {
	p := printer{limits: l}
	p.value(v, 0)
	return p.String()
}

type printer struct {
	strings.Builder
	limits
	path []visit // the pointers, maps and slices being written
}

type visit struct {
	address uintptr
	length  int
	of      reflect.Type
}

func (p *printer) full() bool { return p.Len() >= p.total }

// text writes as much of s as there is room for.
func (p *printer) text(s string, quote bool) {
	short := cut(s, max(p.total-p.Len(), 20))
	if quote {
		p.WriteString(strconv.Quote(short))
	} else {
		p.WriteString(short)
	}
	if short != s {
		fmt.Fprintf(&p.Builder, " (%d bytes)", len(s))
	}
}

// ownText returns the method by which fmt would write v, if there is one.
func ownText(v reflect.Value) func() string {
	if !v.CanInterface() || v.Type().NumMethod() == 0 || v.Kind() == reflect.Interface {
		return nil
	}
	switch v := v.Interface().(type) {
	case fmt.Formatter:
		return func() string { return fmt.Sprint(v) }
	case error:
		return v.Error
	case fmt.Stringer:
		return v.String
	}
	return nil
}

// standard reports whether v is of a library type whose String method is safe and quick.
func standard(v reflect.Value) bool {
	switch v.Type().String() {
	case "time.Time", "time.Duration", "*errors.errorString", "*fmt.wrapError":
		return true
	}
	t := v.Type()
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t == reflect.TypeFor[chart.Chart]() || t.PkgPath() == reflect.TypeFor[btdw.Graph]().PkgPath()
}

func (p *printer) call(v reflect.Value, method func() string) {
	defer func() {
		if r := recover(); r != nil && v.Kind() == reflect.Pointer && v.IsNil() {
			p.WriteString("<nil>")
		} else if r != nil {
			fmt.Fprintf(&p.Builder, "%s (its method panicked: %s)", formatValue(v, bareText), cut(fmt.Sprint(r), 200))
		}
	}()
	p.text(method(), false)
}

func (p *printer) value(v reflect.Value, depth int) {
	if !v.IsValid() {
		p.WriteString("<nil>")
		return
	}
	if method := ownText(v); method != nil && (p.methods || standard(v)) {
		p.call(v, method)
		return
	}
	if depth > maxDepth {
		p.WriteString("…")
		return
	}
	if kind := v.Kind(); (kind == reflect.Pointer || kind == reflect.Map || kind == reflect.Slice) && !v.IsNil() {
		here := visit{address: v.Pointer(), of: v.Type()}
		if kind == reflect.Slice {
			here.length = v.Len()
		}
		if slices.Contains(p.path, here) {
			p.WriteString("<cycle>")
			return
		}
		p.path = append(p.path, here)
		defer func() { p.path = p.path[:len(p.path)-1] }()
	}
	p.byKind(v, depth)
}

func (p *printer) byKind(v reflect.Value, depth int) {
	switch v.Kind() {
	case reflect.String:
		s := v.String()
		p.text(s, depth > 0 && (s == "" || strings.ContainsFunc(cut(s, p.total), func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) })))
	case reflect.Interface:
		p.value(v.Elem(), depth)
	case reflect.Pointer:
		if !v.IsNil() {
			p.WriteByte('&')
		}
		p.value(v.Elem(), depth+1)
	case reflect.Struct:
		p.list("{", "}", " ", v.NumField(), v.NumField(), "fields", func(i int) {
			p.WriteString(v.Type().Field(i).Name + ":")
			p.value(v.Field(i), depth+1)
		})
	case reflect.Slice, reflect.Array:
		separator := " "
		if depth == 0 && v.Len() > 0 && p.limits == fullText && phrases(v.Index(0)) {
			separator = "\n "
		}
		p.list("[", "]", separator, v.Len(), v.Len(), "elements", func(i int) { p.value(v.Index(i), depth+1) })
	case reflect.Map:
		entries := sortedEntries(v, p.elements)
		p.list("map[", "]", " ", v.Len(), len(entries), "entries", func(i int) {
			p.value(entries[i][0], depth+1)
			p.WriteByte(':')
			p.value(entries[i][1], depth+1)
		})
	case reflect.Func, reflect.Chan, reflect.UnsafePointer:
		if v.IsNil() {
			p.WriteString("<nil>")
		} else {
			p.WriteString(v.Type().String())
		}
	case reflect.Bool:
		fmt.Fprint(&p.Builder, v.Bool())
	case reflect.Float32:
		fmt.Fprint(&p.Builder, float32(v.Float()))
	case reflect.Float64:
		fmt.Fprint(&p.Builder, v.Float())
	case reflect.Complex64:
		fmt.Fprint(&p.Builder, complex64(v.Complex()))
	case reflect.Complex128:
		fmt.Fprint(&p.Builder, v.Complex())
	default:
		if v.CanInt() {
			fmt.Fprint(&p.Builder, v.Int())
		} else {
			fmt.Fprint(&p.Builder, v.Uint())
		}
	}
}

// phrases reports whether values like v read as several words, and so need a line each.
func phrases(v reflect.Value) bool {
	return ownText(v) != nil && strings.Contains(formatValue(v, cellText), " ")
}

// list writes n items, of which only the first have are at hand.
func (p *printer) list(open, end, separator string, n, have int, noun string, item func(i int)) {
	shown := have
	if n > p.elements {
		shown = min(have, max(p.elements/4, 6))
	}
	p.WriteString(open)
	i := 0
	for ; i < shown && !p.full(); i++ {
		if i > 0 {
			p.WriteString(separator)
		}
		item(i)
	}
	if i < n {
		fmt.Fprintf(&p.Builder, "%s… (%d %s)", separator, n, noun)
	}
	p.WriteString(end)
}

// sortedEntries returns keys and values in the order of the keys.
func sortedEntries(m reflect.Value, limit int) [][2]reflect.Value {
	if m.Len() <= maxSortMap {
		limit = maxSortMap
	}
	var entries [][2]reflect.Value
	for it := m.MapRange(); len(entries) < limit && it.Next(); {
		entries = append(entries, [2]reflect.Value{it.Key(), it.Value()})
	}
	slices.SortFunc(entries, func(a, b [2]reflect.Value) int { return compare(a[0], b[0]) })
	return entries
}

// compare orders map keys.
func compare(a, b reflect.Value) int {
	switch kind := a.Kind(); {
	case kind != b.Kind() || !a.IsValid():
		return cmp.Compare(kind, b.Kind())
	case a.Type() != b.Type():
		return cmp.Compare(a.Type().String(), b.Type().String())
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	case kind == reflect.String:
		return cmp.Compare(a.String(), b.String())
	case kind == reflect.Interface:
		return compare(a.Elem(), b.Elem())
	case kind == reflect.Struct || kind == reflect.Array:
		n, part := 0, reflect.Value.Index
		if kind == reflect.Struct {
			n, part = a.NumField(), reflect.Value.Field
		} else {
			n = a.Len()
		}
		for i := range n {
			if order := compare(part(a, i), part(b, i)); order != 0 {
				return order
			}
		}
		return 0
	}
	return cmp.Compare(formatValue(a, previewText), formatValue(b, previewText))
}
