// Package rewire shuffles the edges of a graph while it keeps every node's degree.
package rewire

import (
	"context"
	"math/rand/v2"

	"github.com/walkbook/walkbook/btdw/internal/tally"
)

// triesPerEdge gives each edge a part in about twice as many swaps.
const triesPerEdge = 10

// Edges lists a graph with no loops and no repeats.
type Edges struct {
	From, To []int32
	Directed bool

	place map[uint64]int // of each edge in the lists
}

// Shuffle changes the edges in place, by Maslov and Sneppen's swaps: a→b and c→d become a→d and c→b.
// A swap that would make a loop or a repeat is refused, but counts as a try. That makes every graph with
// these degrees equally likely in the long run. A directed edge keeps its source.
func (e *Edges) Shuffle(ctx context.Context, random *rand.Rand, report tally.Report) error {
	const pollEvery = 1 << 14
	count := len(e.From)
	e.place = make(map[uint64]int, count)
	for k := range count {
		if k%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		e.place[e.key(e.From[k], e.To[k])] = k
	}
	for try := range triesPerEdge * count {
		if try%pollEvery == 0 {
			report(try, triesPerEdge*count)
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		i, j := random.IntN(count), random.IntN(count)
		if !e.Directed && random.IntN(2) == 0 { // two edges can be crossed in two ways
			e.From[j], e.To[j] = e.To[j], e.From[j]
		}
		a, b, c, d := e.From[i], e.To[i], e.From[j], e.To[j]
		switch {
		case e.Directed && b == c:
			e.turnTriangle(i, j)
		case a != d && c != b && !e.has(a, d) && !e.has(c, b):
			e.point(i, d)
			e.point(j, b)
		}
	}
	return ctx.Err()
}

// turnTriangle reverses a→b→c→a, given its first two edges, if it can. No run of swaps could do that.
func (e *Edges) turnTriangle(i, j int) {
	a, b, c := e.From[i], e.From[j], e.To[j]
	if k, closed := e.place[e.key(c, a)]; closed && !e.has(b, a) && !e.has(c, b) && !e.has(a, c) {
		e.point(i, c)
		e.point(j, a)
		e.point(k, b)
	}
}

// point gives edge k a new target.
func (e *Edges) point(k int, target int32) {
	delete(e.place, e.key(e.From[k], e.To[k]))
	e.To[k] = target
	e.place[e.key(e.From[k], target)] = k
}

func (e *Edges) has(from, to int32) bool {
	_, found := e.place[e.key(from, to)]
	return found
}

func (e *Edges) key(from, to int32) uint64 {
	if !e.Directed && from > to {
		from, to = to, from
	}
	return uint64(from)<<32 | uint64(to)
}
