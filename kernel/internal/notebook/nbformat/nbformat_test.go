package nbformat

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/internal/testenv"
	"github.com/walkbook/walkbook/stdlib/display"
)

func resave(t testing.TB, data []byte) []byte {
	t.Helper()
	nb, err := Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	if data, err = nb.Marshal(); err != nil {
		t.Fatal(err)
	}
	return data
}

// Python's json module wrote the file, with the settings that Jupyter uses.
func TestUnknownFieldsSurviveByteForByte(t *testing.T) {
	original, err := os.ReadFile("testdata/unknown.ipynb")
	if err != nil {
		t.Fatal(err)
	}
	if saved := resave(t, original); !bytes.Equal(saved, original) {
		t.Errorf("the notebook changed to:\n%s", saved)
	}
}

const sloppy = "\ufeff" + `{"nbformat": 4, "nbformat_minor": 0, "cells": [
	{"cell_type": "code", "source": "a"},
	{"cell_type": "code", "source": "a", "id": "twice", "metadata": {"trusted": true}, "outputs": [
		{"output_type": "display_data", "data": {"text/plain": "x"}, "transient": {"display_id": "d"}},
		{"output_type": "execute_result", "data": {}},
		{"output_type": "error", "ename": "E", "evalue": ""}]},
	{"cell_type": "markdown", "source": null, "id": "twice", "outputs": [], "execution_count": null},
	{"cell_type": "raw", "id": "not an id"}]}`

func TestJupyterValidatesWhatWeSave(t *testing.T) {
	saved := resave(t, []byte(sloppy))
	if again := resave(t, []byte(sloppy)); !bytes.Equal(saved, again) {
		t.Error("new IDs differ from one reading to the next")
	}
	const script = `
import json, sys, warnings, nbformat
warnings.simplefilter("error")
nb = json.load(sys.stdin)
assert nb["nbformat_minor"] == 5 and len({c["id"] for c in nb["cells"]}) == len(nb["cells"])
nbformat.validate(nb)`
	empty, _ := New(&Cell{Type: Code}, &Cell{Type: Markdown}).Marshal()
	for _, notebook := range [][]byte{saved, empty} {
		cmd := exec.Command(testenv.Python(t, "nbformat"), "-c", script)
		cmd.Stdin = bytes.NewReader(notebook)
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("%s\n%s", out, notebook)
		}
	}
}

func TestParseErrors(t *testing.T) {
	for text, want := range map[string]string{
		``:                                  "empty",
		`{"cells": [`:                       "cut short",
		"{\n\n,}":                           "line 3",
		"\"caf\xe9\"":                       "not UTF-8",
		`[]`:                                "not an object",
		`{} {}`:                             "after the end",
		`{}`:                                `no "nbformat"`,
		`{"nbformat": 3, "worksheets": []}`: "nbconvert",
		`{"nbformat": 4}`:                   `no "cells"`,
		`{"nbformat": 4, "cells": [1]}`:     `"cells" must be a list of objects`,
		`{"nbformat": 4, "cells": [{"cell_type": "raw"}, {"cell_type": "raw", "source": [1]}]}`: `cell 2 of the notebook: "source" must be text`,
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q): %v, want %q", text, err, want)
		}
	}
}

func TestEncode(t *testing.T) {
	bundle := display.Bundle{"image/png": {0xff, 0}, "image/svg+xml": []byte("<svg/>"), "application/json": []byte("[1]")}
	data := Encode(bundle)
	if got := fmt.Sprintf("%s", data); got != "map[application/json:[1] image/png:/wA= image/svg+xml:<svg/>]" {
		t.Errorf("Encode gave %s", got)
	}
	if back := data.Bundle(); !reflect.DeepEqual(back, bundle) {
		t.Errorf("Bundle gave %q", back)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sloppy))
	if seed, err := os.ReadFile("testdata/unknown.ipynb"); err == nil {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := Parse(data); err != nil {
			return
		}
		if once := resave(t, data); !bytes.Equal(once, resave(t, once)) {
			t.Errorf("a second save changes:\n%s", once)
		}
	})
}
