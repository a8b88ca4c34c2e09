package krylov

import (
	"math"

	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// An Operator sets dst to scale times its product with src.
type Operator func(dst []float64, scale float64, src []float64)

// Power runs the power method on v for as long as it converges quickly, and reports whether
// it got there. It watches the first size entries. It is content once the change is at the level
// of rounding, or once no entry changes by more than a relative enough.
// If it does not settle, the value is the mean growth of its last steps, as that of one may swing widely.
func Power(r *blocks.Run, op Operator, v []float64, size int, enough float64) (value float64, settled bool) {
	const window, rounding = 8, 3e-15
	x, y := v, r.Vector(len(v))
	defer r.Release(y)
	g := blocks.Even(size)
	sum, largest, largestChange, relativeChange := g.NewSum(), g.NewMax(), g.NewMax(), g.NewMax()
	total := r.Total(x[:size])
	var history, logGrowths []float64
	for value = 1; ; {
		op(y, 1/value, x)
		r.Each(g, func(b blocks.Block) {
			spare := blocks.Borrow()
			defer spare.Return()
			y, change := b.Of(y), spare[:b.Hi-b.Lo]
			vec.Combine(change, 1, y, -1, b.Of(x))
			sum.Set(b, vec.Sum(y))
			largest.Set(b, vec.Largest(y))
			largestChange.Set(b, vec.Largest(change))
			relativeChange.Set(b, vec.LargestShare(change, y, Negligible))
		})
		change := largestChange.Value() / largest.Value()
		if r.Tick(change) != nil || !(sum.Value() > 0 && vec.Finite(change)) {
			break
		}
		value = value * sum.Value() / total
		total = sum.Value()
		x, y = y, x
		history, logGrowths = append(history, change), append(logGrowths, math.Log(value))
		k := len(history) - 1
		slow := k >= window+2 && change > history[k-window]/16
		settled = change <= rounding || relativeChange.Value() <= enough || slow && change <= 10*rounding
		if settled || slow {
			break
		}
	}
	copy(v, x)
	if !settled && len(logGrowths) >= window {
		value = math.Exp(vec.Sum(logGrowths[len(logGrowths)-window:]) / window)
	}
	return value, settled
}
