package main

import (
	"context"
	"fmt"
	"runtime"

	"github.com/walkbook/walkbook/kernel"
)

func live() int64 { var m runtime.MemStats; runtime.GC(); runtime.GC(); runtime.GC(); runtime.ReadMemStats(&m); return int64(m.HeapAlloc) }
func main() {
	for _, code := range []string{"x := 1\nfor range 3 { x++ }\nfmt.Sprint(x, map[string]any{})", "type P struct{ X, Y int }\nfmt.Sprint(P{})", "type P struct{ X, Y int }\nfunc (p P) String() string { return \"\" }\nfunc (p *P) Set(x int) {}\nfmt.Sprint([]P{{}})"} {
		var before int64
		for i := range 110 {
			if i == 10 { before = live() }
			k, _ := kernel.New(kernel.Options{})
			if _, err := k.Execute(context.Background(), code); err != nil { panic(err) }
			k.Close()
		}
		fmt.Println((live()-before)/100)
	}
}
