package server_test

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image/png"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
	"github.com/walkbook/walkbook/notebooks"
)

// The real program serves the London notebook with no Go in its PATH, and a client runs it over a websocket.
func TestLondon(t *testing.T) {
	cmd := serveCommand(t)
	cmd.Env = append(os.Environ(), "PATH=", "GOROOT=")
	equal(t, "copying the examples", os.CopyFS(cmd.Dir+"/study", notebooks.FS), nil)
	s := launch(t, cmd)
	session := s.want(201, "POST", "api/sessions", object{"path": "study/london.ipynb"}).Object()
	c := s.open(session["kernel"].(object)["id"].(string), "tab", "")

	var requests []string
	for _, cell := range check(nbformat.Parse(check(fs.ReadFile(notebooks.FS, "london.ipynb")))).Cells {
		if cell.Type == nbformat.Code {
			requests = append(requests, check(c.Submit(cell.Source)))
		}
	}
	var text string
	var pictures, drawings []string
	for i, id := range requests {
		answer := c.await(id)
		if reply := answer.Reply(); reply["status"] != "ok" || answer.Printed("stderr") != "" {
			t.Fatalf("cell %d: %v %s", i+1, reply, answer.Printed("stderr"))
		}
		text += answer.Printed("stdout") + strings.Join(answer.Shown("text/plain"), "\n") + "\n"
		pictures, drawings = append(pictures, answer.Shown("image/png")...), append(drawings, answer.Shown("image/svg+xml")...)
	}
	checkLondonValues(t, text)
	checkLondonPlots(t, pictures, drawings)

	for _, test := range []struct{ code, name, says string }{
		{"g := nil\nfor {", "CompileError", "expected"},
		{"scores := 1\nvar n int = g.Labels()", "CompileError", "cannot use g.Labels()"},
		{"g.Labels()[271]", "Panic", "index out of range"},
		{"g.Walks(2).Katz(ctx, 0.1)", "Error", "[0, 1]"},
		{"scores = must(g.Walks(1).Katz(ctx, 0.3))", "Error", "0.2644"},
	} {
		reply := c.run(test.code).Reply()
		equal(t, "the error of "+test.code, reply["ename"], any(test.name))
		contains(t, "the error of "+test.code, reply["evalue"], test.says)
		contains(t, "its traceback", fmt.Sprint(reply["traceback"]), fmt.Sprintf("In[%v]", reply["execution_count"]))
		equal(t, "the next cell", c.prints(`fmt.Printf("%d %.6f", g.NumNodes(), slices.Max(scores.Values()))`), "271 11.868932")
	}
}

// The values come from dense solves in SciPy.
func checkLondonValues(t *testing.T, text string) {
	for _, want := range [][]string{
		{"271", "312"}, {"3.7817737"}, {"0.0", "0.41459482"}, {"0.5", "0.31729606"}, {"1.0", "0.26442619"},
		// α, θ, IPR, τ-b against usage, the top station, and its Katz score
		{"0.05", "1.0", "0.003735", "0.367", "Baker Street", "1.411031"},
		{"0.20", "0.5", "0.005870", "0.376", "Oxford Circus", "4.703979"},
		{"0.26", "0.0", "0.007050", "0.382", "Oxford Circus", "6.152499"},
		{"0.26", "0.5", "0.014262", "0.384", "Oxford Circus", "11.868932"},
		{"0.26", "1.0", "0.070925", "0.406", "Oxford Circus", "136.808022"},
	} {
		if !regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(strings.Join(want, "\t")), "\t", ".+")).MatchString(text) {
			t.Errorf("no line has %q in:\n%s", want, text)
		}
	}
}

func checkLondonPlots(t *testing.T, pictures, drawings []string) {
	// The map that follows the slider has its drawing inside HTML, below the slider's value.
	equal(t, "plots as PNG", len(pictures), len(drawings)+1)
	for i := range pictures {
		picture := check(png.Decode(bytes.NewReader(check(base64.StdEncoding.DecodeString(pictures[i])))))
		colours, size := map[any]bool{}, picture.Bounds().Size()
		for p := range size.X * size.Y {
			colours[picture.At(p%size.X, p/size.X)] = true
		}
		equal(t, fmt.Sprint("plot ", i+1, " is blank"), len(colours) < 20, false)
	}
	for i := range drawings {
		equal(t, fmt.Sprint("reading the SVG of plot ", i+1), xml.Unmarshal([]byte(drawings[i]), new(struct{})), nil)
	}
	for _, title := range []string{"The radius of convergence", "Localisation", "Agreement with passenger usage"} {
		contains(t, "the plots", strings.Join(drawings, ""), title)
	}
}
