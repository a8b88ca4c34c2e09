package display_test

import (
	"context"
	"fmt"
	"image"

	"gonum.org/v1/gonum/mat"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/stdlib/display"
)

func ExampleShow() {
	display.Show(btdw.Squid(), mat.NewDense(2, 2, []float64{1, 0.5, 0, 10}))
	// Output:
	// undirected graph: 11 nodes, 12 edges
	// 2 × 2 matrix
	// 1  0.5
	// 0   10
}

func ExampleMarkdown() {
	display.Markdown("The radius is $1/\\rho(A)$.")
	// Output: The radius is $1/\rho(A)$.
}

func ExampleHTML() {
	display.HTML("<p>Oxford Circus is <strong>first</strong>.</p>")
	// Output: Oxford Circus is first.
}

func ExampleMath() {
	display.Math(`\mu = 1 - \theta`)
	// Output: \mu = 1 - \theta
}

func ExampleImage() {
	if err := display.Image(image.NewGray(image.Rect(0, 0, 64, 48))); err != nil {
		fmt.Println(err)
	}
	// Output: [64 × 48 image]
}

// A notebook keeps only the second line. Plain text cannot be taken back.
func ExampleClear() {
	display.Show("loading")
	display.Clear()
	display.Show("loaded")
	// Output:
	// loading
	// loaded
}

func ExampleLive() {
	status := display.Live("solving")
	status.Update("solved")
	// Output:
	// solving
	// solved
}

func ExampleProgress() {
	bar := display.Progress("files", 3)
	for range 3 {
		bar.Add(1)
	}
	// Output:
	// files: 0 of 3 (0%)
	// files: 3 of 3 (100%)
}

func ExampleRender() {
	p, _ := btdw.FiveNode().Polynomial(context.Background(), 4, "1", "5")
	forms := display.Render(p)
	fmt.Printf("%s\n%s\n", forms["text/plain"], forms["text/latex"])
	// Output:
	// 1 + θ + θ²
	// $$1 + \theta + \theta^{2}$$
}

func ExampleText() {
	fmt.Println(display.Text(map[string][]string{"Bank": {"St. Paul's", "Moorgate"}}))
	// Output: map[Bank:["St. Paul's" Moorgate]]
}

func ExamplePreview() {
	fmt.Println(display.Preview(make([]int, 1000)))
	// Output: [0 0 0 0 0 0 … (1000 elements)]
}

func ExampleNew() {
	d := display.New(func(e display.Event) { fmt.Printf("%s\n", e.Data["text/markdown"]) })
	d.Markdown("# Results")
	// Output: # Results
}
