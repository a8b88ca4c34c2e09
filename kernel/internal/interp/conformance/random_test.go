package conformance

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/kernel/internal/interp/enginetest"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the seed of the first random program")
	programs  = flag.Uint64("programs", 20, "how many random programs to compare with compiled Go")
)

// TestRandomPrograms runs each program whole, and again cell by cell. For a long run:
//
//	go test ./kernel/internal/interp/conformance -run Random -timeout 0 -programs 5000 -keep /tmp/differences
func TestRandomPrograms(t *testing.T) {
	const batch = 50
	for first, end := *firstSeed, *firstSeed+*programs; first < end; first += batch {
		var all []Program
		var sources []string
		for seed := first; seed < min(first+batch, end); seed++ {
			p := Generate(seed)
			all, sources = append(all, p), append(sources, p.Source())
		}
		for i, want := range compiled(t, sources) {
			name := fmt.Sprint("seed", first+uint64(i))
			t.Run(name, func(t *testing.T) {
				if strings.Count(want, "\n") < 10 {
					t.Fatalf("the program prints too little to test anything:\n%s", want)
				}
				enginetest.Each(t, func(t *testing.T, _ string) {
					for mode, cells := range [][]string{{sources[i]}, all[i].Cells()} {
						if got := interpreted(t, cells); got != want {
							save(t, name, sources[i], got, want)
							t.Fatalf("%s: %s", []string{"as a program", "as cells"}[mode], firstDifference(got, want))
						}
					}
				})
			})
		}
	}
}

func TestSeedFixesTheProgram(t *testing.T) {
	first := Generate(1).Source()
	if first != Generate(1).Source() || first == Generate(2).Source() {
		t.Error("programs do not correspond to seeds")
	}
}
