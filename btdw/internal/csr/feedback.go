package csr

import (
	"context"
	"slices"
)

// FeedbackOrder lists the rows so that few entries refer to a later row, and counts those that do.
// If the matrix is acyclic there are none.
//
// It is Kahn's algorithm, which takes a row once all its columns are listed. When no row is ready,
// it takes the one with the least share of columns missing that has waited longest. So it
// cuts across a long cycle once, and then follows it all the way round.
func (m *Matrix) FeedbackOrder(ctx context.Context) (order []int32, feedback int, err error) {
	const levels, listed = 16, -1
	users, err := (&Matrix{Ptr: m.Ptr, Col: m.Col}).TransposeContext(ctx)
	if err != nil {
		return nil, 0, err
	}
	// A row joins a further queue whenever its level falls. Its older places are skipped.
	var queues [levels + 1][]int32
	missing, level := make([]int32, m.N()), make([]int8, m.N())
	enqueue := func(i int32) {
		all := max(1, len(m.Row(int(i))))
		if now := int8((levels*int(missing[i]) + all - 1) / all); now < level[i] {
			level[i] = now
			queues[now] = append(queues[now], i)
		}
	}
	for i := range missing {
		missing[i], level[i] = int32(len(m.Row(i))), levels+1
		enqueue(int32(i))
	}
	order = make([]int32, 0, m.N())
	for len(order) < m.N() {
		least := slices.IndexFunc(queues[:], func(queue []int32) bool { return len(queue) > 0 })
		i := queues[least][0]
		queues[least] = queues[least][1:]
		if level[i] == listed {
			continue
		}
		if len(order)%4096 == 0 && ctx.Err() != nil {
			return nil, 0, ctx.Err()
		}
		order = append(order, i)
		feedback += int(missing[i])
		level[i] = listed
		for _, user := range users.Row(int(i)) {
			if level[user] != listed {
				missing[user]--
				enqueue(user)
			}
		}
	}
	return order, feedback, nil
}
