package project

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"

	"github.com/walkbook/walkbook/internal/testenv"
	"github.com/walkbook/walkbook/kernel"
)

var update = flag.Bool("update", false, "rewrite the API record, or the manual's output blocks")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func pages(t *testing.T) []string {
	root := testenv.Root(t)
	return append(must(filepath.Glob(filepath.Join(root, "*.md"))), must(filepath.Glob(filepath.Join(root, "docs", "*.md")))...)
}

// A block is a fenced block of a page.
type block struct {
	language, file string // from a fence such as ```csv file=my.csv
	text           string
	line           int
	start, end     int // of the text, in the page
}

func blocksOf(page []byte) []block {
	var blocks []block
	walk(page, func(node ast.Node) {
		fenced, ok := node.(*ast.FencedCodeBlock)
		if !ok || fenced.Info == nil {
			return
		}
		info := fenced.Info.Segment
		b := block{language: string(fenced.Language(page)), text: string(fenced.Lines().Value(page))}
		_, b.file, _ = strings.Cut(string(info.Value(page)), " file=")
		b.start = info.Stop + bytes.IndexByte(page[info.Stop:], '\n') + 1
		b.end, b.line = b.start, bytes.Count(page[:b.start], []byte("\n"))
		if n := fenced.Lines().Len(); n > 0 {
			b.end = fenced.Lines().At(n - 1).Stop
		}
		blocks = append(blocks, b)
	})
	return blocks
}

func walk(page []byte, visit func(ast.Node)) {
	// The walk fails only if its function does.
	_ = ast.Walk(goldmark.DefaultParser().Parse(text.NewReader(page)), func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if entering {
			visit(node)
		}
		return ast.WalkContinue, nil
	})
}

// TestManual runs each page's go blocks in order, as the cells of one kernel, in a folder that holds London's two files.
// The README's folder is empty, as a newcomer's is.
//
//   - A block that declares package main is compiled and run as a program. One that calls ListenAndServe is only compiled.
//   - An output block, if it is the next block, must match what is printed and shown. In it, "…" stands for any text.
//   - A cell may fail only if its output block shows the error.
//   - A block of any language with file=NAME in its fence is saved under that name, and not run.
func TestManual(t *testing.T) {
	root := testenv.Root(t)
	for _, path := range pages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			page, err := os.ReadFile(path)
			check(t, err)
			r := newRunner(t, root)
			if filepath.Base(path) != "README.md" {
				check(t, os.CopyFS(".", os.DirFS(filepath.Join(root, "btdw", "london"))))
			}
			blocks, growth := blocksOf(page), 0
			for i, b := range blocks {
				if b.file != "" {
					check(t, os.WriteFile(b.file, []byte(b.text), 0o666))
				}
				if b.file != "" || b.language != "go" {
					continue
				}
				got, err := r.run(b.text)
				if i+1 == len(blocks) || blocks[i+1].language != "output" {
					if err != nil {
						t.Errorf("%s:%d: %s%v", path, b.line, got, err)
					}
					continue
				}
				if err != nil {
					got += err.Error()
				}
				switch want := blocks[i+1]; {
				case matches(got, want.text):
				case *update:
					text := tidy(got) + "\n"
					page = slices.Replace(page, want.start+growth, want.end+growth, []byte(text)...)
					growth += len(text) - (want.end - want.start)
					check(t, os.WriteFile(path, page, 0o666))
					t.Logf("%s:%d: rewritten as\n%s", path, want.line, text)
				default:
					t.Errorf("%s:%d: the code gives\n%s\nbut the page says\n%s", path, want.line, tidy(got), want.text)
				}
			}
		})
	}
}

// tidy drops what a reader cannot see.
func tidy(s string) string {
	return strings.Trim(regexp.MustCompile(`(?m)[ \t\r]+$`).ReplaceAllString(s, ""), "\n")
}

// matches reports whether got is want, in which "…" is any text within a line, or alone on a line any lines.
func matches(got, want string) bool {
	var pattern string
	for line := range strings.SplitSeq(tidy(want), "\n") {
		if strings.TrimSpace(line) == "…" {
			pattern += `(.*\n)*`
		} else {
			pattern += strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*") + `\n`
		}
	}
	return regexp.MustCompile(`\A` + pattern + `\z`).MatchString(tidy(got) + "\n")
}

func TestMatches(t *testing.T) {
	for _, c := range []struct {
		got, want string
		match     bool
	}{
		{"a  \nb\n", "a\nb", true},
		{"took 3.1 s", "took … s", true},
		{"a\nb\nc\nd", "a\n…\nd", true},
		{"a\nb", "a…", false},
		{"1.25", "1.2", false},
		{"1x2", "1.2", false},
		{"a", "", false},
	} {
		if matches(c.got, c.want) != c.match {
			t.Errorf("matches(%q, %q) is not %v", c.got, c.want, c.match)
		}
	}
}

// A runner runs the blocks of one page.
type runner struct {
	t      *testing.T
	root   string
	kernel *kernel.Kernel
	cells  int

	mu      sync.Mutex // a cell's goroutines may print after it ends
	printed bytes.Buffer
}

func newRunner(t *testing.T, root string) *runner {
	t.Chdir(t.TempDir())
	r := &runner{t: t, root: root}
	r.kernel = must(kernel.New(kernel.Options{Stdout: r, Stderr: r}))
	t.Cleanup(func() { check(t, r.kernel.Close()) })
	return r
}

func (r *runner) Write(p []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.printed.Write(p)
}

var declaresMain = regexp.MustCompile(`\A(\s*//.*\n)*\s*package main\b`)

// run returns what code prints and shows.
func (r *runner) run(code string) (string, error) {
	ctx, cancel := context.WithTimeout(r.t.Context(), 5*time.Minute)
	defer cancel()
	if declaresMain.MatchString(code) {
		return r.runProgram(ctx, code)
	}
	r.cells++
	result, err := r.kernel.Execute(ctx, code, kernel.Named(fmt.Sprintf("In[%d]", r.cells)))
	r.mu.Lock()
	defer r.mu.Unlock()
	defer r.printed.Reset()
	if result != nil {
		r.printed.Write(result.Data["text/plain"])
	}
	return r.printed.String(), err
}

// runProgram compiles code outside the module's tree, so that it cannot import internal packages.
func (r *runner) runProgram(ctx context.Context, code string) (string, error) {
	dir := r.t.TempDir()
	source, program := filepath.Join(dir, "main.go"), filepath.Join(dir, "main.exe")
	check(r.t, os.WriteFile(source, []byte(code), 0o666))
	build := exec.CommandContext(ctx, "go", "build", "-ldflags=-s -w", "-o", program, source)
	build.Dir = r.root
	if out, err := build.CombinedOutput(); err != nil {
		r.t.Fatalf("the program does not compile: %v\n%s\n%s", err, out, code)
	}
	if strings.Contains(code, "ListenAndServe") {
		return "", nil
	}
	out, err := exec.CommandContext(ctx, program).CombinedOutput()
	return string(out), err
}

func TestLinks(t *testing.T) { testenv.FollowLinks(t, os.DirFS(testenv.Root(t))) }
