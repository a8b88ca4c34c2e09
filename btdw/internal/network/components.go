package network

import (
	"github.com/walkbook/walkbook/btdw/internal/blocks"
	"github.com/walkbook/walkbook/btdw/internal/csr"
	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/btdw/internal/vec"
)

// Components lists the strong components, sinks first.
type Components struct {
	Net   *Network
	Of    []int32 // each node's component
	local []int32 // each node's position in its component
	nodes []int32 // grouped by component, ascending in each
	start []int32
}

// Components finds the strong components.
func (n *Network) Components(r *blocks.Run) (*Components, error) {
	of, count, err := n.a.StrongComponentsContext(r.Context())
	if err != nil {
		return nil, err
	}
	return n.Divide(r, of, count)
}

// Divide returns the components that of gives for each node. They may be unions of strong ones.
func (n *Network) Divide(r *blocks.Run, of []int32, count int) (*Components, error) {
	c := &Components{n, of, mem.Make[int32](len(of)), mem.Make[int32](len(of)), make([]int32, count+1)}
	for i, k := range of {
		c.local[i] = c.start[k+1]
		c.start[k+1]++
	}
	for k := range count {
		c.start[k+1] += c.start[k]
	}
	r.Each(blocks.Even(len(of)), func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			c.nodes[c.start[of[i]]+c.local[i]] = int32(i)
		}
	})
	return c, r.Err()
}

// Count returns the number of components.
func (c *Components) Count() int { return len(c.start) - 1 }

// Members returns the nodes of component k, ascending.
func (c *Components) Members(k int) []int32 { return c.nodes[c.start[k]:c.start[k+1]] }

// Extract returns the network within component k.
func (c *Components) Extract(r *blocks.Run, k int) (*Network, error) {
	if c.Count() == 1 {
		return c.Net, nil
	}
	whole, nodes := c.Net.a, c.Members(k)
	g := blocks.ByRows(len(nodes), func(i int) int { return c.Net.Degree(int(nodes[i])) })
	a := &csr.Matrix{Ptr: mem.Make[int](len(nodes) + 1)}
	r.Each(g, func(b blocks.Block) {
		for i := b.Lo; i < b.Hi; i++ {
			inside := 0
			for _, j := range whole.Row(int(nodes[i])) {
				inside += vec.Bit(c.Of[j] == int32(k))
			}
			a.Ptr[i+1] = inside
		}
	})
	for i := range nodes {
		a.Ptr[i+1] += a.Ptr[i]
	}
	a.Col = mem.Make[int32](a.Ptr[len(nodes)])
	if c.Net.Weighted() {
		a.Val = mem.Make[float64](len(a.Col))
	}
	var mutual []bool
	if !c.Net.Symmetric {
		mutual = mem.Make[bool](len(a.Col))
	}
	r.Each(g, func(b blocks.Block) {
		at := a.Ptr[b.Lo]
		for _, i := range nodes[b.Lo:b.Hi] {
			for arc := whole.Ptr[i]; arc < whole.Ptr[i+1]; arc++ {
				if j := whole.Col[arc]; c.Of[j] == int32(k) {
					a.Col[at] = c.local[j]
					if a.Val != nil {
						a.Val[at] = whole.Val[arc]
					}
					if mutual != nil {
						mutual[at] = c.Net.mutual[arc]
					}
					at++
				}
			}
		}
	})
	if r.Err() != nil {
		return nil, r.Err()
	}
	return newNetwork(a, mutual), nil
}
