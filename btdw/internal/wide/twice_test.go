package wide

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func (a Twice) exact() *big.Float {
	x := new(big.Float).SetPrec(300).SetFloat64(a.excess)
	x.Add(x, big.NewFloat(1)).Mul(x, big.NewFloat(a.lead.m))
	return x.SetMantExp(x, unitBits*a.lead.e)
}

func TestTwiceHasThirtyDigits(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		a := Exp(2000 * r.NormFloat64()).Twice().Grow(r.Float64() / 3)
		b := a.Mul(Exp(math.Pow(8*r.Float64(), 3)).Twice())
		share := r.NormFloat64() * 1e-18
		grown := new(big.Float).Mul(a.exact(), big.NewFloat(share))
		for name, pair := range map[string][2]*big.Float{
			"Add":  {a.Add(b).exact(), new(big.Float).Add(a.exact(), b.exact())},
			"Mul":  {a.Mul(b).exact(), new(big.Float).Mul(a.exact(), b.exact())},
			"Sqrt": {a.Sqrt().exact(), new(big.Float).Sqrt(a.exact())},
			"Grow": {a.Grow(share).exact(), grown.Add(grown, a.exact())},
		} {
			miss := new(big.Float).Sub(pair[0], pair[1])
			if relative, _ := miss.Quo(miss, pair[1]).Float64(); math.Abs(relative) > 1e-30 {
				t.Fatalf("%s of %v and %v is off by %g", name, a, b, relative)
			}
		}
		if got := a.Grow(share).Excess(a); math.Abs(got-share) > 1e-30 {
			t.Fatalf("the excess is %g, want %g", got, share)
		}
	}
}
