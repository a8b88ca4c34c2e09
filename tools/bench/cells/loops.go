package main

import (
	"fmt"
	"log"
	"math"
	"os/exec"
	"strings"
	"time"

	"github.com/traefik/yaegi/interp"

	"github.com/walkbook/walkbook/kernel"
)

// Each loop defines run in both languages, using only what plain yaegi gets right.
var loops = []struct{ name, golang, python string }{
	{"Sum 5 million slice elements", `
var xs = make([]int, 5000000)
func run() int {
	xs[7] = 3
	sum := 0
	for _, x := range xs { sum += x }
	return sum
}`, `
xs = [0] * 5000000
def run():
    xs[7] = 3
    total = 0
    for x in xs: total += x
    return total`},

	{"fib(29)", `
func fib(n int) int {
	if n < 2 { return n }
	return fib(n-1) + fib(n-2)
}
func run() int { return fib(29) }`, `
def fib(n): return n if n < 2 else fib(n-1) + fib(n-2)
def run(): return fib(29)`},

	{"2 million map updates", `
func run() int {
	m := map[int]int{}
	for i := 0; i < 2000000; i++ { m[i%1000] += i }
	return m[7]
}`, `
def run():
    m = {}
    for i in range(2000000): m[i%1000] = m.get(i%1000, 0) + i
    return m[7]`},

	{"Multiply 120 × 120 matrices", `
func run() int {
	n := 120
	a := make([][]float64, n)
	for i := 0; i < n; i++ {
		a[i] = make([]float64, n)
		for j := 0; j < n; j++ { a[i][j] = float64(i + j) }
	}
	total := 0.0
	for i := 0; i < n; i++ {
		for j := 0; j < n; j++ {
			for k := 0; k < n; k++ { total += a[i][k] * a[k][j] }
		}
	}
	return int(total)
}`, `
def run():
    n = 120
    a = [[float(i + j) for j in range(n)] for i in range(n)]
    total = 0.0
    for i in range(n):
        for j in range(n):
            for k in range(n): total += a[i][k] * a[k][j]
    return int(total)`},

	{"A million method calls", `
type Counter struct{ N int }
func (c *Counter) Add(n int) { c.N += n }
func run() int {
	c := &Counter{}
	for i := 0; i < 1000000; i++ { c.Add(i) }
	return c.N
}`, `
class Counter:
    n = 0
    def add(self, n): self.n += n
def run():
    c = Counter()
    for i in range(1000000): c.add(i)
    return c.n`},

	{"A million closure calls", `
func run() int {
	sum := 0
	add := func(n int) { sum += n }
	for i := 0; i < 1000000; i++ { add(i) }
	return sum
}`, `
def run():
    total = 0
    def add(n):
        nonlocal total
        total += n
    for i in range(1000000): add(i)
    return total`},

	{"Collatz steps up to 20,000", `
func run() int {
	steps := 0
	for i := 1; i < 20000; i++ {
		for n := i; n != 1; steps++ {
			if n%2 == 0 { n /= 2 } else { n = 3*n + 1 }
		}
	}
	return steps
}`, `
def run():
    steps = 0
    for n in range(1, 20000):
        while n != 1:
            n = n // 2 if n % 2 == 0 else 3*n + 1
            steps += 1
    return steps`},
}

const pythonTimer = `
import time
start = time.perf_counter_ns()
value = run()
print(value, time.perf_counter_ns() - start)`

// compareLoops takes the three in turn, so that a change in the machine's load falls on all alike.
func compareLoops() {
	version := strings.TrimSpace(string(must(exec.Command(*python, "--version").Output())))
	fmt.Printf("| Loop, in seconds | Walkbook | Plain yaegi | Ratio | %s |\n|---|--:|--:|--:|--:|\n", version)
	for _, loop := range loops {
		if !strings.Contains(loop.name, *only) {
			continue
		}
		k, plain := must(kernel.New(kernel.Options{})), interp.New(interp.Options{})
		execute(k, loop.golang)
		must(plain.Eval(loop.golang))
		ours, yaegi, cpython := time.Duration(math.MaxInt64), time.Duration(math.MaxInt64), time.Duration(math.MaxInt64)
		for range *repeat {
			var a, b any
			var c int
			var elapsed time.Duration
			ours = min(ours, timed(func() { a = execute(k, "run()") }))
			yaegi = min(yaegi, timed(func() { b = must(plain.Eval("run()")).Interface() }))
			must(fmt.Sscan(string(must(exec.Command(*python, "-c", loop.python+pythonTimer).Output())), &c, &elapsed))
			cpython = min(cpython, elapsed)
			if a != c || b != c {
				log.Fatalf("%s: Walkbook gives %v, yaegi %v and Python %v", loop.name, a, b, c)
			}
		}
		fmt.Printf("| %s | %.2f | %.2f | %.2f | %.2f |\n", loop.name, ours.Seconds(), yaegi.Seconds(), ours.Seconds()/yaegi.Seconds(), cpython.Seconds())
	}
}
