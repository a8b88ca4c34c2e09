// Package notebooks holds the example notebooks and their data.
package notebooks

import "embed"

// FS holds every notebook and data file, in one flat folder.
//
//go:embed *.ipynb *.csv london-credit.md
var FS embed.FS

// An Example is a notebook in [FS].
type Example struct {
	File    string
	Title   string
	Summary string   // one sentence
	Data    []string // the files in FS that must lie beside the notebook, under these names
}

// Examples lists the notebooks in the order in which to read them.
func Examples() []Example {
	london := []string{"london-edges.csv", "london-stations.csv", "london-credit.md"}
	return []Example{
		{"london.ipynb", "The London Underground", "Rank 271 stations, compare the ranking with passenger numbers, and map it.", london},
	}
}
