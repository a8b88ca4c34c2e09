package kernel_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/walkbook/walkbook/kernel"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func Example() {
	k := must(kernel.New(kernel.Options{Stdout: os.Stdout}))
	defer func() { _ = k.Close() }()

	must(k.Execute(context.Background(), `g := btdw.London(); fmt.Println(g.NumNodes(), "stations")`))
	result := must(k.Execute(context.Background(), `g.Walks(0.5).Radius(ctx)`))
	fmt.Printf("radius %.4f\n", result.Value)
	// Output:
	// 271 stations
	// radius 0.3173
}

func ExampleKernel_Set() {
	k := must(kernel.New(kernel.Options{}))
	defer func() { _ = k.Close() }()

	if err := k.Set("fare", func(zones int) float64 { return 1.5 * float64(zones) }); err != nil {
		log.Fatal(err)
	}
	must(k.Execute(context.Background(), "total := fare(2) + fare(3)"))
	fmt.Println(k.Get("total"))

	_, err := k.Execute(context.Background(), `fare("two")`)
	fmt.Println(err)
	// Output:
	// 7.5 true
	// In[2]:1:6: cannot use "two" (untyped string constant) as int value in argument to fare
	//     fare("two")
	//          ^
}

func ExampleKernel_Execute_timeLimit() {
	k := must(kernel.New(kernel.Options{}))
	defer func() { _ = k.Close() }()

	ctx, cancel := context.WithTimeout(context.Background(), 50*time.Millisecond)
	defer cancel()
	_, err := k.Execute(ctx, "for {}")
	fmt.Println(errors.Is(err, context.DeadlineExceeded))
	// Output: true
}

func ExampleOnOutput() {
	k := must(kernel.New(kernel.Options{}))
	defer func() { _ = k.Close() }()

	must(k.Execute(context.Background(), `fmt.Print("text"); display.Markdown("# Title")`, kernel.OnOutput(func(out kernel.Output) {
		switch out := out.(type) {
		case kernel.Stream:
			fmt.Println(out.Name, out.Text)
		case kernel.Display:
			fmt.Printf("markdown %s\n", out.Data["text/markdown"])
		}
	})))
	// Output:
	// stdout text
	// markdown # Title
}

func ExampleOptions_allow() {
	k := must(kernel.New(kernel.Options{Allow: func(path string) bool { return path == "math" }}))
	defer func() { _ = k.Close() }()

	_, err := k.Execute(context.Background(), `import "os"`)
	fmt.Println(err.(*kernel.Error).Message)
	// Output: package os is not allowed in this kernel
}

func ExampleKernel_Complete() {
	k := must(kernel.New(kernel.Options{}))
	defer func() { _ = k.Close() }()

	const code = "math.Hyp"
	fmt.Println(k.Complete(code, len(code)).Matches)
	// Output: [{Hypot function func(p float64, q float64) float64}]
}

func ExampleFormat() {
	fmt.Println(must(kernel.Format("x:=1\nfunc f( ){}")))
	// Output:
	// x := 1
	// func f() {}
}
