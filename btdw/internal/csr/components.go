package csr

import "context"

// StrongComponents numbers the strong components so that no arc leads to a higher number:
// sinks come first. It returns each node's number and how many there are.
func (m *Matrix) StrongComponents() (comp []int32, count int) {
	comp, count, _ = m.StrongComponentsContext(context.Background()) // fails only if cancelled
	return comp, count
}

// StrongComponentsContext is StrongComponents that stops when ctx is done.
// It is Pearce's form of Tarjan's algorithm, with its own stack.
func (m *Matrix) StrongComponentsContext(ctx context.Context) (comp []int32, count int, err error) {
	type frame struct {
		node, visit int32
		next        int
	}
	n := m.N()
	// low is 0 before a visit, then the least visit number reached, then n − the component's number.
	low := make([]int32, n)
	var path []frame
	var open []int32
	visits, steps := int32(0), 0
	enter := func(i int32) {
		visits++
		low[i] = visits
		path = append(path, frame{i, visits, m.Ptr[i]})
	}
	for root := range int32(n) {
		if low[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			if steps++; steps%4096 == 0 && ctx.Err() != nil {
				return nil, 0, ctx.Err()
			}
			f := &path[len(path)-1]
			least, k, end := low[f.node], f.next, m.Ptr[f.node+1]
			for ; k < end && low[m.Col[k]] != 0; k++ {
				least = min(least, low[m.Col[k]])
			}
			low[f.node], f.next = least, k
			if k < end {
				enter(m.Col[k])
				continue
			}
			path = path[:len(path)-1]
			if least < f.visit {
				open = append(open, f.node)
				continue
			}
			for len(open) > 0 && low[open[len(open)-1]] >= f.visit {
				low[open[len(open)-1]] = int32(n - count)
				open = open[:len(open)-1]
			}
			low[f.node] = int32(n - count)
			visits = f.visit - 1
			count++
		}
	}
	for i := range low {
		low[i] = int32(n) - low[i]
	}
	return low, count, nil
}
