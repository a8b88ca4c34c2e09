// Cells measures the interpreter: the cost of a cell, memory kept after redefinitions, the start of a
// script, and calls from compiled code. It prints a Markdown table. time_loops.py, beside it, times loops.
//
//	go run ./tools/bench/cells
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/walkbook/walkbook/kernel"
)

func main() {
	log.SetFlags(0)
	fmt.Printf("%s, %s/%s, %d cores\n\n| Measure | Result |\n|---|--:|\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	smallCells()
	calls()
	longLiteral()
	redefinitions()
	scriptStart()
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func execute(k *kernel.Kernel, code string) any {
	return must(k.Execute(context.Background(), code)).Value
}

func timed(f func()) time.Duration {
	start := time.Now()
	f()
	return time.Since(start)
}

func median(times []time.Duration) float64 {
	return slices.Sorted(slices.Values(times))[len(times)/2].Seconds() * 1000
}

// smallCells times cells that each add a function and a variable, so that the kernel's state grows.
func smallCells() {
	k := must(kernel.New(kernel.Options{}))
	execute(k, "x0 := 0")
	var times []time.Duration
	for i := 1; i <= 1000; i++ {
		code := fmt.Sprintf("func f%d(n int) int { return n + 1 }\nx%[1]d := f%[1]d(x%d)\nfmt.Sprint(x%[1]d)", i, i-1)
		var value any
		times = append(times, timed(func() { value = execute(k, code) }))
		if value != fmt.Sprint(i) {
			log.Fatalf("cell %d gives %v", i, value)
		}
	}
	fmt.Printf("| The first small cell | %.2f ms |\n", median(times[:1]))
	fmt.Printf("| Cells 1 to 50, median | %.2f ms |\n", median(times[:50]))
	fmt.Printf("| Cells 951 to 1000, median | %.2f ms |\n", median(times[950:]))
}

func redefinitions() {
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc) / 1e6
	}
	for _, c := range [][2]string{
		{"a variable", "big := make([]byte, 100e6)\nlen(big)"},
		{"a new type", "type Box struct{ data []byte }\nbox := Box{make([]byte, 100e6)}\nfunc size() int { return len(box.data) }\nsize()"},
		{"a closure", "data := make([]byte, 100e6)\nsize := func(d []byte) func() int { return func() int { return len(d) } }(data)\nsize()"},
	} {
		k := must(kernel.New(kernel.Options{}))
		before := heap()
		for range 20 {
			execute(k, c[1])
		}
		fmt.Printf("| Heap kept after 20 runs of a cell with 100 MB in %s | %.0f MB |\n", c[0], heap()-before)
		runtime.KeepAlive(k)
		if err := k.Close(); err != nil {
			log.Fatal(err)
		}
	}
}

func scriptStart() {
	dir := must(os.MkdirTemp("", "walkbook"))
	defer func() { _ = os.RemoveAll(dir) }()
	binary := filepath.Join(dir, "walkbook.exe")
	must(exec.Command("go", "build", "-o", binary, "github.com/walkbook/walkbook").Output())
	for _, c := range [][2]string{
		{"prints a line", `fmt.Println("hello")`},
		{"uses btdw, gonum and slices", `fmt.Println(btdw.IPR([]float64{1, 2}), mat.NewDense(1, 1, nil).At(0, 0), slices.Sorted(maps.Keys(map[int]int{})))`},
	} {
		var times []time.Duration
		for range 21 {
			cmd := exec.Command(binary, "run", "-")
			cmd.Stdin = strings.NewReader(c[1])
			times = append(times, timed(func() { must(cmd.Output()) }))
		}
		fmt.Printf("| `walkbook run` of a script that %s, median | %.0f ms |\n", c[0], median(times))
	}
}
