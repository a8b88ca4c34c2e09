package reading

import "fmt"

// A Column holds cells as they were written, their values as numbers, or both.
type Column struct {
	Name    string
	Text    []string
	Numbers []float64 // NaN for a missing one
}

// DistinctColumns numbers the columns whose name an earlier one has.
func DistinctColumns(columns []Column) []Column {
	last := map[string]int{}
	for j := range columns {
		base := columns[j].Name
		for last[columns[j].Name] > 0 {
			last[base]++
			columns[j].Name = fmt.Sprintf("%s (%d)", base, last[base])
		}
		last[columns[j].Name] = 1
	}
	return columns
}
