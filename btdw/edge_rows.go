package btdw

// edgeRows are the rows of the file or table that a graph came from. They name their nodes by label,
// so a graph that keeps some of another's edges can share its rows.
type edgeRows struct {
	turned bool // each row's target is the source of its edge
}

// reversed returns the rows of the graph with every edge turned round. Nil stays nil.
func (r *edgeRows) reversed() *edgeRows {
	if r == nil {
		return nil
	}
	turned := *r
	turned.turned = !r.turned
	return &turned
}
