package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw"
)

// ColorBy colours a network's nodes, and leaves their sizes as they are. Numbers get a colour bar,
// and categories a legend. The values are one of these:
//
//   - *btdw.Scores or a *btdw.Partition, matched by label;
//   - the name of a column of the graph's attributes, or a table of labels and one column of values.
//     A column holds categories if it is text, or has at most 12 different numbers and all are whole;
//   - numbers as a []float64, or categories as a []string or []int, in the order of the graph's labels;
//   - nil, for one colour.
func (c *Chart) ColorBy(values any) *Chart {
	n, ok := latest[*network](c, "ColorBy", "a network")
	if !ok {
		return c
	}
	v, err := nodeVariable(n.graph, values)
	if err != nil {
		return c.fail("ColorBy: %w", err)
	}
	if _, areCodes := values.([]int); areCodes || v.fromColumn && wholeAndFew(v.numbers, len(classColors)) {
		v = categorical(v.name, numerals(v.numbers))
	}
	if c.color.label == n.color.name { // otherwise it is the user's own
		c.color.label = v.name
	}
	n.color, c.notes = v, append(c.notes, v.notes...)
	return c
}

// SizeBy sets the areas of a network's nodes, and leaves their colours as they are.
// It takes what [Chart.ColorBy] does, but for categories: a []int is numbers here.
func (c *Chart) SizeBy(values any) *Chart {
	n, ok := latest[*network](c, "SizeBy", "a network")
	if !ok {
		return c
	}
	v, err := nodeVariable(n.graph, values)
	if err != nil {
		return c.fail("SizeBy: %w", err)
	}
	if v.classes != nil {
		return c.fail("SizeBy: a size needs numbers, and these are categories such as %q: give them to ColorBy", v.text(0))
	}
	n.size, c.notes = v, append(c.notes, v.notes...)
	return c
}

// A variable holds a number or a category for each node. The zero value holds nothing.
type variable struct {
	name    string
	numbers []float64
	classes []int // positions in names, or −1 for a node that has no category
	names   []string
	notes   []string

	fromColumn bool // files often hold categories as numbers
}

// text writes node i's value.
func (v variable) text(i int) string {
	switch {
	case i < len(v.numbers):
		return figures(v.numbers[i])
	case i < len(v.classes) && v.classes[i] >= 0:
		return v.names[v.classes[i]]
	}
	return ""
}

// is reports whether two variables hold the same numbers.
func (v variable) is(other variable) bool {
	return v.numbers != nil && slices.Compare(v.numbers, other.numbers) == 0
}

func nodeVariable(g *btdw.Graph, values any) (variable, error) {
	var v variable
	switch values := values.(type) {
	case nil:
		return v, nil
	case *btdw.Scores:
		if values == nil {
			return v, nil
		}
		numbers, err := forNodes(g, "scores", values.Labels(), values.Values())
		return variable{name: measure(values), numbers: numbers, notes: values.Info().Notes}, err
	case *btdw.Partition:
		if values == nil {
			return v, nil
		}
		numbers, err := forNodes(g, "communities", values.Labels(), toFloats(values.Membership()))
		v = categorical("community", numerals(numbers))
		v.notes = values.Info().Notes
		return v, err
	case btdw.Tabular:
		return nodeColumn(g, btdw.Stack(values))
	case string:
		return attribute(g, values)
	case []float64:
		v = variable{numbers: append([]float64{}, values...)}
	case []int:
		v = variable{numbers: toFloats(values)}
	case []string:
		v = categorical("", values)
	default:
		return v, fmt.Errorf("the type %T is not valid: want scores, a partition, a table, the name of an attribute, or a []float64, []int or []string", values)
	}
	if got := max(len(v.numbers), len(v.classes)); got != g.NumNodes() {
		return v, fmt.Errorf("the graph has %s but is given %s", count(g.NumNodes(), "node"), count(got, "value"))
	}
	return v, nil
}

// forNodes puts labelled values in the order of a graph's nodes.
func forNodes(g *btdw.Graph, what string, labels []string, values []float64) ([]float64, error) {
	ordered, found := byLabel(g.Labels(), labels, values)
	if found == 0 && g.NumNodes() > 0 {
		return nil, fmt.Errorf("the %s name none of the graph's nodes, such as %q", what, g.Label(0))
	}
	return ordered, nil
}

