package examples

import (
	"flag"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/internal/testenv"
	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/notebooks"
)

var update = flag.Bool("update", false, "store the notebooks' new outputs")

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// run runs an example in a folder that holds only the files that it lists, and returns that folder
// and the notebook with its new outputs.
func run(t *testing.T, file string, flags ...string) (string, []byte) {
	t.Helper()
	examples := notebooks.Examples()
	example := examples[slices.IndexFunc(examples, func(e notebooks.Example) bool { return e.File == file })]
	dir := t.TempDir()
	for _, name := range append(example.Data, file) {
		if err := os.WriteFile(filepath.Join(dir, name), must(notebooks.FS.ReadFile(name)), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(dir, file)
	cmd := exec.CommandContext(t.Context(), testenv.Binary(t), append([]string{"run", path, "-o", path, "--timeout", "5m"}, flags...)...)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return dir, must(os.ReadFile(path))
}

var svgText = regexp.MustCompile(`>([^<]*)</text>`)

// transcript returns the plain text of a cell's outputs, and the words and numbers in its charts.
func transcript(cell *nbformat.Cell) string {
	var b strings.Builder
	for _, o := range cell.Outputs {
		forms := o.Data.Bundle()
		b.WriteString(o.Text + string(forms["text/plain"]) + "\n")
		for _, label := range svgText.FindAllSubmatch(forms["image/svg+xml"], -1) {
			b.WriteString(string(label[1]) + "|")
		}
	}
	return b.String()
}

func shows(t *testing.T, data []byte, phrases ...string) {
	t.Helper()
	var text string
	for _, cell := range must(nbformat.Parse(data)).Cells {
		text += transcript(cell)
	}
	for _, phrase := range phrases {
		if !contains(text, phrase) {
			t.Errorf("the notebook does not show %q", phrase)
		}
	}
}

func TestNotebooks(t *testing.T) {
	for _, example := range notebooks.Examples() {
		t.Run(example.File, func(t *testing.T) {
			t.Parallel()
			_, fresh := run(t, example.File)
			want := figures[example.File]
			shows(t, fresh, want.phrases...)
			if charts := strings.Count(string(fresh), `"image/svg+xml"`); charts != want.charts {
				t.Errorf("there are %d charts, want %d", charts, want.charts)
			}
			if _, rest, warned := strings.Cut(string(fresh), `"stderr"`); warned {
				t.Errorf("a cell drew a warning: %.500s", rest)
			}
			if len(fresh) > 400_000 {
				t.Errorf("the notebook has grown to %d bytes", len(fresh))
			}
			if *update {
				if err := os.WriteFile(filepath.Join(testenv.Root(t), "notebooks", example.File), fresh, 0o666); err != nil {
					t.Fatal(err)
				}
				return
			}
			stored := must(nbformat.Parse(must(notebooks.FS.ReadFile(example.File))))
			for i, cell := range must(nbformat.Parse(fresh)).Cells {
				if got, was := transcript(cell), transcript(stored.Cells[i]); !same(was, got) {
					t.Errorf("cell %d is out of date: run go test ./kernel/internal/notebook/examples -update\nstored:%s\nnow:%s", i+1, was, got)
				}
			}
		})
	}
}

func TestLondonTakesParameters(t *testing.T) {
	_, fresh := run(t, "london.ipynb", "--set", "alpha=0.05", "--set", "theta=1")
	shows(t, fresh, "1 Baker Street 1.411031")
}

// A directed tree has an infinite radius, and at α = 0.9 the root of this one scores 1 + 2α + α².
func TestOwnDataRunsOnAnotherFile(t *testing.T) {
	network := filepath.Join(t.TempDir(), "tree.dot")
	if err := os.WriteFile(network, []byte("digraph { root -> a; root -> b; a -> c }"), 0o666); err != nil {
		t.Fatal(err)
	}
	dir, fresh := run(t, "own-data.ipynb", "--set", "network="+network, "--set", "attributes=")
	shows(t, fresh, "directed graph: 4 nodes, 3 edges", "1 root 3.61")
	for name, want := range map[string]string{"katz-ranking.csv": "1,root,3.6", "katz-network.graphml": "<graphml", "katz-ranks.pdf": "%PDF"} {
		if data, err := os.ReadFile(filepath.Join(dir, "results", name)); !strings.Contains(string(data), want) {
			t.Errorf("%s lacks %q (%v)", name, want, err)
		}
	}
}

func TestEveryFileIsListedUnderItsTitle(t *testing.T) {
	var listed []string
	for _, example := range notebooks.Examples() {
		listed = append(append(listed, example.File), example.Data...)
		first := must(nbformat.Parse(must(notebooks.FS.ReadFile(example.File)))).Cells[0].Source
		if !strings.HasPrefix(first, "# "+example.Title+"\n") {
			t.Errorf("%s is not headed %q", example.File, example.Title)
		}
	}
	slices.Sort(listed)
	if files := must(fs.Glob(notebooks.FS, "*")); !slices.Equal(files, slices.Compact(listed)) {
		t.Errorf("the files are %v, but the examples list %v", files, listed)
	}
}

func TestCellsAreFormatted(t *testing.T) {
	for _, example := range notebooks.Examples() {
		for i, cell := range must(nbformat.Parse(must(notebooks.FS.ReadFile(example.File)))).Cells {
			if cell.Type != "code" {
				continue
			}
			if tidy := strings.TrimSpace(must(kernel.Format(cell.Source))); tidy != cell.Source {
				t.Errorf("%s, cell %d should read:\n%s", example.File, i+1, tidy)
			}
		}
	}
}

func TestLondonDataIsAsPublished(t *testing.T) {
	for _, name := range []string{"edges.csv", "stations.csv"} {
		if !slices.Equal(must(notebooks.FS.ReadFile("london-"+name)), must(os.ReadFile(testenv.Shared(t, "data", "london", name)))) {
			t.Errorf("london-%s differs from its source", name)
		}
	}
}
