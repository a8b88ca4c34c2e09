package main

import "fmt"

// versus words a time and its multiple of another, as in "1.2 (2.0×)".
func versus(t, reference timing) string {
	return fmt.Sprintf("%.3g (%.1f×)", t.Seconds, t.Seconds/reference.Seconds)
}

// weights times graphs with weights from 1 to 5 beside the same graphs without.
func (b *bench) weights() error {
	names := []string{"katz", "radius", "exp", "sweep", "eigenvector"}
	heading("Weights from 1 to 5: seconds (times those without weights)", append([]string{"Graph"}, names...)...)
	for _, name := range b.synthetic {
		plainPath, err := b.graph(name, b.scale)
		if err != nil {
			return err
		}
		weightedPath, err := b.weighted(name, b.scale)
		if err != nil {
			return err
		}
		cells := []string{name}
		for _, job := range names {
			plain, err := b.walkbook(b.runs, source{path: plainPath}, job)
			if err != nil {
				return err
			}
			weighted, err := b.walkbook(b.runs, source{path: weightedPath, weighted: true}, job)
			if err != nil {
				return err
			}
			cells = append(cells, versus(weighted[job], plain[job]))
		}
		row(cells...)
	}
	return nil
}

// acyclic times graphs with long cycles at several sizes, to show how the cost grows.
func (b *bench) acyclic() error {
	names := []string{"radius", "close", "eigenvector"}
	heading("Long cycles: seconds"+b.beforeLegend(), "Graph", "Nodes", "Radius", "Katz at 0.99", "Eigenvector")
	for _, kind := range []struct {
		name string
		make func(n int) (string, error)
	}{{"citations", b.citations}, {"ring", b.ring}} {
		for _, n := range []int{15_000, 60_000, 240_000} {
			path, err := kind.make(int(float64(n)*b.scale) / 100 * 100)
			if err != nil {
				return err
			}
			cells, err := b.besideBefore(source{path: path}, names, n < 100_000)
			if err != nil {
				return err
			}
			row(append([]string{kind.name, fmt.Sprint(float64(n) * b.scale)}, cells...)...)
		}
	}
	return nil
}

// roads times a weighted road graph at θ = 0, where its leading walks circle a few heavy blocks.
func (b *bench) roads() error {
	path, err := b.weighted("road", 0.04)
	if err != nil {
		return err
	}
	heading("A weighted road graph of 40,000 nodes: seconds"+b.beforeLegend(), "θ", "Radius", "Refusing an α", "Katz at 0.99", "Eigenvector")
	for _, theta := range []string{"1", "0"} {
		cells, err := b.besideBefore(source{path, true, theta}, []string{"radius", "refuse", "close", "eigenvector"}, true)
		if err != nil {
			return err
		}
		row(append([]string{theta}, cells...)...)
	}
	return nil
}

func (b *bench) beforeLegend() string {
	if b.before == "" {
		return ""
	}
	return ", now / before"
}

// besideBefore times some jobs and, if compare is set and there is an earlier binary, times that too.
func (b *bench) besideBefore(graph source, names []string, compare bool) (cells []string, err error) {
	now, err := b.walkbook(b.runs, graph, names...)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		cell := fmt.Sprintf("%.3g", now[name].Seconds)
		if compare && b.before != "" {
			earlier := *b
			earlier.binary = b.before
			before, err := earlier.onGraph(1, graph, name, now["radius"].Check)
			if err != nil {
				return nil, err
			}
			b.differ(now[name], before)
			cell += fmt.Sprintf(" / %.3g (%.0f×)", before.Seconds, before.Seconds/now[name].Seconds)
		}
		cells = append(cells, cell)
	}
	return cells, nil
}
