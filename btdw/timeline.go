package btdw

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/btdw/internal/temporal"
)

// A Timeline is a network that changes: a list of snapshots, in order of time.
// It is immutable, and safe to share between goroutines.
type Timeline struct {
	contacts *temporal.Contacts // among the nodes of union
	union    *Graph
	times    Column   // of each snapshot
	given    []*Graph // the snapshots, if the timeline was made of graphs
	notes    []string
}

// NewTimeline returns the timeline of some graphs, in order of time. Their nodes are matched by label,
// and come in the order in which they first appear. The snapshots' times are 0, 1, 2 and so on.
//
// If any graph is directed, so is the timeline, and an undirected edge is two arcs.
// If any is weighted, so is the timeline, and an unweighted edge weighs 1.
func NewTimeline(snapshots []*Graph) (*Timeline, error) {
	if len(snapshots) == 0 {
		return nil, &ParameterError{"the number of snapshots", 0, "at least one graph"}
	}
	if k := slices.Index(snapshots, nil); k >= 0 {
		return nil, &ParameterError{fmt.Sprintf("snapshots[%d]", k), nil, "a graph, which may have no edges"}
	}
	contacts := &temporal.Contacts{
		Directed: slices.ContainsFunc(snapshots, (*Graph).IsDirected),
		Weighted: slices.ContainsFunc(snapshots, (*Graph).IsWeighted),
	}
	var everyone labelUnion
	var arcs []temporal.Arc
	times := make([]float64, len(snapshots))
	for k, g := range snapshots {
		times[k], arcs = float64(k), arcs[:0]
		places := everyone.add(g.names)
		for i, from := range places {
			for arc := g.adj.Ptr[i]; arc < g.adj.Ptr[i+1]; arc++ {
				arcs = append(arcs, temporal.Arc{From: from, To: places[g.adj.Col[arc]], Weight: g.adj.Value(arc)})
			}
		}
		contacts.Add(arcs)
	}
	contacts.Nodes = len(everyone.names)
	union, err := graphOfArcs(context.Background(), contacts, contacts.All(), labels.FromStrings(everyone.names), func(i int32) int { return int(i) })
	if err != nil {
		return nil, err
	}
	t := &Timeline{contacts: contacts, union: union, times: Column{name: "time", numbers: times}, given: slices.Clone(snapshots)}
	if slices.ContainsFunc(snapshots, func(g *Graph) bool { return g.IsDirected() != contacts.Directed && g.NumEdges() > 0 }) {
		t.notes = append(t.notes, "some snapshots are undirected, so each of their edges is two arcs")
	}
	if slices.ContainsFunc(snapshots, func(g *Graph) bool { return g.IsWeighted() != contacts.Weighted && g.NumEdges() > 0 }) {
		t.notes = append(t.notes, "some snapshots have no weights, so each of their edges weighs 1")
	}
	return t, nil
}

// A labelUnion numbers the labels of several graphs.
type labelUnion struct {
	names  []string
	index  map[string]int32
	last   labelSet
	places []int32 // of the labels of last
}

// add returns the place of each label among all so far. The result lasts until the next call.
func (u *labelUnion) add(names labelSet) []int32 {
	if names == u.last { // as for graphs that were filtered from one
		return u.places
	}
	if u.index == nil {
		u.index = map[string]int32{}
	}
	u.last, u.places = names, u.places[:0]
	for i := range names.Len() {
		name := names.At(i)
		key := norm.NFC.String(name) // as labels match everywhere, however an accent is stored
		if key != name {
			if composed, _ := names.Index(key); composed != i { // this graph has both spellings, as two nodes
				key = name
			}
		}
		place, seen := u.index[key]
		if !seen {
			place = int32(len(u.names))
			u.index[key], u.names = place, append(u.names, name)
		}
		u.places = append(u.places, place)
	}
	return u.places
}

// graphOfArcs returns the graph of some of the contacts' arcs, in which node i of the timeline is place(i).
func graphOfArcs(ctx context.Context, c *temporal.Contacts, arcs []temporal.Arc, names labelSet, place func(i int32) int) (*Graph, error) {
	list := newEdgeList(names, c.Directed, c.Weighted)
	for _, arc := range arcs {
		if c.Directed || arc.From < arc.To {
			list.add(place(arc.From), place(arc.To), arc.Weight)
		}
	}
	return newGraph(ctx, list)
}

// Len returns the number of snapshots.
func (t *Timeline) Len() int { return t.contacts.Len() }

// Times returns the time at which each snapshot starts, as an ISO date or a number.
func (t *Timeline) Times() []string {
	times := make([]string, t.Len())
	for k := range times {
		times[k] = t.times.exact(k)
	}
	return times
}

