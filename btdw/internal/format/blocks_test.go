package format

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Long lists of numbers, with odd lines among them, against a map from label to number.
func TestBlocksAgreeWithAMap(t *testing.T) {
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 0))
		delimiter, weighted, oddness := []string{" ", "\t", ",", "; "}[seed%4], seed%3 == 0, []int{1 << 30, 5000, 20}[seed/4]
		var text strings.Builder
		var names []string
		var from, to []int32
		var weights []float64
		number := map[string]int32{}
		label := func() (string, int32) {
			name := strconv.FormatUint(rng.Uint64N([]uint64{100, 30_000, 30_000, 1e7, 1e9, 1e19}[rng.IntN(6)]), 10)
			if rng.IntN(oddness) == 0 {
				name = []string{"0", "-", "x", "+"}[rng.IntN(4)] + name
			}
			if _, ok := number[name]; !ok {
				number[name], names = int32(len(names)), append(names, name)
			}
			return name, number[name]
		}
		for range 20_000 {
			a, i := label()
			b, j := label()
			from, to = append(from, i), append(to, j)
			if text.WriteString(a + delimiter + b); weighted {
				weights = append(weights, float64(rng.IntN(100))/4)
				fmt.Fprint(&text, delimiter, weights[len(weights)-1])
			}
			if text.WriteByte('\n'); rng.IntN(oddness) == 0 {
				text.WriteString([]string{"\n", "# remark\n"}[rng.IntN(2)])
			}
		}
		opts := Options{Weighted: weighted, Header: no}
		net, err := Read(context.Background(), file("", text.String()), opts)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if !slices.Equal(net.Names.Strings(), names) || !slices.Equal(net.From, from) || !slices.Equal(net.To, to) || !slices.Equal(net.Weights, weights) {
			t.Errorf("seed %d: the network differs", seed)
		}
		_, err = Read(context.Background(), file("", text.String()+"5\n"), opts)
		if want := fmt.Sprintf("line %d:", strings.Count(text.String(), "\n")+1); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("seed %d: got %v, want an error on %s", seed, err, want)
		}
	}
}
