package cli

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"text/tabwriter"
	"time"
	"unicode"

	"golang.org/x/term"

	"github.com/walkbook/walkbook/btdw"
)

// A ranking is what the rank command prints.
type ranking struct {
	flags  *rankFlags
	graph  *btdw.Graph
	scores *btdw.Scores
	top    *btdw.Table // rank, node, score
}

var rankWriters = map[string]func(io.Writer, ranking) error{
	"table": writeRankTable,
	"csv":   func(w io.Writer, r ranking) error { return r.top.WriteCSV(w) },
	"json":  writeRankJSON,
}

func writeRankTable(w io.Writer, r ranking) error {
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	info := r.scores.Info()
	heading := info.Measure
	if info.Parameters != "" {
		heading += " (" + info.Parameters + ")"
	}
	if r.top.NumRows() < r.scores.Len() {
		heading += fmt.Sprintf(": the top %d of %d nodes", r.top.NumRows(), r.scores.Len())
	}
	_, _ = fmt.Fprintln(out, heading)
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(columns, strings.Join(r.top.Columns(), "\t"))
	for row := range r.top.NumRows() {
		label := r.top.Cell(row, 1)
		if strings.ContainsFunc(label, unicode.IsControl) { // it could break the line, or drive the terminal
			label = strconv.Quote(label)
		}
		_, _ = fmt.Fprintf(columns, "%s\t%s\t%s\n", r.top.Cell(row, 0), label, r.top.Cell(row, 2))
	}
	return cmp.Or(columns.Flush(), out.Flush())
}

func writeRankJSON(w io.Writer, r ranking) error {
	type row struct {
		Rank  int      `json:"rank"`
		Node  string   `json:"node"`
		Score *float64 `json:"score"` // null for the logarithm of 0
	}
	f := r.flags
	result := struct {
		Measure  string   `json:"measure"`
		Alpha    *float64 `json:"alpha,omitempty"`
		Theta    *float64 `json:"theta,omitempty"`
		Length   *int     `json:"length,omitempty"`
		Arriving bool     `json:"arriving"`
		LogScale bool     `json:"log_scale"`
		Nodes    int      `json:"nodes"`
		Edges    int      `json:"edges"`
		Directed bool     `json:"directed"`
		Weighted bool     `json:"weighted"`
		Notes    []string `json:"notes"`
		Ranking  []row    `json:"ranking"`
	}{
		Measure: f.measure, Alpha: ifApplies(f, "alpha", f.alpha), Theta: ifApplies(f, "theta", f.theta), Length: ifApplies(f, "length", f.length),
		Arriving: f.arriving, LogScale: f.logScale,
		Nodes: r.graph.NumNodes(), Edges: r.graph.NumEdges(), Directed: r.graph.IsDirected(), Weighted: r.graph.IsWeighted(),
	}
	for _, note := range append(r.graph.Summary().Notes, r.top.Notes()...) {
		result.Notes = append(result.Notes, inFlags(note))
	}
	ranks, rankErr := r.top.Numbers("rank")
	scores, scoreErr := r.top.Numbers(r.top.Columns()[2])
	if err := cmp.Or(rankErr, scoreErr); err != nil {
		return err
	}
	result.Ranking = make([]row, len(ranks))
	for i := range ranks {
		if result.Ranking[i] = (row{Rank: int(ranks[i]), Node: r.top.Cell(i, 1)}); !math.IsInf(scores[i], 0) {
			result.Ranking[i].Score = &scores[i]
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

func ifApplies[T any](f *rankFlags, flag string, value T) *T {
	if slices.Contains(measures[f.measure], flag) {
		return &value
	}
	return nil
}

// A status writes messages and, on a terminal, a progress bar once the work has proved long.
type status struct {
	mu       sync.Mutex
	out      io.Writer
	quiet    bool
	columns  int // of the terminal, or 0 if there is none
	nextDraw time.Time
	barShown bool
}

func newStatus(out io.Writer, quiet bool) *status {
	s := &status{out: out, quiet: quiet, nextDraw: time.Now().Add(300 * time.Millisecond)}
	if f, ok := out.(*os.File); ok && !quiet && term.IsTerminal(int(f.Fd())) {
		width, _, _ := term.GetSize(int(f.Fd()))
		s.columns = cmp.Or(max(width, 0), 80)
	}
	return s
}

func (s *status) say(message string) {
	if !s.quiet {
		s.warn(message)
	}
}

func (s *status) warn(message string) {
	s.eraseBar()
	_, _ = fmt.Fprintln(s.out, message)
}

func (s *status) progress(p btdw.Progress) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.columns == 0 || time.Now().Before(s.nextDraw) {
		return
	}
	const cells = 24
	bar := fmt.Sprintf("step %d", p.Done)
	if share := p.Fraction(); share >= 0 {
		full := int(share * cells)
		bar = fmt.Sprintf("[%s%s] %3.0f%%", strings.Repeat("#", full), strings.Repeat("-", cells-full), 100*share)
	} else if strings.HasPrefix(p.Task, "reading") {
		bar = fmt.Sprintf("%d MB", p.Done/1e6)
	}
	if bar += " " + p.Task; p.Residual > 0 {
		bar += fmt.Sprintf(", residual %.1e", p.Residual)
	}
	_, _ = fmt.Fprintf(s.out, "\r%.*s\x1b[K", s.columns-1, bar)
	s.barShown, s.nextDraw = true, time.Now().Add(100*time.Millisecond)
}

func (s *status) eraseBar() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.barShown {
		_, _ = io.WriteString(s.out, "\r\x1b[K")
		s.barShown = false
	}
}
