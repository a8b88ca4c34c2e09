package btdw_test

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"testing"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/internal/testenv"
)

// These are the translations that docs/networkx.md gives.
func TestTranslationsFromNetworkXAndIgraph(t *testing.T) {
	ctx, python := t.Context(), testenv.RecentPython(t, "networkx", "igraph", "scipy")
	for _, directed := range []bool{false, true} {
		const alpha = 0.05
		g := sure(btdw.ErdosRenyi(30, 0.3, 3, btdw.Directed(directed)))
		edges, seed := g.Edges(), make([]float64, g.NumNodes())
		for i := range edges {
			edges[i].Weight = 0.5 + float64(i%3)
		}
		for i := range seed {
			seed[i] = float64(1 + i%4)
		}
		weighted := sure(btdw.FromEdges(edges, btdw.Nodes(g.Labels()...), btdw.Directed(directed), btdw.Weighted(true)))

		cmd := exec.Command(python, "-W", "ignore", "testdata/peers.py")
		input := map[string]any{"Nodes": g.Labels(), "Edges": edges, "Directed": directed, "Alpha": alpha, "Seed": seed}
		cmd.Stdin, cmd.Stderr = bytes.NewReader(sure(json.Marshal(input))), os.Stderr
		var theirs map[string][]float64
		if err := json.Unmarshal(sure(cmd.Output()), &theirs); err != nil {
			t.Fatal(err)
		}

		w := g.Walks(1)
		katz, eigenvector := sure(w.Katz(ctx, alpha, btdw.Arriving())), sure(w.Eigenvector(ctx, btdw.Arriving()))
		ours := map[string]*btdw.Scores{
			"plain Katz":           katz,
			"Katz":                 sure(katz.Normalize(btdw.ByLength)),
			"iterated Katz":        sure(katz.Normalize(btdw.ByLength)),
			"weighted Katz":        sure(sure(weighted.Walks(1).Katz(ctx, alpha, btdw.Arriving())).Normalize(btdw.ByLength)),
			"seeded Katz":          sure(w.Katz(ctx, alpha, btdw.Arriving(), btdw.Seed(seed))),
			"eigenvector":          eigenvector,
			"igraph's eigenvector": sure(eigenvector.Normalize(btdw.ByMax)),
			"in-degree":            g.Reverse().Degrees(),
			"correlations":         scoresOf("τ ρ", sure(btdw.KendallTau(katz.Values(), seed)), sure(btdw.Spearman(katz.Values(), seed))),
		}
		if !directed {
			ours["subgraph"] = sure(w.Subgraph(ctx, 1))
			ours["communicability"] = sure(w.Exp(ctx, 1, btdw.SeedNodes("1")))
		}
		for name, s := range ours {
			sameMatrix(t, name, columnOf(s), vectorOf(theirs[name]...), 1e-12)
		}
		if len(theirs["Katz past the radius"]) != g.NumNodes() {
			t.Error("NetworkX no longer answers past the radius")
		}
		wantError[*btdw.RadiusError](t, errorOf(w.Katz(ctx, 1.1)))
	}
}
