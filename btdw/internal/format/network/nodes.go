package network

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/format/seq"
	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/internal/advice"
)

// A NodeSet gathers the nodes of a format that declares them by id, in any order with the edges.
type NodeSet struct {
	IDs      LabelIndex
	place    []int32 // of each id among the declarations, or -1
	UsedAt   []int32 // the line that first names it
	Declared int32
	Attrs    Attributes
}

// Mention returns the number of the node with that id.
func (s *NodeSet) Mention(line int, id string) int32 {
	s.IDs.Allow(0)
	i := s.IDs.ID([]byte(id))
	if int(i) == len(s.place) {
		s.place, s.UsedAt = append(s.place, -1), append(s.UsedAt, int32(line))
	}
	return i
}

// Declare returns the number of a node that the file declares.
func (b *Builder) Declare(s *NodeSet, line int, id string) (int32, error) {
	i := s.Mention(line, id)
	if s.place[i] >= 0 {
		return i, b.Inconsistent(line, "two nodes have the id %s", phrase.Quote(id))
	}
	s.place[i] = s.Declared
	s.Declared++
	return i, nil
}

// FinishNodes puts the nodes in the order of their declarations, and labels them
// by the first of the keys that they have as an attribute, or else by their ids.
func (b *Builder) FinishNodes(s *NodeSet, labelKeys ...string) error {
	ids := s.IDs.Set().Strings()
	if s.Declared == 0 { // then a slip in an edge makes a node
		NoteOddLabels(b.File, &s.IDs)
	}
	if i := slices.Index(s.place, -1); i >= 0 && s.Declared > 0 {
		if err := b.Inconsistent(int(s.UsedAt[i]), "an edge names the node %s, which the file does not declare", phrase.Quote(ids[i])); err != nil {
			return err
		}
	}
	ordered := make([]string, len(ids))
	for i, id := range ids {
		if s.place[i] < 0 {
			s.place[i] = s.Declared
			s.Declared++
		}
		ordered[s.place[i]] = id
	}
	for k := range b.From {
		b.From[k], b.To[k] = s.place[b.From[k]], s.place[b.To[k]]
	}
	b.Attributes = s.Attrs.Columns(b.File, len(ids), s.place)
	return b.Label(ordered, labelKeys)
}

// Label names the nodes. An attribute that becomes the labels gives its place to the ids.
func (b *Builder) Label(ids []string, keys []string) error {
	columns := b.Attributes
	if b.Options.Label != "" {
		keys = []string{b.Options.Label}
	}
	// A key that every node has comes before one that only some have.
	complete := func(key string) bool {
		return slices.ContainsFunc(columns, func(c reading.Column) bool { return strings.EqualFold(c.Name, key) && !slices.Contains(c.Text, "") })
	}
	if i := slices.IndexFunc(keys, complete); i > 0 && !slices.ContainsFunc(columns, func(c reading.Column) bool { return c.Name == keys[0] && slices.Equal(c.Text, ids) }) {
		keys = append([]string{keys[i]}, keys...)
	}
	for _, key := range keys {
		j := slices.IndexFunc(columns, func(c reading.Column) bool { return c.Name == key })
		if j < 0 {
			j = slices.IndexFunc(columns, func(c reading.Column) bool { return strings.EqualFold(c.Name, key) })
		}
		if j < 0 {
			continue
		}
		names, kinds := columns[j].Text, map[string]bool{}
		for _, name := range names {
			kinds[name] = true
		}
		given := seq.Count(names, func(s string) bool { return s != "" })
		delete(kinds, "")
		if b.Options.Label == "" && (given == 0 || 2*len(kinds) < given) {
			continue // it names classes of nodes, not nodes
		}
		if slices.EqualFunc(names, ids, func(name, id string) bool { return name == id || name == LayoutTrimmed(id) }) {
			b.Attributes = slices.Delete(columns, j, j+1)
			break
		}
		b.Note("nodes are named by their %s; %v names them by their ids", phrase.Quote(columns[j].Name), advice.Use("LabelColumn", "id"))
		b.Names = DistinctNames(b.File, names, ids)
		if !slices.ContainsFunc(columns, func(c reading.Column) bool { return c.Name == "id" }) {
			columns[j] = reading.Column{Name: "id", Text: ids}
		}
		return nil
	}
	if len(columns) == len(b.Attributes) && b.Options.Label != "" && !strings.EqualFold(b.Options.Label, "id") {
		have := []string{"id"}
		for _, c := range columns {
			have = append(have, c.Name)
		}
		return advice.Errorf("%v names %s, but the nodes have %s", advice.Use("LabelColumn"), phrase.Quote(b.Options.Label), phrase.QuoteAll(have))
	}
	b.Names = labels.FromStrings(ids)
	return nil
}

// DistinctNames makes labels of names. A node with no name takes its id,
// and nodes that share a name stay apart, each with its id in brackets.
func DistinctNames(r *reading.File, names, ids []string) *labels.Set {
	names = slices.Clone(names)
	for i := range names {
		names[i] = cmp.Or(names[i], ids[i])
	}
	if !hasRepeats(names) {
		return labels.FromStrings(names)
	}
	times := map[string]int{}
	for _, name := range names {
		times[name]++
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
		r.Note("%d nodes share a name with another; they stay separate, with the id added, as in %s", shared, phrase.Quote(example))
	}
	return labels.FromStrings(names)
}

// hasRepeats reports whether two names may be equal. A few bytes can declare millions of nodes, and a map of them would take a gigabyte.
func hasRepeats(names []string) bool {
	seed, hashes := maphash.MakeSeed(), make([]uint64, len(names))
	for i, name := range names {
		hashes[i] = maphash.String(seed, name)
	}
	slices.Sort(hashes)
	return len(slices.Compact(hashes)) < len(names)
}

// LayoutTrimmed removes the line breaks and indentation that a pretty-printer puts round a value.
func LayoutTrimmed(s string) string {
	if t := strings.TrimSpace(s); t == "" || strings.HasPrefix(strings.TrimLeft(s, " \t"), "\n") {
		return t
	}
	return s
}
