package clients

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

func TestJupyterKernelTest(t *testing.T) {
	h := newHome(t, "jupyter_kernel_test")
	script, err := filepath.Abs("testdata/conformance.py")
	h.check(err)
	h.run(h.python, script)
}

func TestPapermill(t *testing.T) {
	h := newHome(t, "papermill")
	h.run(h.python, "-m", "venv", "--system-site-packages", "--without-pip", "env") // so that the plugin goes no further
	python := filepath.Join(h.dir, "env", "bin", "python")
	h.run(h.walkbook, "install", "--papermill", python)
	h.write("in.ipynb",
		code(`theta, top, name, on := 0.5, 3, "", false; thetas := []float64{9}; sizes := map[string]int{"old": 1}`, "parameters"),
		code(`fmt.Println(theta/2, top, name, on, thetas, sizes)`),
		code(`x := display.Slider("x", 0, 9, 4); display.Live(func() any { return x.Int() * x.Int() }, x)`))
	h.run(python, "-m", "papermill", "in.ipynb", "out.ipynb", "-p", "theta", "1", "-p", "top", "3000000000", "-p", "name", `Café "θ" \ 😀`,
		"-p", "on", "True", "-y", "{thetas: [0, 0.25, .inf], sizes: {a: 2}}")
	if got, want := shown(h.read("out.ipynb")), "0.5 3000000000 Café \"θ\" \\ 😀 true [0 0.25 +Inf] map[a:2]\nx = 4\n16"; got != want {
		t.Errorf("the notebook shows %q, want %q", got, want)
	}
	h.run(h.python, "-c", "import nbformat; nbformat.validate(nbformat.read('out.ipynb', 4))")
}

func TestExportedScriptsRun(t *testing.T) {
	h := newHome(t, "jupytext", "nbconvert")
	cells := []*nbformat.Cell{
		{Type: nbformat.Markdown, Source: "# A title\n\n  Some text"},
		code("n := 2\nok := false", "parameters"),
		code("n"),
		code("n := \"again\"\n\nfunc f() string {\n\n\treturn n\n}\n\n\nf()"),
		code("!ok"),
		code("import \"sort\"\n// !no magic\nsort.IsSorted(sort.IntSlice{2, 1})"),
		code("s := `a\n// %%\n\nb`\nlen(s)"),
	}
	h.write("a.ipynb", cells...)
	const want = "2\nagain\ntrue\nfalse\n10\n"
	if got := h.run(h.walkbook, "run", "a.ipynb", "-o", "ours.go"); got != want {
		t.Fatalf("the notebook prints %q, want %q", got, want)
	}
	h.run(h.python, "-c", `if True:
		import jupytext, nbconvert
		nb = jupytext.read("a.ipynb")
		for form in "percent", "light":
			jupytext.write(nb, form + ".go", fmt="go:" + form)
		open("nbconvert.go", "w").write(nbconvert.ScriptExporter().from_notebook_node(nb)[0])
		jupytext.write(jupytext.read("ours.go"), "theirs.ipynb")`)
	for _, script := range []string{"ours", "percent", "light", "nbconvert"} {
		if got := h.run(h.walkbook, "run", script+".go", "-o", script+".ipynb"); got != want {
			t.Errorf("%s.go prints %q, want %q", script, got, want)
		}
	}
	describe := func(cells []*nbformat.Cell) (text string) {
		for _, cell := range cells {
			text += fmt.Sprintf("%s %q %v\n", cell.Type, cell.Source, cell.HasTag("parameters"))
		}
		return text
	}
	for _, name := range []string{"ours", "percent", "theirs"} {
		if got, want := describe(h.read(name+".ipynb").Cells), describe(cells); got != want {
			t.Errorf("%s.ipynb has the cells\n%swant\n%s", name, got, want)
		}
	}
}
