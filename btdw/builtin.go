package btdw

import (
	"context"
	_ "embed"
	"encoding/csv"
	"strconv"
	"strings"
	"sync"

	"github.com/walkbook/walkbook/btdw/internal/labels"
)

// FiveNode returns the paper's directed example: 1→2, 2⇄3, 3→4, 4→5 and 2⇄5.
func FiveNode() *Graph {
	return numbered(5, true, [][2]int{{1, 2}, {2, 3}, {3, 2}, {3, 4}, {4, 5}, {2, 5}, {5, 2}})
}

// Squid returns the paper's squid: node 1 has the leaves 2…5 and joins the ring 6…11, which has the chord 8–10.
// Node 1 has the highest degree, but nodes 6 and 8 overtake it as θ falls.
func Squid() *Graph {
	return numbered(11, false, [][2]int{
		{1, 2}, {1, 3}, {1, 4}, {1, 5}, {1, 6},
		{6, 7}, {7, 8}, {8, 9}, {9, 10}, {10, 11}, {11, 6}, {8, 10},
	})
}

func numbered(n int, directed bool, edges [][2]int) *Graph {
	list := newEdgeList(labels.Range(1, n), directed, false)
	for _, e := range edges {
		list.add(e[0]-1, e[1]-1, 1)
	}
	return builtIn(newGraph(context.Background(), list))
}

// builtIn unwraps a result made from this package's own data, which cannot fail.
func builtIn[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// LondonCredit names the sources of [London] and [LondonStations]. Give it wherever you use them.
const LondonCredit = "London Underground network: De Domenico, Solé-Ribalta, Gómez and Arenas (PNAS, 2014). " +
	"Usage, in millions of passengers a year: Cipolla, Durastante and Tudisco (ESAIM: M2AN, 2021). " +
	"Both come from the repository Cirdans-Home/NonLocalPageRank (GPL-3.0). Walkbook's own licence does not cover them."

var (
	//go:embed london/edges.csv
	londonEdges string
	//go:embed london/stations.csv
	londonStations string
)

// London returns the paper's London Underground: 271 stations and 312 undirected links.
// Its nodes come in the order that Load gives for the same edge list. See [LondonCredit].
func London() *Graph { return london() }

// LondonStations returns the columns name, lat, lon and usage_2017, the last in millions of passengers.
// Its rows are in the order of London's nodes. See [LondonCredit].
func LondonStations() *Table { return london().attrs }

var london = sync.OnceValue(func() *Graph {
	var edges []Edge
	for _, row := range builtIn(csv.NewReader(strings.NewReader(londonEdges)).ReadAll())[1:] {
		edges = append(edges, Edge{From: row[0], To: row[1]})
	}
	g := builtIn(FromEdges(edges))

	rows := builtIn(csv.NewReader(strings.NewReader(londonStations)).ReadAll())
	g.attrs = &Table{columns: []Column{{name: rows[0][0], text: g.Labels()}}}
	for j := 1; j < len(rows[0]); j++ {
		numbers := make([]float64, g.NumNodes())
		for _, row := range rows[1:] {
			numbers[builtIn(g.Index(row[0]))] = builtIn(strconv.ParseFloat(row[j], 64))
		}
		g.attrs.columns = append(g.attrs.columns, Column{name: rows[0][j], numbers: numbers})
	}
	return g
})
