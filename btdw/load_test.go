package btdw_test

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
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

func TestLoadLondon(t *testing.T) {
	g, err := btdw.Load(testenv.Shared(t, "data", "london", "edges.csv"))
	if err != nil || !slices.Equal(g.Labels(), btdw.London().Labels()) || !slices.Equal(g.Edges(), btdw.London().Edges()) {
		t.Fatalf("got %v, %v", g, err)
	}
	// The source of the usage figures has its header in a comment, and spaces between cells.
	usage, err := btdw.LoadTable(testenv.Shared(t, "data", "london", "london_tube_usage.txt"))
	if err != nil {
		t.Fatal(err)
	}
	if y2017, err := usage.Numbers("Y2017"); err != nil || y2017[0] != 6.040516 {
		t.Errorf("got %v from %v", err, usage.Head(2))
	}
}

func TestLoadErrors(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "edges.csv")
	if err := os.WriteFile(path, []byte("a,b\nb,c\nc\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := btdw.Load(path)
	if e, ok := errors.AsType[*btdw.FileError](err); !ok || e.Path != path || e.Line != 3 {
		t.Errorf("got %v, want a FileError at line 3", err)
	}
	if _, err = btdw.Load(filepath.Join(dir, "edge.csv")); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), `did you mean "edges.csv"`) {
		t.Errorf("got %v for a missing file", err)
	}
	if _, err = btdw.LoadTable(dir); err == nil || !strings.Contains(err.Error(), "folder") {
		t.Errorf("got %v for a folder", err)
	}
}

// endless repeats a text for ever.
type endless string

func (e endless) Read(p []byte) (n int, err error) {
	for len(p)-n >= len(e) {
		n += copy(p[n:], e)
	}
	return n + copy(p[n:], strings.Repeat(" ", len(p)-n)), nil
}

func TestReadReportsProgressAndStops(t *testing.T) {
	for start, body := range map[string]endless{"": "1 2\n", "graph [": " x 1", "<gexf>": "<a/>", `{"x": [`: "1,", "graph {": "a;", "*Vertices 2\n*Arcs\n": "1 2\n"} {
		ctx, cancel := context.WithCancel(t.Context())
		ctx = btdw.WithProgress(ctx, func(p btdw.Progress) {
			if p.Done > 1<<20 {
				cancel()
			}
		})
		if _, err := btdw.Read(io.MultiReader(strings.NewReader(start), body), btdw.WithContext(ctx)); !errors.Is(err, context.Canceled) {
			t.Errorf("%q: got %v", start, err)
		}
		cancel()
	}
}
