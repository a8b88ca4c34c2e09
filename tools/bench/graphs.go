package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/walkbook/walkbook/btdw"
)

// graph returns the path of a graph from make_graphs.py with scale million nodes, generating it if need be.
func (b *bench) graph(name string, scale float64) (string, error) {
	folder := filepath.Join(b.graphs, fmt.Sprint(scale))
	path := filepath.Join(folder, name+".txt")
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	log.Printf("generating graphs in %s", folder)
	partial := folder + ".partial" // so that an interrupted run leaves no graph that is cut short
	if _, _, err := execute(b.script("make_graphs.py", partial, fmt.Sprint(scale))); err != nil {
		return "", err
	}
	return path, os.Rename(partial, folder)
}

// derived returns the path of a graph that write makes, with a source of random numbers that is always the same.
func (b *bench) derived(name string, write func(io.Writer, *rand.Rand) error) (string, error) {
	path := filepath.Join(b.graphs, name+".txt")
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	if err := os.MkdirAll(b.graphs, 0o755); err != nil {
		return "", err
	}
	file, err := os.Create(path + ".partial")
	if err != nil {
		return "", err
	}
	out := bufio.NewWriter(file)
	if err := errors.Join(write(out, rand.New(rand.NewPCG(1, 2))), out.Flush(), file.Close()); err != nil {
		return "", err
	}
	return path, os.Rename(file.Name(), path)
}

// say writes a line of a graph file. The writer is buffered, and reports any error when it is flushed.
func say(out io.Writer, fields ...any) { _, _ = fmt.Fprintln(out, fields...) }

// weighted returns a copy of a generated graph, with whole weights from 1 to 5.
func (b *bench) weighted(name string, scale float64) (string, error) {
	path, err := b.graph(name, scale)
	if err != nil {
		return "", err
	}
	return b.derived(fmt.Sprint(name, "-weighted-", scale), func(out io.Writer, r *rand.Rand) error {
		text, err := os.ReadFile(path)
		for line := range strings.Lines(string(text)) {
			if fields := strings.Fields(line); fields[0] == "#" {
				say(out, strings.TrimSpace(line))
			} else {
				say(out, fields[0], fields[1], 1+r.IntN(5))
			}
		}
		return err
	})
}

// citations has each of n papers cite 8 of the 600 before it. Ten arcs run forwards in time, and close its cycles.
func (b *bench) citations(n int) (string, error) {
	return b.derived(fmt.Sprint("citations-", n), func(out io.Writer, r *rand.Rand) error {
		say(out, "# Directed graph: citations")
		for i := 1; i < n; i++ {
			for range 8 {
				say(out, i, i-1-r.IntN(min(i, 600)))
			}
		}
		for range 10 {
			i, j := r.IntN(n), r.IntN(n)
			say(out, min(i, j), max(i, j))
		}
		return nil
	})
}

// ring has n nodes in a ring of layers of 100. Each node has 4 arcs into the next layer.
func (b *bench) ring(n int) (string, error) {
	const width = 100
	return b.derived(fmt.Sprint("ring-", n), func(out io.Writer, r *rand.Rand) error {
		say(out, "# Directed graph: a ring of layers")
		for i := range n {
			for range 4 {
				say(out, i, (i-i%width+width+r.IntN(width))%n)
			}
		}
		return nil
	})
}

// realGraph returns a network from the folder of real ones, as an edge list of integers: all that the peers read.
func (b *bench) realGraph(name, file string, directed bool) (string, error) {
	return b.derived(name, func(out io.Writer, _ *rand.Rand) error {
		g, err := btdw.Load(filepath.Join(b.networks, file), btdw.Directed(directed))
		if err != nil {
			return err
		}
		say(out, map[bool]string{true: "# Directed graph", false: "# Undirected graph"}[directed])
		for _, e := range g.Edges() {
			i, _ := g.Index(e.From)
			j, _ := g.Index(e.To)
			say(out, fmt.Sprintf("%d\t%d", i, j))
		}
		return nil
	})
}
