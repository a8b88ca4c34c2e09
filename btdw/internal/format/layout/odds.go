package layout

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/walkbook/walkbook/btdw/internal/format/seq"
)

// Readings are compared by their odds, in bits: a sign that is twice as common under one reading as under the other
// adds 1. Signs then add up, and a long file outweighs the habits that decide a short one. The chances in this package
// are round estimates of how people write files. TestDrawnLayouts measures the decisions that they lead to.
const (
	doubtful = 0.0 // from here, the less usual reading is as likely as the usual one, and the file is refused
	decisive = 4.0 // from here, it is taken
)

// bits returns the surprise of an event with the given chance.
func bits(chance float64) float64 { return -math.Log2(chance) }

// bitsIf returns n if the sign is there.
func bitsIf(sign bool, n float64) float64 {
	if sign {
		return n
	}
	return 0
}

// either returns the odds of a sign that could come about in any of several ways, from the odds of each.
func either(ways ...float64) float64 {
	best, sum := slices.Max(ways), 0.0
	for _, way := range ways {
		sum += math.Exp2(way - best)
	}
	return best + math.Log2(sum)
}

// logFactorial returns log₂ n!.
func logFactorial(n float64) float64 {
	x, _ := math.Lgamma(n + 1)
	return x / math.Ln2
}

// numberBits is the surprise of a whole number about which nothing is known, but that small ones are commoner.
func numberBits(n float64) float64 {
	digits := math.Log2(n + 2)
	return digits + 1.5*math.Log2(digits)
}

// setBits is the surprise of a set of values: for whole numbers, of their range and of which of it they take.
// A column of 1 to 5 is no surprise, so it says little that two columns have those values.
func setBits(size int, lowest, highest float64, whole bool) float64 {
	k := float64(size)
	if !whole {
		const words = 1 << 16 // that a label could as well have been
		return k*math.Log2(words) - logFactorial(k)
	}
	start := numberBits(max(lowest-1, 0)) + bitsIf(lowest > 1, 1)
	if size == 1 {
		return start + 2
	}
	inner := max(highest-lowest-1, k-2)
	taken := logFactorial(inner) - logFactorial(k-2) - logFactorial(inner-k+2)
	if inner > 1e9 { // the difference above is lost to rounding
		taken = (k-2)*math.Log2(inner) - logFactorial(k-2)
	}
	return start + numberBits(inner) + math.Log2(inner+1) + taken
}

// odds returns the odds that the columns are the ends of edges, against their being unrelated.
// Timed says that another column could be a time, so that a pair may well come again.
func (p pairing) odds(timed bool) float64 {
	a, b := p.source, p.target
	habits := p.sharingOdds() + p.loopOdds() + p.repeatOdds(timed) + min(p.tieBits(), 1+bitsIf(p.loops == 0, 3))
	oddities := a.labelBits() + b.labelBits() + bitsIf(a.style() != b.style(), 2)
	if b.sorted && !a.sorted { // edges are seldom sorted by their targets
		oddities += min(b.orderBits(), 4)
	}
	if a.sorted && a.isDistinct() && len(a.cells) > 2 { // and seldom one to a source, but for the leaves of a star, which leave no gaps
		hasGaps := a.highest-a.lowest > float64(len(a.cells))
		oddities += 1 + bitsIf(len(b.count) == 1 && hasGaps, 3)
	}
	return habits - oddities
}

// sharingOdds weighs one set of nodes, of which each is a source, a target or both, against a set for each column.
// A fifth of networks have two kinds of node, or are sorted so that their first rows seem to.
func (p pairing) sharingOdds() float64 {
	a, b := p.source, p.target
	both := 0
	for value := range a.count {
		if b.count[value] > 0 {
			both++
		}
	}
	all, whole := len(a.count)+len(b.count)-both, a.whole && b.whole
	if all == 0 || !whole && (a.values != nil || b.values != nil) { // measurements meet by chance, and words do not meet numbers
		return -bits(0.2) + bitsIf(p.isPlausible() && a.numeric == b.numeric, 3)
	}
	apart := setBits(len(a.count), a.lowest, a.highest, whole) + setBits(len(b.count), b.lowest, b.highest, whole)
	together := setBits(all, min(a.lowest, b.lowest), max(a.highest, b.highest), whole)
	// Which nodes are of which sort, with any shares of the three sorts equally likely.
	sorts := logFactorial(float64(all+2)) - 1 - logFactorial(float64(both)) - logFactorial(float64(len(a.count)-both)) - logFactorial(float64(len(b.count)-both))
	odds := either(-bits(0.2), apart-together-sorts)
	if !whole {
		return min(odds, 16) // a few words settle it
	}
	return odds
}

