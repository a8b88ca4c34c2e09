package main

import (
	"fmt"
	"math"
	"strings"
)

// agreement is the relative difference allowed between the two sides' check values.
const agreement = 1e-8

var peerJobs = []string{"load", "radius", "katz", "exp", "sweep"}

// differ returns the relative difference of two answers, and notes it if it is too large.
func (b *bench) differ(ours, theirs timing) float64 {
	d := math.Abs(ours.Check/theirs.Check - 1)
	b.disagreed = b.disagreed || !(d <= agreement)
	return d
}

// compare prints a row for each job, with a column for each graph file and the geometric mean.
func (b *bench) compare(title string, names, paths []string) error {
	var ours, theirs []report
	for _, path := range paths {
		o, err := b.walkbook(b.runs, source{path: path}, peerJobs...)
		if err != nil {
			return err
		}
		t, err := b.theirs(b.runs, path, peerJobs...)
		if err != nil {
			return err
		}
		ours, theirs = append(ours, o), append(theirs, t)
	}
	heading(title+": seconds, Walkbook / "+b.peerScript, append(append([]string{"Job"}, names...), "Faster by", "Answers differ by")...)
	for _, job := range peerJobs {
		cells, logs, worst := []string{job}, 0.0, 0.0
		for k := range paths {
			o, t := ours[k][job], theirs[k][job]
			cells = append(cells, fmt.Sprintf("%.3g / %.3g (%.1f×)", o.Seconds, t.Seconds, t.Seconds/o.Seconds))
			logs, worst = logs+math.Log(t.Seconds/o.Seconds), max(worst, b.differ(o, t))
		}
		row(append(cells, fmt.Sprintf("%.1f×", math.Exp(logs/float64(len(paths)))), fmt.Sprintf("%.0e", worst))...)
	}
	cells := []string{"peak MB"}
	for k := range paths {
		o, t := ours[k].peak(), theirs[k].peak()
		cells = append(cells, fmt.Sprintf("%.0f / %.0f (%.0f%%)", o/1e6, t/1e6, 100*o/t))
	}
	row(append(cells, "", "")...)
	return b.nearRadius(names, paths)
}

func (b *bench) nearRadius(names, paths []string) error {
	heading("Katz at 0.999 of the radius", "Graph", "Seconds", "Iterations")
	for k, path := range paths {
		r, err := b.walkbook(1, source{path: path}, "near")
		if err != nil {
			return err
		}
		row(names[k], fmt.Sprintf("%.3g", r["near"].Seconds), fmt.Sprint(r["near"].Steps))
	}
	return nil
}

func (b *bench) peer() error {
	var paths []string
	for _, name := range b.synthetic {
		path, err := b.graph(name, b.scale)
		if err != nil {
			return err
		}
		paths = append(paths, path)
	}
	return b.compare(fmt.Sprintf("%.0f nodes", 1e6*b.scale), b.synthetic, paths)
}

// real compares the two sides on the largest real networks.
func (b *bench) real() error {
	var names, paths []string
	for _, n := range []struct {
		name, file string
		directed   bool
	}{
		{"NDwww", "NDwww.net.gz", true}, {"Slashdot", "soc-Slashdot0902.txt.gz", true}, {"GitHub", "github_musae_edges.csv", false},
		{"Brightkite", "out.loc-brightkite_edges", false}, {"ct2010", "ct2010.mtx.gz", false},
	} {
		path, err := b.realGraph(n.name, n.file, n.directed)
		if err != nil {
			return err
		}
		names, paths = append(names, n.name), append(paths, path)
	}
	return b.compare("Real networks", names, paths)
}

// large shows how time and memory grow from one million nodes to ten.
func (b *bench) large() error {
	names := []string{"load", "katz", "exp"}
	heading("Ten times the nodes: seconds (times those before)", append(append([]string{"Graph"}, names...), "Peak GB")...)
	for _, name := range b.synthetic {
		var reports [2]report
		for k, scale := range []float64{b.scale, 10 * b.scale} {
			path, err := b.graph(name, scale)
			if err != nil {
				return err
			}
			reports[k], err = b.walkbook(b.runs, source{path: path}, names...)
			if err != nil {
				return err
			}
		}
		cells, peak := []string{name}, 0.0
		for _, job := range names {
			small, large := reports[0][job], reports[1][job]
			cells, peak = append(cells, fmt.Sprintf("%.3g (%.0f×)", large.Seconds, large.Seconds/small.Seconds)), max(peak, large.peak)
		}
		row(append(cells, fmt.Sprintf("%.1f", peak/1e9))...)
	}
	return nil
}

func (b *bench) london() error {
	t, err := b.cell(max(b.runs, 5), strings.Join([]string{
		"g := btdw.London()",
		`usage := must(btdw.LondonStations().Numbers("usage_2017"))`,
	}, "\n"), job{"must(g.Sweep(ctx, btdw.Steps(0.05, 0.26, 22), btdw.Steps(0, 1, 11), btdw.Against(usage)))", "steps = result.NumRows()"})
	if err != nil {
		return err
	}
	heading("London's α × θ grid, with radii, IPR and τ", "Points", "Milliseconds")
	row(fmt.Sprint(t.Steps), fmt.Sprintf("%.0f", 1000*t.Seconds))
	return nil
}
