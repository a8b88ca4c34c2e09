// Package rewire shuffles the edges of a graph while it keeps every node's degree.
package rewire

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/tally"
)

const (
	triesPerEdge = 10 // so each edge has a part in about twice as many
	batch        = 32 // the tries whose memory is fetched together
	pollEvery    = 1 << 14
)

// Edges lists a graph with no loops and no repeats. If it is directed, From must ascend.
type Edges struct {
	From, To []int32
	Directed bool

	present *set
	warmth  uint64 // of no use but to keep the compiler from dropping the reads that warm the cache
}

// Shuffle changes the edges in place, by Maslov and Sneppen's swaps: a→b and c→d become a→d and c→b.
// A swap that would make a loop or a repeat is refused, but counts as a try. That makes every graph with
// these degrees equally likely in the long run. A directed edge keeps its source.
func (e *Edges) Shuffle(ctx context.Context, random *rand.Rand, report tally.Report) error {
	count := len(e.From)
	e.present = newSet(count)
	for k := range count {
		if k%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		e.present.add(e.key(e.From[k], e.To[k]))
	}
	var pairs [batch][2]int
	for tries := 0; tries < triesPerEdge*count; tries += batch {
		if tries%pollEvery == 0 {
			report(tries, triesPerEdge*count)
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		for k := range pairs {
			pairs[k] = [2]int{random.IntN(count), random.IntN(count)}
		}
		if !e.Directed { // two edges can be crossed in two ways
			for _, pair := range pairs {
				if j := pair[1]; random.Uint64()&1 == 0 {
					e.From[j], e.To[j] = e.To[j], e.From[j]
				}
			}
		}
		e.warm(&pairs)
		for _, pair := range pairs {
			e.try(pair[0], pair[1])
		}
	}
	return ctx.Err()
}

// warm reads what the tries are likely to need, so that the waits for memory overlap.
func (e *Edges) warm(pairs *[batch][2]int) {
	var ends [batch][4]int32
	for k, pair := range pairs {
		ends[k] = [4]int32{e.From[pair[0]], e.To[pair[0]], e.From[pair[1]], e.To[pair[1]]}
	}
	var homes [batch][4]int
	for k, end := range ends {
		a, b, c, d := end[0], end[1], end[2], end[3]
		homes[k] = [4]int{e.present.home(e.key(a, b)), e.present.home(e.key(c, d)), e.present.home(e.key(a, d)), e.present.home(e.key(c, b))}
	}
	slots, warmth := e.present.slots, uint64(0)
	for _, home := range homes {
		warmth += slots[home[0]] + slots[home[1]] + slots[home[2]] + slots[home[3]]
	}
	e.warmth = warmth
}

func (e *Edges) try(i, j int) {
	a, b, c, d := e.From[i], e.To[i], e.From[j], e.To[j]
	switch {
	case e.Directed && b == c:
		e.turnTriangle(i, j)
	case a != d && c != b && !e.has(a, d) && !e.has(c, b):
		e.point(i, d)
		e.point(j, b)
	}
}

// turnTriangle reverses a→b→c→a, given its first two edges, if it can. No run of swaps could do that.
func (e *Edges) turnTriangle(i, j int) {
	a, b, c := e.From[i], e.From[j], e.To[j]
	if a == c || !e.has(c, a) || e.has(b, a) || e.has(c, b) || e.has(a, c) {
		return
	}
	first, _ := slices.BinarySearch(e.From, c)
	third := first + slices.Index(e.To[first:], a)
	e.point(i, c)
	e.point(j, a)
	e.point(third, b)
}

// point gives edge k a new target.
func (e *Edges) point(k int, target int32) {
	e.present.remove(e.key(e.From[k], e.To[k]))
	e.To[k] = target
	e.present.add(e.key(e.From[k], target))
}

func (e *Edges) has(from, to int32) bool { return e.present.has(e.key(from, to)) }

// key is 0 only for a loop.
func (e *Edges) key(from, to int32) uint64 {
	if !e.Directed {
		from, to = min(from, to), max(from, to)
	}
	return uint64(from)<<32 | uint64(to)
}
