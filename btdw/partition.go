package btdw

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Partition puts each node in one community. Communities are numbered from 1, largest first.
// It never changes, and is safe to share between goroutines. It is [NodeData] and [Tabular].
type Partition struct {
	labels     labelSet
	groups     [][]int32
	membership []int
	modularity float64
	info       Info
}

// newPartition gathers the nodes that have the same number, which is less than the number of nodes.
func newPartition(labels labelSet, community []int32, modularity float64, info Info) *Partition {
	p := &Partition{labels: labels, groups: groupNodes(community), membership: make([]int, len(community)), modularity: modularity, info: info}
	for c, nodes := range p.groups {
		for _, i := range nodes {
			p.membership[i] = c + 1
		}
	}
	return p
}

// Modularity returns the partition's modularity, at the resolution at which it was found. See [Graph.Modularity].
func (p *Partition) Modularity() float64 { return p.modularity }

// Count returns the number of communities.
func (p *Partition) Count() int { return len(p.groups) }

// Len returns the number of nodes.
func (p *Partition) Len() int { return len(p.membership) }

// Labels returns the nodes' labels, in the graph's order.
func (p *Partition) Labels() []string { return p.labels.Strings() }

// Membership returns the number of each node's community, in the order of Labels.
func (p *Partition) Membership() []int { return slices.Clone(p.membership) }

// Of returns the number of the community of the node with a label.
func (p *Partition) Of(label string) (int, error) {
	i, err := lookUp(p.labels, label)
	if err != nil {
		return 0, err
	}
	return p.membership[i], nil
}

// Groups returns the labels in each community, as [Graph.Components] does. Community 1 is at position 0.
func (p *Partition) Groups() [][]string { return labelGroups(p.labels, p.groups) }

// Info tells how the partition was found.
func (p *Partition) Info() Info {
	info := p.info
	info.Notes = slices.Clone(info.Notes)
	return info
}

// Table returns every node in the graph's order, with the columns node and community.
// The community is text, so that nothing takes its mean or colours it as a quantity.
func (p *Partition) Table() *Table {
	communities := make([]string, p.Len())
	for i, c := range p.membership {
		communities[i] = strconv.Itoa(c)
	}
	return &Table{columns: []Column{{name: "node", text: p.Labels()}, {name: "community", text: communities}}, notes: p.Info().Notes}
}

// Summary returns a row for each community, with the columns community, size and members, which names the first few.
func (p *Partition) Summary() *Table {
	const named = 4
	numbers, sizes, members := make([]string, p.Count()), make([]float64, p.Count()), make([]string, p.Count())
	for c, nodes := range p.groups {
		numbers[c], sizes[c] = strconv.Itoa(c+1), float64(len(nodes))
		members[c] = strings.Join(labelsOf(p.labels, nodes[:min(named, len(nodes))]), ", ")
		if len(nodes) > named {
			members[c] += ", …"
		}
	}
	columns := []Column{{name: "community", text: numbers}, {name: "size", numbers: sizes}, {name: "members", text: members}}
	return &Table{columns: columns, notes: p.Info().Notes}
}

// String returns a heading with the modularity, and the ten largest communities.
func (p *Partition) String() string {
	noun := "communities"
	if p.Count() == 1 {
		noun = "community"
	}
	return fmt.Sprintf("%d %s, with modularity %.4f (%s)\n%v", p.Count(), noun, p.modularity, p.info.Parameters, p.Summary().Head(10))
}

func (p *Partition) asTable() *Table {
	if p == nil {
		return failedTable(&ParameterError{Name: "the partition", Value: nil, Want: "the result of Communities"})
	}
	return p.Table()
}

func (p *Partition) nodeColumns(g *Graph) ([]Column, error) {
	t := p.asTable()
	if err := t.Err(); err != nil {
		return nil, err
	}
	// Communities are matched by label alone: their numbers could pass for the labels of a subgraph.
	rows, matched := slices.Repeat([]int{-1}, g.NumNodes()), false
	for i := range rows {
		if node, ok := p.labels.Index(g.Label(i)); ok {
			rows[i], matched = node, true
		}
	}
	if !matched && len(rows) > 0 {
		return nil, &ParameterError{Name: "the partition's labels", Value: quoteSome(p.Labels(), 2), Want: "labels of this graph"}
	}
	return []Column{t.columns[1].pick(rows)}, nil
}
