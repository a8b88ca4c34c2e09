package btdw_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/internal/testenv"
)

// published lists real files, with counts from other programs' readers, as rows of named cells.
func published(t *testing.T) (files []map[string]string) {
	for _, list := range [][2]string{{"formats", "expected.tsv"}, {"networks", "manifest.tsv"}} {
		path := testenv.Shared(t, "data", list[0], list[1])
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var names []string
		for line := range strings.Lines(string(text)) {
			cells := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
			if names == nil {
				names = cells
				continue
			}
			file := map[string]string{"path": filepath.Join(filepath.Dir(path), cells[0])}
			for j, cell := range cells {
				file[names[j]] = cell
			}
			files = append(files, file)
		}
	}
	return files
}

func TestLoadPublishedFiles(t *testing.T) {
	files := published(t)
	if len(files) < 62 {
		t.Fatalf("only %d files are listed", len(files))
	}
	for _, f := range files {
		t.Run(f["file"], func(t *testing.T) {
			g, err := btdw.Load(f["path"])
			if err != nil {
				t.Fatal(err)
			}
			if f["directed"] == "yes" && strings.Contains(g.String(), "does not state a direction") {
				if g, err = btdw.Load(f["path"], btdw.Directed(true)); err != nil {
					t.Fatal(err)
				}
			}
			t.Log(g)
			s := g.Summary()
			for column, got := range map[string]int{"nodes": s.Nodes, "distinct_nonloop_edges": s.Edges, "self_loops": s.LoopsDropped, "duplicate_edges": s.RepeatsMerged} {
				if strconv.Itoa(got) != f[column] {
					t.Errorf("%s: got %d, want %s", column, got, f[column])
				}
			}
			if s.Directed != (f["directed"] == "yes") || s.Weighted {
				t.Errorf("want directed: %s, and unweighted", f["directed"])
			}
			if noted := strings.Contains(g.String(), "btdw.Weighted(true)"); noted != strings.HasPrefix(f["weighted"], "yes") {
				t.Errorf("want weights noted: %s", f["weighted"])
			}
		})
	}
}