func attribute(g *btdw.Graph, name string) (variable, error) {
	t := g.Attributes()
	if t == nil {
		return variable{}, fmt.Errorf("the graph has no attributes, so none called %q: give scores, or a value for each node", name)
	}
	if numbers, err := t.Numbers(name); err == nil {
		return variable{name: name, numbers: numbers, fromColumn: true}, nil
	}
	cells, err := t.Text(name)
	return categorical(name, cells), err
}

// nodeColumn matches the second column of a table to the nodes, by the labels in its first.
func nodeColumn(g *btdw.Graph, t *btdw.Table) (variable, error) {
	if err := t.Err(); err != nil {
		return variable{}, err
	}
	names := t.Columns()
	if len(names) != 2 {
		return variable{}, fmt.Errorf("the table has %s: Select two, the nodes' labels and then their values", count(len(names), "column"))
	}
	labels, _ := t.Text(names[0]) // any column reads as text
	cells, _ := t.Text(names[1])
	if different := slices.Compact(slices.Sorted(slices.Values(labels))); len(different) < len(labels) {
		return variable{}, fmt.Errorf("the column %q repeats a label: want one row for each node", names[0])
	}
	if numbers, err := t.Numbers(names[1]); err == nil {
		numbers, err = forNodes(g, "table's rows", labels, numbers)
		return variable{name: names[1], numbers: numbers, fromColumn: true}, err
	}
	rows, err := forNodes(g, "table's rows", labels, indices(len(labels)))
	ordered := make([]string, len(rows))
	for i, row := range rows {
		if !math.IsNaN(row) {
			ordered[i] = cells[int(row)]
		}
	}
	return categorical(names[1], ordered), err
}

func toFloats(whole []int) []float64 {
	numbers := make([]float64, len(whole))
	for i, k := range whole {
		numbers[i] = float64(k)
	}
	return numbers
}

// numerals writes whole numbers, and leaves a blank for NaN.
func numerals(numbers []float64) []string {
	cells := make([]string, len(numbers))
	for i, x := range numbers {
		if !math.IsNaN(x) {
			cells[i] = strconv.FormatFloat(x, 'f', -1, 64)
		}
	}
	return cells
}

// wholeAndFew reports whether the numbers that are not NaN are whole, with at most limit different ones.
func wholeAndFew(numbers []float64, limit int) bool {
	seen := map[float64]bool{}
	for _, x := range numbers {
		if math.IsNaN(x) {
			continue
		}
		seen[x] = true
		if x != math.Trunc(x) || len(seen) > limit {
			return false
		}
	}
	return true
}

// categorical numbers the different cells in sorted order. A blank cell has no category.
func categorical(name string, cells []string) variable {
	v := variable{name: name, classes: make([]int, len(cells))}
	v.names = slices.Compact(slices.Sorted(slices.Values(cells)))
	v.names = slices.DeleteFunc(v.names, func(s string) bool { return strings.TrimSpace(s) == "" })
	slices.SortStableFunc(v.names, func(a, b string) int { return cmp.Compare(valueOf(a), valueOf(b)) })
	position := make(map[string]int, len(v.names))
	for k, name := range v.names {
		position[name] = k + 1
	}
	for i, cell := range cells {
		v.classes[i] = position[cell] - 1
	}
	return v
}

// valueOf sorts "2" before "10", and both before any word.
func valueOf(s string) float64 {
	if x, err := strconv.ParseFloat(s, 64); err == nil && finite(x) {
		return x
	}
	return math.Inf(1)
}

// styles gives each category a style, in the order of their names. If there are too few styles,
// the categories with the fewest members get −1.
func (v variable) styles() []int {
	members := make([]float64, len(v.names))
	for _, class := range v.classes {
		if class >= 0 {
			members[class]++
		}
	}
	largest := descending(members)
	largest = largest[:min(len(largest), classStyles)]
	slices.Sort(largest)
	styles := slices.Repeat([]int{-1}, len(v.names))
	for style, class := range largest {
		styles[class] = style
	}
	return styles
}

// descending returns the positions of values from the greatest down, with NaN last and ties in order.
func descending(values []float64) []int {
	order := upTo(len(values))
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(values[b], values[a]), a-b) })
	return order
}
