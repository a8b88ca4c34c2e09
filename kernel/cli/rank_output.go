package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/walkbook/walkbook/btdw"
)

// A ranking is what the rank command prints.
type ranking struct {
	flags   *rankFlags
	graph   btdw.Summary // of the union, for a timeline
	heading string
	rows    *btdw.Table
}

var rankWriters = map[string]func(io.Writer, ranking) error{
	"table": writeRankTable,
	"csv":   func(w io.Writer, r ranking) error { return r.rows.WriteCSV(w) },
	"json":  writeRankJSON,
}

func writeRankTable(w io.Writer, r ranking) error {
	if _, err := fmt.Fprintln(w, r.heading); err != nil {
		return err
	}
	return r.rows.WriteText(w)
}

func writeRankJSON(w io.Writer, r ranking) error {
	f := r.flags
	result := struct {
		Measure  string    `json:"measure"`
		Alpha    *float64  `json:"alpha,omitempty"`
		Theta    *float64  `json:"theta,omitempty"`
		Damping  *float64  `json:"damping,omitempty"`
		Length   *int      `json:"length,omitempty"`
		Every    string    `json:"every,omitempty"`
		Arriving bool      `json:"arriving"`
		LogScale bool      `json:"log_scale"`
		Nodes    int       `json:"nodes"`
		Edges    int       `json:"edges"`
		Directed bool      `json:"directed"`
		Weighted bool      `json:"weighted"`
		Heading  string    `json:"heading"`
		Notes    []string  `json:"notes"`
		Ranking  []jsonRow `json:"ranking"`
	}{
		Measure: f.measure.name, Alpha: ifApplies(f, "alpha", f.alpha), Theta: ifApplies(f, "theta", f.theta),
		Damping: ifApplies(f, "damping", f.damping), Length: ifApplies(f, "length", f.length),
		Every: f.every, Arriving: f.arriving, LogScale: f.logScale,
		Nodes: r.graph.Nodes, Edges: r.graph.Edges, Directed: r.graph.Directed, Weighted: r.graph.Weighted,
		Heading: r.heading, Notes: slices.Concat(r.graph.Notes, r.rows.Notes()), Ranking: make([]jsonRow, r.rows.NumRows()),
	}
	for column, name := range r.rows.Columns() {
		numbers, _ := r.rows.Numbers(name) // nil for text
		if name == "log_score" {           // the field log_scale tells the two apart
			name = "score"
		}
		for row := range result.Ranking {
			var value any // null for the logarithm of 0, or the distance to a node out of reach
			if numbers == nil {
				value = r.rows.Cell(row, column)
			} else if !math.IsInf(numbers[row], 0) && !math.IsNaN(numbers[row]) {
				value = numbers[row]
			}
			result.Ranking[row] = append(result.Ranking[row], jsonField{name, value})
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

// A jsonRow is an object that keeps the order of its fields, as a map would not.
type jsonRow []jsonField

type jsonField struct {
	name  string // of one of our own columns, so it needs no escapes
	value any
}

func (r jsonRow) MarshalJSON() ([]byte, error) {
	text := []byte{'{'}
	for i, field := range r {
		value, err := json.Marshal(field.value)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			text = append(text, ',')
		}
		text = fmt.Appendf(text, "%q:%s", field.name, value)
	}
	return append(text, '}'), nil
}

func ifApplies[T any](f *rankFlags, flag string, value T) *T {
	if f.measure.takes(flag) {
		return &value
	}
	return nil
}
