package kernel_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/interp/enginetest"
)

// TestTranscripts runs testdata/transcripts. Each paragraph is a new kernel, with a # line for its
// title. A cell starts with ">>> " and goes on with "... ". What follows it is all that it prints,
// shows and fails with, where … is any text in a line, or alone any lines.
func TestTranscripts(t *testing.T) {
	files, _ := filepath.Glob("testdata/transcripts/*.txt")
	if len(files) == 0 {
		t.Fatal("no transcripts")
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for paragraph := range strings.SplitSeq(strings.TrimSpace(string(text)), "\n\n") {
			cells := strings.Split(paragraph, "\n>>> ")
			t.Run(strings.TrimPrefix(cells[0], "# "), func(t *testing.T) {
				enginetest.Each(t, func(t *testing.T, _ string) { runTranscript(t, cells[1:]) })
			})
		}
	}
}

func runTranscript(t *testing.T, cells []string) {
	var out buffer
	k := newKernel(t, kernel.Options{Stdout: &out, Stderr: &out})
	for _, cell := range cells {
		lines := strings.Split(cell, "\n")
		code, want := lines[0], "^"
		for _, line := range lines[1:] {
			if more, ok := strings.CutPrefix(line, "... "); ok {
				code += "\n" + more
			} else if line == "…" {
				want += "(.*\n)*"
			} else {
				want += strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*") + "\n"
			}
		}
		result, err := execute(k, code)
		got := out.take()
		if err != nil {
			got += fmt.Sprintln(err)
		} else if result.Data != nil {
			got += string(result.Data["text/plain"]) + "\n"
		}
		if !regexp.MustCompile(want + "$").MatchString(got) {
			t.Errorf("the cell\n%s\ngave\n%s", cell, got)
		}
	}
}