// tieBits is the surprise that the targets of each source are sorted, as the sources are, or 0 if they are not.
func (p pairing) tieBits() (surprise float64) {
	if !p.source.sorted || !p.target.whole {
		return 0
	}
	run := 1.0
	for i := 1; i < len(p.source.cells); i++ {
		switch {
		case p.source.cells[i] != p.source.cells[i-1]:
			run = 1
		case p.target.values[i] < p.target.values[i-1]:
			return 0
		case p.target.values[i] > p.target.values[i-1]:
			run++
			surprise += math.Log2(run)
		}
	}
	return surprise
}

// mostOdds is as much as one habit of a file may count. Columns can depend on each other for other reasons.
const mostOdds = 24

// loopOdds weighs the habits of edges that unrelated columns show only by chance: no loops or few, and the lower end always on one side.
func (p pairing) loopOdds() float64 {
	if p.loops == len(p.source.cells) && p.loops > 2 { // one column is a copy of the other
		return -2 * mostOdds
	}
	loops := float64(p.loops)
	ways := []float64{-bits(0.03), -bits(0.05) + 0.9*p.chanceLoops*math.Log2E - loops*bits(0.1)}
	if p.loops == 0 {
		ways = append(ways, -bits(0.55)+p.chanceLoops*math.Log2E, -bits(0.3)+oneSidedBits(p.source, p.target), -bits(0.07)+oneSidedBits(p.target, p.source))
	}
	return min(either(ways...), mostOdds)
}

// oneSidedBits returns the surprise that each row's number in low is less than that in high, or -∞ if it is not so.
func oneSidedBits(low, high *column) (surprise float64) {
	if !low.whole || !high.whole {
		return math.Inf(-1)
	}
	highs := slices.Sorted(slices.Values(high.values))
	for i, x := range low.values {
		if x >= high.values[i] {
			return math.Inf(-1)
		}
		atMost, _ := slices.BinarySearch(highs, x+0.5)
		surprise += bits(float64(max(len(highs)-atMost, 1)) / float64(len(highs)))
	}
	if low.sorted && high.sorted { // then one row settles the next
		return min(surprise, 4)
	}
	return surprise
}

// repeatOdds weighs two habits: a list of edges has each pair once, and a list of contacts has the same pairs again and again.
func (p pairing) repeatOdds(timed bool) float64 {
	once := 0.9
	if timed {
		once = 0.4
	}
	rows, equal := float64(len(p.source.cells)), float64(p.equalPairs)
	byChance := p.source.equalPairs() * p.target.equalPairs() / max(rows*(rows-1)/2, 1)
	switch {
	case p.repeats == 0:
		return min(either(-bits(1-once), -bits(once)+byChance*math.Log2E), mostOdds)
	case timed && equal > byChance:
		excess := equal*math.Log2(equal/byChance) - (equal-byChance)*math.Log2E // the ratio of two Poisson chances
		if equal == p.source.equalPairs() {                                     // the second column may only describe the first
			excess = min(excess, 2)
		}
		return -bits(1-once) + min(excess, 6)
	}
	return -bits(1 - once)
}

// equalPairs counts the pairs of rows that have the same value.
func (c *column) equalPairs() (n float64) {
	for _, times := range c.count {
		n += float64(times * (times - 1) / 2)
	}
	return n
}

// orderBits is the surprise that the column is sorted, if its cells came in any order.
func (c *column) orderBits() float64 {
	surprise := logFactorial(float64(c.filled))
	for _, times := range c.count {
		surprise -= logFactorial(float64(times))
	}
	return surprise
}

// style says how a column's values are written: as numbers, with digits among letters, with capitals.
func (c *column) style() [3]bool {
	having := func(f func(rune) bool) bool {
		return !c.numeric && 2*seq.Count(c.cells, func(cell string) bool { return strings.ContainsFunc(cell, f) }) > c.filled
	}
	return [3]bool{c.numeric, having(unicode.IsDigit), having(unicode.IsUpper)}
}

// labelBits is the surprise that a column with such values holds labels: they are seldom fractions, negative, years, all one value, or in even steps.
func (c *column) labelBits() float64 {
	switch {
	case c.hasFractions(), c.lowest < 0:
		return 10
	case len(c.count) == 1:
		return bitsIf(c.numeric, 1)
	case !c.whole:
		return 0
	}
	return c.stepBits() + bitsIf(seq.All(c.cells, isYearOrUnixTime), 3)
}

// stepBits is the surprise that whole numbers all differ by multiples of one step, as 20, 40 and 100 do. Now and then, labels do.
func (c *column) stepBits() float64 {
	var step int64
	start := int64(c.values[0])
	for _, x := range c.values {
		v := int64(x)
		for rest := max(v-start, start-v); rest != 0; {
			step, rest = rest, step%rest
		}
	}
	if step < 2 {
		return 0
	}
	// Two values always differ by some step, so they count only if it divides them too.
	multiples := float64(len(c.count)-2) + bitsIf(start%step == 0, 1)
	return min(multiples*math.Log2(float64(step)), 7)
}
