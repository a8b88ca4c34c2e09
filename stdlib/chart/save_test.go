package chart_test

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/internal/testenv"
	"github.com/walkbook/walkbook/stdlib/chart"
)

func TestLabelsStayText(t *testing.T) {
	const label = `<script>"a"&</script>`
	g := must(btdw.FromEdges([]btdw.Edge{{From: label, To: "nul\x00 \xff 😀 東京"}}))
	for _, c := range []*chart.Chart{
		chart.Network(g, g.Degrees()), chart.Top(g.Degrees(), 2), chart.New().Title(label), chart.New().XLabel(label),
		chart.Network(g, nil).ColorBy([]string{label, ""}), chart.NamedHeatMap([]string{label}, []string{""}, [][]float64{{1}}),
		chart.New().Note(label), chart.Line(nil, []float64{1}).Name(label), chart.New().Text(0, 0, label),
	} {
		p := drawSVG(t, c)
		if p.says(t, "|"+label+"|"); len(p.all("script", "")) > 0 {
			t.Errorf("%v: the label became an element", c)
		}
		for _, format := range []string{"png", "pdf"} {
			if err := c.Size(2, 2).Write(&bytes.Buffer{}, format); err != nil {
				t.Errorf("%v: %v", c, err)
			}
		}
	}
}

func TestGreekSurvivesInPDF(t *testing.T) {
	pdftotext := testenv.Program(t, "pdftotext")
	p := plot.New()
	p.Title.Text = "ρ(Z) against θ"
	for _, c := range []*chart.Chart{chart.New().Title("ρ(Z) against θ"), chart.Of(p)} {
		path := filepath.Join(t.TempDir(), "figure.PDF")
		if err := c.Save(path); err != nil {
			t.Fatal(err)
		}
		if text := must(exec.Command(pdftotext, "-enc", "UTF-8", path, "-").Output()); !bytes.Contains(text, []byte("ρ(Z) against θ")) {
			t.Errorf("the PDF reads %q", text)
		}
	}
}

// A character that the font lacks would be drawn as a box, or not at all.
func TestSymbolsHaveGlyphsOfTheirOwn(t *testing.T) {
	draw := func(title string) image.Image { return must(chart.New().Title(title).Size(2, 2).Image(96)) }
	box, blank := draw("□"), draw(" ")
	for _, r := range "αθμρτηΨ−×→∞≤…⁰⁹⁻ᵏ₄ₖé" {
		if img := draw(string(r)); reflect.DeepEqual(img, box) || reflect.DeepEqual(img, blank) {
			t.Errorf("%c is not drawn", r)
		}
	}
	if !reflect.DeepEqual(draw("東"), box) {
		t.Error("a character that the font lacks is not drawn as a box")
	}
}

func TestPNGStatesItsResolution(t *testing.T) {
	var out bytes.Buffer
	if err := chart.New().Size(3, 2).Write(&out, "png"); err != nil {
		t.Fatal(err)
	}
	if !bytes.Contains(out.Bytes(), []byte("pHYs\x00\x00\x2e\x23\x00\x00\x2e\x23\x01")) { // 11,811 to the metre
		t.Error("there is no pHYs chunk for 300 dots per inch")
	}
	if size := must(png.Decode(&out)).Bounds().Size(); size != image.Pt(900, 600) {
		t.Errorf("the size is %v", size)
	}
}

func TestFailedSaveKeepsTheOldFile(t *testing.T) {
	refused := plot.New()
	refused.Add(must(plotter.NewLine(plotter.XYs{{X: 0, Y: 0}, {X: 1, Y: 1}})))
	refused.Y.Scale = plot.LogScale{}
	for name, test := range map[string]struct {
		chart *chart.Chart
		want  string
	}{
		"a.gif": {chart.New(), "want svg, png or pdf"},
		"b.svg": {chart.Bar(nil, []float64{1}), "0 labels"},
		"c.pdf": {chart.Of(refused), "greater than 0"},
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte("old"), 0o666); err != nil {
			t.Fatal(err)
		}
		if err := test.chart.Save(path); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %q", name, err, test.want)
		}
		if kept := must(os.ReadFile(path)); string(kept) != "old" {
			t.Errorf("%s was overwritten", name)
		}
	}
}
