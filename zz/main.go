package main

import (
	"context"
	"fmt"
	"os"
	"runtime/pprof"
	"syscall"

	"github.com/walkbook/walkbook/kernel"
)

func cpu() float64 {
	var r syscall.Rusage
	syscall.Getrusage(0, &r)
	return float64(r.Utime.Nano()+r.Stime.Nano()) / 1e9
}

func main() {
	f, _ := os.Create("/tmp/fast/cpu.prof")
	pprof.StartCPUProfile(f)
	defer pprof.StopCPUProfile()
	for _, name := range os.Args[1:] {
		code, _ := os.ReadFile("/tmp/fast/cell_" + name + ".go")
		for range 3 {
			k, _ := kernel.New(kernel.Options{Stdout: os.Stdout})
			c := cpu()
			_, err := k.Execute(context.Background(), string(code))
			fmt.Println("   ", name, cpu()-c, err)
		}
	}
}
