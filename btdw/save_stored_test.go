package btdw_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw"
)

func TestFilesOfTheFirstReleaseLoadWhole(t *testing.T) {
	labels := []string{"Zoë", "007", "7", "=1+1", `a "b", c`, "#tag", "alone"}
	edges := []btdw.Edge{{From: "Zoë", To: "007", Weight: 1.5}, {From: "007", To: "7", Weight: 2}, {From: "7", To: "=1+1", Weight: 1e-5},
		{From: "=1+1", To: `a "b", c`, Weight: 4}, {From: "#tag", To: "Zoë", Weight: 3}, {From: "7", To: "Zoë", Weight: 1}}
	checkAttributes := func(t *testing.T, table *btdw.Table) {
		got := fmt.Sprintf("%q %q %v %v", sure(table.Text(table.Columns()[0])), sure(table.Text("club")), sure(table.Numbers("year")), sure(table.Numbers("x")))
		want := fmt.Sprintf(`%q ["red" "red" "" "blue" "blue" "<&>" "none"] [1990 1991 NaN 1993 1994 1995 1996] [0.5 1 2 3 4 5 6]`, labels)
		if got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
	for kind, directed := range map[string]bool{"directed": true, "undirected": false} {
		want := sure(btdw.FromEdges(edges, btdw.Nodes(labels...), btdw.Directed(directed), btdw.Weighted(directed)))
		stem := filepath.Join("testdata", "first-release", kind)
		checkAttributes(t, sure(btdw.LoadTable(stem+".nodes.csv")))
		for _, ending := range []string{".csv", ".csv.gz", ".mtx", ".graphml", ".gexf"} {
			t.Run(kind+ending, func(t *testing.T) {
				g, err := btdw.Load(stem+ending, btdw.Weighted(directed))
				if err != nil {
					t.Fatal(err)
				}
				if !slices.Equal(slices.Sorted(slices.Values(g.Labels())), slices.Sorted(slices.Values(labels))) || g.IsDirected() != directed || !reflect.DeepEqual(arcsOf(g), arcsOf(want)) {
					t.Errorf("got %q %v\n%v", g.Labels(), g.Edges(), g)
				}
				if !strings.HasPrefix(ending, ".csv") {
					checkAttributes(t, g.Attributes())
				}
			})
		}
	}
}

func TestSaveLeavesAReadOnlyFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.csv")
	if err := os.WriteFile(path, []byte("old"), 0o444); err != nil {
		t.Fatal(err)
	}
	if err := btdw.London().Save(path); !errors.Is(err, fs.ErrPermission) {
		t.Errorf("got %v, want a refusal", err)
	}
	if text := sure(os.ReadFile(path)); string(text) != "old" {
		t.Errorf("the file now holds %.40q", text)
	}
}
