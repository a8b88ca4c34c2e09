package display

import (
	"maps"
	"slices"
	"testing"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/stdlib/chart"
)

func TestAFrameLacksOnlyThePNG(t *testing.T) {
	c := chart.Network(btdw.Squid(), nil)
	want := Render(c)
	if len(want[pngType]) == 0 || len(want[svgType]) == 0 || len(want[figureType]) == 0 {
		t.Fatalf("the chart's forms are %v", slices.Sorted(maps.Keys(want)))
	}
	delete(want, pngType)
	if got := renderFrame(c); !maps.EqualFunc(got, want, slices.Equal) {
		t.Errorf("the frame differs; its forms are %v", slices.Sorted(maps.Keys(got)))
	}
}

// BenchmarkLargeNetwork lays out and draws a new graph each time, and reports the size of its forms.
func BenchmarkLargeNetwork(b *testing.B) {
	for seed := int64(1); b.Loop(); seed++ {
		g, err := btdw.PreferentialAttachment(10_000, 5, seed)
		if err != nil {
			b.Fatal(err)
		}
		forms := Render(chart.Network(g, g.Degrees()))
		b.ReportMetric(float64(len(slices.Concat(slices.Collect(maps.Values(forms))...)))/1e6, "MB")
	}
}

// BenchmarkFrame is what each step of a slider costs, once the scores are known.
func BenchmarkFrame(b *testing.B) {
	generated, err := btdw.PreferentialAttachment(300, 2, 1)
	if err != nil {
		b.Fatal(err)
	}
	for name, g := range map[string]*btdw.Graph{"London": btdw.London(), "laid out": generated} {
		b.Run(name, func(b *testing.B) {
			scores := g.Degrees()
			Render(chart.Network(g, scores))
			for b.Loop() {
				renderFrame(chart.Network(g, scores))
			}
		})
	}
}
