package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/walkbook/walkbook/kernel"
)

// calls times calls of a cell's small functions by compiled code.
func calls() {
	const n = 100_000
	k := must(kernel.New(kernel.Options{}))
	execute(k, "func add(x, y int) int { return x + y }")
	value, _ := k.Get("add")
	add := value.(func(int, int) int)
	perCall("A call from a host", func() (count int) {
		for range n {
			count = add(count, 1)
		}
		return count
	})

	sortAll := execute(k, `
sortAll := func(xs []int) (count int) {
	sort.Slice(xs, func(i, j int) bool { count++; return xs[i] < xs[j] })
	return count
}
sortAll`).(func([]int) int)
	shuffled := rand.New(rand.NewPCG(1, 2)).Perm(n / 10)
	perCall("A comparison in `sort.Slice`, with the sorting", func() int { return sortAll(slices.Clone(shuffled)) })
}

// perCall prints the least time for each of the calls that f makes and counts, and their allocations.
func perCall(name string, f func() (count int)) {
	const runs = 20
	var count int
	var times []time.Duration
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range runs {
		times = append(times, timed(func() { count = f() }))
	}
	runtime.ReadMemStats(&after)
	allocations := float64(after.Mallocs-before.Mallocs) / float64(runs*count)
	fmt.Printf("| %s | %d ns, %.0f allocations |\n", name, slices.Min(times).Nanoseconds()/int64(count), allocations)
}

// longLiteral times cells of pasted data, of two sizes so that the growth shows.
func longLiteral() {
	for _, n := range []int{100_000, 1_000_000} {
		var code strings.Builder
		code.WriteString("xs := []float64{")
		for i := range n {
			fmt.Fprintf(&code, "%d.5, ", i)
		}
		code.WriteString("}\nxs[len(xs)-1]")
		k := must(kernel.New(kernel.Options{}))
		var last any
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		took := timed(func() { last = execute(k, code.String()) })
		runtime.ReadMemStats(&after)
		if last != float64(n)-0.5 {
			log.Fatalf("the literal ends with %v", last)
		}
		fmt.Printf("| A literal of %d numbers | %.1f s, %d MB allocated |\n", n, took.Seconds(), (after.TotalAlloc-before.TotalAlloc)/1e6)
	}
}
