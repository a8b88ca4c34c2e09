package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
)

// attributes holds named values of rows, sparsely, since a file may name any number of them.
type attributes struct {
	order   []*attribute
	byName  map[string]*attribute
	entries int
}

type attribute struct {
	name     string
	fallback string // for the rows that have no value
	rows     []int32
	values   []string
}

func (a *attributes) named(name string) *attribute {
	at := a.byName[name]
	if at == nil {
		if a.byName == nil {
			a.byName = map[string]*attribute{}
		}
		at = &attribute{name: name}
		a.byName[name], a.order = at, append(a.order, at)
	}
	return at
}

func (a *attributes) set(row int32, fields ...field) {
	for _, f := range fields {
		at := a.named(f.key)
		at.rows, at.values = append(at.rows, row), append(at.values, f.value)
	}
	a.entries += len(fields)
}

// cells returns a value for each of n rows. Row i goes to place[i], if place is not nil.
func (at *attribute) cells(n int, place []int32) []string {
	cells := make([]string, n)
	if at.fallback != "" {
		for i := range cells {
			cells[i] = at.fallback
		}
	}
	for k, row := range at.rows {
		if place != nil {
			row = place[row]
		}
		cells[row] = at.values[k]
	}
	return cells
}

// columns returns the attributes as columns, without the rarest if they would be nearly all gaps.
func (r *reader) columns(a *attributes, n int, place []int32) (columns []Column) {
	spare, dropped := maxImplied+4*a.entries, 0
	for _, at := range a.order {
		if len(at.rows) == 0 && at.fallback == "" {
			continue
		}
		if gaps := n - len(at.rows); gaps > n/2 {
			spare -= gaps
			if spare < 0 {
				dropped++
				continue
			}
		}
		c := Column{Name: at.name, Text: at.cells(n, place)}
		if numerals := (numerals{mark: '.'}); !slices.ContainsFunc(c.Text, func(s string) bool { return strings.ContainsAny(s, ",") }) {
			c.Numbers, _, _ = numerals.numericColumn(c.Text)
		}
		columns = append(columns, c)
	}
	if dropped > 0 {
		r.note("%s that few nodes have dropped, to bound memory", counted(dropped, "node attribute"))
	}
	return columns
}

// A nodeSet gathers the nodes of a format that declares them by id, in any order with the edges.
type nodeSet struct {
	ids      interner
	place    []int32 // of each id among the declarations, or -1
	usedAt   []int32 // the line that first names it
	declared int32
	attrs    attributes
}

// mention returns the number of the node with that id.
func (s *nodeSet) mention(line int, id string) int32 {
	s.ids.allow(0)
	i := s.ids.id([]byte(id))
	if int(i) == len(s.place) {
		s.place, s.usedAt = append(s.place, -1), append(s.usedAt, int32(line))
	}
	return i
}

// declare returns the number of a node that the file declares.
func (r *reader) declare(s *nodeSet, line int, id string) (int32, error) {
	i := s.mention(line, id)
	if s.place[i] >= 0 {
		return i, r.inconsistent(line, "two nodes have the id %s", quote(id))
	}
	s.place[i] = s.declared
	s.declared++
	return i, nil
}

// finishNodes puts the nodes in the order of their declarations, and labels them
// by the first of the keys that they have as an attribute, or else by their ids.
func (r *reader) finishNodes(s *nodeSet, labelKeys ...string) error {
	ids := s.ids.set().Strings()
	if s.declared == 0 { // then a slip in an edge makes a node
		r.noteOddLabels(&s.ids)
	}
	if i := slices.Index(s.place, -1); i >= 0 && s.declared > 0 {
		if err := r.inconsistent(int(s.usedAt[i]), "an edge names the node %s, which the file does not declare", quote(ids[i])); err != nil {
			return err
		}
	}
	ordered := make([]string, len(ids))
	for i, id := range ids {
		if s.place[i] < 0 {
			s.place[i] = s.declared
			s.declared++
		}
		ordered[s.place[i]] = id
	}
	for k := range r.net.From {
		r.net.From[k], r.net.To[k] = s.place[r.net.From[k]], s.place[r.net.To[k]]
	}
	r.net.Attributes = r.columns(&s.attrs, len(ids), s.place)
	return r.label(ordered, labelKeys)
}

// label names the nodes. An attribute that becomes the labels gives its place to the ids.
func (r *reader) label(ids []string, keys []string) error {
	columns := r.net.Attributes
	if r.Label != "" {
		keys = []string{r.Label}
	}
	// A key that every node has comes before one that only some have.
	complete := func(key string) bool {
		return slices.ContainsFunc(columns, func(c Column) bool { return strings.EqualFold(c.Name, key) && !slices.Contains(c.Text, "") })
	}
	if i := slices.IndexFunc(keys, complete); i > 0 && !slices.ContainsFunc(columns, func(c Column) bool { return c.Name == keys[0] && slices.Equal(c.Text, ids) }) {
		keys = append([]string{keys[i]}, keys...)
	}
	for _, key := range keys {
		j := slices.IndexFunc(columns, func(c Column) bool { return c.Name == key })
		if j < 0 {
			j = slices.IndexFunc(columns, func(c Column) bool { return strings.EqualFold(c.Name, key) })
		}
		if j < 0 {
			continue
		}
		names, kinds := columns[j].Text, map[string]bool{}
		for _, name := range names {
			kinds[name] = true
		}
		given := count(names, func(s string) bool { return s != "" })
		delete(kinds, "")
		if r.Label == "" && (given == 0 || 2*len(kinds) < given) {
			continue // it names classes of nodes, not nodes
		}
		if slices.EqualFunc(names, ids, func(name, id string) bool { return name == id || name == layoutTrimmed(id) }) {
			r.net.Attributes = slices.Delete(columns, j, j+1)
			break
		}
		r.note(`nodes are named by their %s; btdw.LabelColumn("id") names them by their ids`, quote(columns[j].Name))
		r.net.Names = r.distinctNames(names, ids)
		if !slices.ContainsFunc(columns, func(c Column) bool { return c.Name == "id" }) {
			columns[j] = Column{Name: "id", Text: ids}
		}
		return nil
	}
	if len(columns) == len(r.net.Attributes) && r.Label != "" && !strings.EqualFold(r.Label, "id") {
		have := []string{"id"}
		for _, c := range columns {
			have = append(have, c.Name)
		}
		return fmt.Errorf("btdw.LabelColumn names %s, but the nodes have %s", quote(r.Label), quoteAll(have))
	}
	r.net.Names = labels.FromStrings(ids)
	return nil
}

// distinctNames makes labels of names. A node with no name takes its id,
// and nodes that share a name stay apart, each with its id in brackets.
func (r *reader) distinctNames(names, ids []string) *labels.Set {
	names = slices.Clone(names)
	times := make(map[string]int, len(names))
	for i := range names {
		if names[i] == "" {
			names[i] = ids[i]
		}
		times[names[i]]++
	}
	shared, example := 0, ""
	for i, name := range names {
		if times[name] == 1 {
			continue
		}
		for times[names[i]] > 0 {
			names[i] += " (" + ids[i] + ")"
		}
		times[names[i]] = 1
		shared++
		if example == "" {
			example = names[i]
		}
	}
	if shared > 0 {
		r.note("%d nodes share a name with another; they stay separate, with the id added, as in %s", shared, quote(example))
	}
	return labels.FromStrings(names)
}

// missingEnd is the error for an edge without both of its ends.
func missingEnd(line int) error { return input.Errorf(line, "the edge lacks a source or a target") }
