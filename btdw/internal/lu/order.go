package lu

import (
	"context"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/csr"
)

// An eliminator orders the pivots by minimum degree, on the quotient graph of T + Tᵀ.
// A node's key is a lower bound on its degree, made exact only when the node comes
// first in the queue, so that a hub costs nothing while its neighbours go.
type eliminator struct {
	out, in *csr.Matrix
	order   []int32
	rank    []int32     // position in order, or −1
	cliques *csr.Matrix // row k: the live neighbours of the k-th pivot when it went
	merged  []bool      // the clique is part of a later one

	// The cliques of each node, as a linked list through the positions in cliques.Col.
	first        []int32
	next, clique []int32

	queue buckets
	seen  []int
	visit int
	work  int
}

func newEliminator(out, in *csr.Matrix) *eliminator {
	n := out.N()
	e := &eliminator{
		out: out, in: in, order: make([]int32, 0, n), rank: slices.Repeat([]int32{-1}, n),
		cliques: &csr.Matrix{Ptr: make([]int, 1, n+1)}, merged: make([]bool, n),
		first: slices.Repeat([]int32{-1}, n), seen: make([]int, n), queue: newBuckets(n),
	}
	for i := n - 1; i >= 0; i-- {
		e.queue.insert(int32(i), int32(max(len(out.Row(i)), len(in.Row(i)))))
	}
	return e
}

// run eliminates every node, unless that needs more than budget operations.
func (e *eliminator) run(ctx context.Context, budget int) error {
	var around []int32
	mostFill := min(8*len(e.out.Col)+1<<24, 1<<30)
	for checked := 0; len(e.order) < len(e.rank); {
		if e.work > checked {
			checked = e.work + 1<<14
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
		p, key := e.queue.pop()
		around = e.neighbours(p, around[:0])
		d := len(around)
		if d > int(key) {
			e.queue.insert(p, int32(d))
			continue
		}
		e.work += d * d
		if left := float64(d); float64(e.work)+left*left*left/3 > float64(budget) || len(e.next) > mostFill {
			return ErrTooDense
		}
		e.eliminate(p, around)
	}
	return nil
}

// neighbours appends the live nodes that share an arc or a clique with p.
func (e *eliminator) neighbours(p int32, around []int32) []int32 {
	e.visit++
	e.seen[p] = e.visit
	add := func(nodes []int32) {
		e.work += len(nodes) + 1
		for _, j := range nodes {
			if e.seen[j] != e.visit && e.rank[j] < 0 {
				e.seen[j] = e.visit
				around = append(around, j)
			}
		}
	}
	add(e.out.Row(int(p)))
	add(e.in.Row(int(p)))
	for link := &e.first[p]; *link >= 0; {
		if k := e.clique[*link]; e.merged[k] {
			*link = e.next[*link]
		} else {
			add(e.cliques.Row(int(k)))
			link = &e.next[*link]
		}
	}
	return around
}

func (e *eliminator) eliminate(p int32, around []int32) {
	for at := e.first[p]; at >= 0; at = e.next[at] {
		e.merged[e.clique[at]] = true
	}
	k := int32(len(e.order))
	e.rank[p], e.order = k, append(e.order, p)
	for _, j := range around {
		e.next, e.clique = append(e.next, e.first[j]), append(e.clique, k)
		e.first[j] = int32(len(e.next) - 1)
		e.queue.insert(j, max(e.queue.remove(j), int32(len(around)))-1)
	}
	e.cliques.Col = append(e.cliques.Col, around...)
	e.cliques.Ptr = append(e.cliques.Ptr, len(e.cliques.Col))
}

// buckets is a priority queue of nodes with small keys: a doubly linked list for each key.
type buckets struct {
	head, next, prev, key []int32
	least                 int32
}

func newBuckets(n int) buckets {
	return buckets{head: slices.Repeat([]int32{-1}, n+1), next: make([]int32, n), prev: make([]int32, n), key: make([]int32, n)}
}

func (b *buckets) insert(i, key int32) {
	b.key[i], b.prev[i], b.next[i] = key, -1, b.head[key]
	if b.next[i] >= 0 {
		b.prev[b.next[i]] = i
	}
	b.head[key], b.least = i, min(b.least, key)
}

func (b *buckets) remove(i int32) (key int32) {
	if b.prev[i] >= 0 {
		b.next[b.prev[i]] = b.next[i]
	} else {
		b.head[b.key[i]] = b.next[i]
	}
	if b.next[i] >= 0 {
		b.prev[b.next[i]] = b.prev[i]
	}
	return b.key[i]
}

func (b *buckets) pop() (i, key int32) {
	for b.head[b.least] < 0 {
		b.least++
	}
	i = b.head[b.least]
	return i, b.remove(i)
}
