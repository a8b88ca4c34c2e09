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
		{"tour.ipynb", "A five-minute tour", "Run Go in cells, rank a network and draw the result.", nil},
		{"london.ipynb", "The London Underground", "Rank 271 stations, compare the ranking with passenger numbers, and map it.", london},
		{"own-data.ipynb", "Bring your own data", "Load a file, check it, choose α and θ, and save the ranking.", london},
		{"measures.ipynb", "Katz beside the usual measures", "Correlate seven centralities, find communities, and compare groups.", nil},
		{"spreaders.ipynb", "Which centrality finds the best spreaders?", "Simulate outbreaks and closures, and test the answer on rewired copies.", nil},
		{"backbone.ipynb", "From a weighted network to a figure for a paper", "Keep the strong edges, draw an ego network, and export for Gephi.", nil},
		{"contacts.ipynb", "Who was there in time?", "A contact network whose ranking the order of time reverses.", nil},
		{"counting.ipynb", "Counting walks on five nodes", "From a list of walks to the recurrence and the linear system.", nil},
		{"squid.ipynb", "The squid's crossover", "Three nodes whose order reverses as θ grows.", nil},
		{"stars.ipynb", "Stars, regular graphs and the radius", "Closed forms, and where the bound 1/ρ(Z) is not sharp.", nil},
		{"eigenvector.ipynb", "The eigenvector limit", "What Katz tends to at the radius, and how θ keeps a hub from taking over.", nil},
		{"series.ipynb", "exp(αZ) and other series", "Other weights for the lengths of walks, and the block formulas for them.", nil},
	}
}