// Union returns the graph of every node, and of every edge that is in any snapshot, with its weights added up.
// Its labels are those of the timeline's scores, in the same order.
func (t *Timeline) Union() *Graph { return t.union }

// Snapshots returns the graphs in order of time. One that was cut from a file or a table holds only
// the nodes that have a contact in it, with their attributes.
func (t *Timeline) Snapshots() []*Graph {
	snapshots := make([]*Graph, t.Len())
	for k := range snapshots {
		snapshots[k] = t.snapshot(k)
	}
	return snapshots
}

func (t *Timeline) snapshot(k int) *Graph {
	if t.given != nil {
		return t.given[k]
	}
	arcs := t.contacts.Of(k)
	nodes := make([]int, 0, 2*len(arcs))
	for _, arc := range arcs {
		nodes = append(nodes, int(arc.From), int(arc.To))
	}
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)
	names := make([]string, len(nodes))
	for i, node := range nodes {
		names[i] = t.union.Label(node)
	}
	// The union was built of the same edges, so nothing can be wrong with them.
	g, _ := graphOfArcs(context.Background(), t.contacts, arcs, labels.FromStrings(names), func(i int32) int {
		place, _ := slices.BinarySearch(nodes, int(i))
		return place
	})
	if t.union.attrs != nil {
		g.attrs = t.union.attrs.pick(nodes)
	}
	return g
}

// A SnapshotError is the failure of a measure on one snapshot of a timeline.
// Use errors.As to reach its cause, such as a [*RadiusError].
type SnapshotError struct {
	Index int    // from 0
	Time  string // as in [Timeline.Times]
	Err   error
}

func (e *SnapshotError) Error() string {
	where := fmt.Sprintf("snapshot %d", e.Index)
	if e.Time != fmt.Sprint(e.Index) {
		where += ", at time " + e.Time
	}
	return fmt.Sprintf("btdw: in %s: %s", where, strings.TrimPrefix(e.Err.Error(), "btdw: "))
}

func (e *SnapshotError) Unwrap() error { return e.Err }

func (t *Timeline) failedAt(k int, err error) error {
	return &SnapshotError{Index: k, Time: t.times.exact(k), Err: err}
}

// Each applies a measure to one snapshot after another, and returns all the scores as one table, with the
// column time before those of [Scores.Table]. If the measure fails, the error is a [*SnapshotError].
//
//	t.Each(ctx, func(g *btdw.Graph) (*btdw.Scores, error) { return g.Walks(0.5).PageRank(ctx, 0.85) })
func (t *Timeline) Each(ctx context.Context, measure func(g *Graph) (*Scores, error)) (*Table, error) {
	if measure == nil {
		return nil, &ParameterError{"the measure", nil, "a function from a graph to its scores"}
	}
	tables := make([]Tabular, t.Len())
	var notes []string
	noted := map[string][]int{} // the snapshots that have each note
	for k := range tables {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		report(ctx, Progress{Task: "snapshots", Done: k, Total: t.Len()})
		scores, err := measure(t.snapshot(k))
		if err == nil && scores == nil {
			err = errors.New("the measure returned no scores")
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			return nil, t.failedAt(k, err)
		}
		table := scores.Table()
		table.columns = slices.Insert(table.columns, 0, t.times.pick(slices.Repeat([]int{k}, table.NumRows())))
		for _, note := range table.notes {
			if noted[note] == nil {
				notes = append(notes, note)
			}
			noted[note] = append(noted[note], k)
		}
		tables[k], table.notes = table, nil
	}
	all := Stack(tables...)
	for _, note := range notes {
		all.notes = append(all.notes, t.when(noted[note])+note)
	}
	return all, all.Err()
}

// when returns the words that put a note on some snapshots, or "" if it is on all.
func (t *Timeline) when(snapshots []int) string {
	switch first := t.times.exact(snapshots[0]); len(snapshots) {
	case t.Len():
		return ""
	case 1:
		return fmt.Sprintf("at time %s, ", first)
	default:
		return fmt.Sprintf("at time %s and in %s, ", first, counted(len(snapshots)-1, "later snapshot"))
	}
}

// String returns the counts on one line, and on a line each what was assumed or dropped in making the timeline.
func (t *Timeline) String() string {
	kind, contacts := "directed", len(t.contacts.All())
	if !t.contacts.Directed {
		kind, contacts = "undirected", contacts/2
	}
	if t.contacts.Weighted {
		kind += ", weighted"
	}
	counts := fmt.Sprintf("%s timeline: %s, %s in %s, from %s to %s", kind, counted(t.contacts.Nodes, "node"),
		counted(contacts, "contact"), counted(t.Len(), "snapshot"), t.times.exact(0), t.times.exact(t.Len()-1))
	return strings.Join(append([]string{counts}, t.notes...), "\n  ")
}
