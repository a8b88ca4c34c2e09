package display

import (
	"fmt"
	"image"
	"maps"
	"math/big"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/stdlib/chart"
)

// A Bundler chooses the forms in which it is shown.
type Bundler interface{ MIMEBundle() Bundle }

// Render returns the forms in which v is shown. There is always plain text, which is cut short
// when v is large. Graphs, scores, tables, matrices, polynomials, slices of structs, charts,
// gonum plots and images have a rich form too. Render never panics, even if a method of v does.
func Render(v any) Bundle { return render(v, true) }

// Text returns the plain-text form of v, without the work of drawing a picture.
func Text(v any) string { return string(render(v, false)[plainType]) }

func render(v any, pictures bool) (b Bundle) {
	defer func() {
		if r := recover(); r != nil {
			b = plain(fmt.Sprintf("%s\n(showing this %T panicked: %s)", format(v, bareText), v, format(r, fullText)))
		}
	}()
	if r := reflect.ValueOf(v); r.Kind() == reflect.Pointer && r.IsNil() {
		return plain(format(v, fullText))
	}
	if t, caption := tableOf(v); t != nil {
		if err := t.Err(); err != nil {
			return plain(err.Error())
		}
		g := tableGrid(t)
		g.caption = caption
		return g.bundle()
	}
	switch v := addressed(v).(type) {
	case Bundle:
		return withText(v)
	case Bundler:
		return withText(v.MIMEBundle())
	case *chart.Chart:
		return chartBundle(v, pictures)
	case *plot.Plot:
		return chartBundle(chart.Of(v), pictures)
	case *btdw.Graph:
		return graphBundle(v, pictures)
	case *btdw.Walks:
		return plain(fmt.Sprintf("walks with θ = %v on the %v", v.Theta(), v.Graph()))
	case *btdw.Timeline:
		return plain(v.String())
	case *btdw.Scores:
		return scoresBundle(v)
	case []*btdw.Scores:
		if len(v) > 0 && !slices.Contains(v, nil) {
			return sweepGrid(v).bundle()
		}
	case btdw.Polynomial:
		return polynomialBundle(v)
	case btdw.PolynomialMatrix:
		return polynomialsBundle(v)
	case mat.Matrix:
		return matrixGrid(v).bundle()
	case mat.CMatrix:
		rows, columns := v.Dims()
		return newMatrixGrid(rows, columns, func(i, j int) string { return fmt.Sprintf("%.7g", v.At(i, j)) }).bundle()
	case *big.Int, *big.Rat, *big.Float:
		return plain(format(v, fullText))
	case image.Image:
		return imageBundle(v, pictures)
	}
	b = plain(format(v, fullText))
	if g := sliceGrid(reflect.ValueOf(v)); g != nil {
		b[htmlType] = []byte(g.html())
	}
	return b
}

// addressed returns a pointer to a copy of v if v is a struct that only a pointer can show,
// as after "var m mat.Dense". Otherwise it returns v.
func addressed(v any) any {
	r := reflect.ValueOf(v)
	if r.Kind() != reflect.Struct {
		return v
	}
	switch pointer := reflect.New(r.Type()); pointer.Interface().(type) {
	case Bundler, mat.Matrix, mat.CMatrix, *big.Int, *big.Rat, *big.Float:
		pointer.Elem().Set(r)
		return pointer.Interface()
	}
	return v
}

// withText returns a copy of b that has a plain-text form.
func withText(b Bundle) Bundle {
	out := plain(cut(string(b["text/markdown"]), fullText.total))
	if len(out[plainType]) == 0 {
		out = plain("[" + strings.Join(slices.Sorted(maps.Keys(b)), ", ") + "]")
	}
	maps.Copy(out, b)
	return out
}
