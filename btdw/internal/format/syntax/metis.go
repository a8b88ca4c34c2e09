package syntax

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/network"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/internal/advice"
)

// A metisHeader is the first line of a METIS file: "nodes edges [flags [weights of each node]]".
type metisHeader struct {
	nodes, edges int
	sized        bool // each line starts with its node's size,
	nodeWeights  int  // and then its weights
	weighted     bool // a weight follows each neighbour
}

func parseMETISHeader(words [][]byte) (h metisHeader, ok bool) {
	if len(words) < 2 || len(words) > 4 {
		return h, false
	}
	numbers := []int{0, 0, 0, 1}
	for i, word := range words {
		n, err := strconv.Atoi(string(word))
		if err != nil || n < 0 || n > math.MaxInt/4 || i == 2 && (len(bytes.Trim(word, "01")) > 0 || n > 111) {
			return h, false
		}
		numbers[i] = n
	}
	flags := numbers[2]
	return metisHeader{numbers[0], numbers[1], flags/100 == 1, flags / 10 % 10 * max(numbers[3], 1), flags%10 == 1}, true
}

// split cuts a node's line into what describes the node, and its neighbours, each step words apart.
func (h metisHeader) split(words [][]byte) (own, neighbours [][]byte, step int, ok bool) {
	n := h.nodeWeights
	if h.sized {
		n++
	}
	step = 1
	if h.weighted {
		step = 2
	}
	if len(words) < n || (len(words)-n)%step != 0 {
		return nil, nil, step, false
	}
	return words[:n], words[n:], step, true
}

// METIS reads the format of METIS and Chaco. Line i lists the neighbours of node i, so each edge is there twice.
//
//	3 2
//	2
//	1 3
//	2
func METIS(b *network.Builder) error {
	b.Kind = "METIS"
	b.DefaultDirection = network.Undirected
	var h metisHeader
	var attrs network.Attributes
	var words [][]byte
	var entries []float64
	node, last := -1, 0 // the header is line 0
	for {
		at := b.Text.LineNumber()
		line, _ := b.Text.Line()
		if line == nil {
			break
		}
		words = lex.Words(words, line)
		if len(words) > 0 && words[0][0] == '%' || len(words) == 0 && (node < 0 || node >= h.nodes) {
			continue
		}
		node, last = node+1, at
		if node == 0 {
			var ok bool
			h, ok = parseMETISHeader(words)
			if !ok {
				return notMETIS(at, "%s is not the numbers of nodes and edges", phrase.Quote(line))
			}
			if err := reading.CheckDeclaredNodes(at, h.nodes, math.MaxInt); err != nil {
				return err
			}
			continue
		}
		own, neighbours, step, ok := h.split(words)
		if node > h.nodes {
			return notMETIS(at, "there are more lines than the %s declared", phrase.Counted(h.nodes, "node"))
		} else if !ok {
			return notMETIS(at, "the line lacks a weight that the first line promises")
		}
		if err := b.CheckItems(node * (1 + len(own))); err != nil {
			return err
		}
		for k, word := range own {
			attrs.Set(int32(node-1), network.Field{Key: h.attribute(k), Value: string(word)})
		}
		for k := 0; k < len(neighbours); k += step {
			to, ok := numeral.Whole(neighbours[k])
			if !ok || to < 1 || to > h.nodes {
				return notMETIS(at, "%s is not a node from 1 to %d", phrase.Quote(neighbours[k]), h.nodes)
			}
			weight := 1.0
			if h.weighted {
				weight, ok = numeral.Parse(string(neighbours[k+1]))
				if !ok {
					return notMETIS(at, "the weight %s is not a number", phrase.Quote(neighbours[k+1]))
				}
				if err := b.CheckWeight(at, weight, string(neighbours[k+1])); err != nil {
					return err
				}
				entries, b.WeightSource = append(entries, weight), "the lists of neighbours"
			}
			b.AddEdge(int32(node-1), int32(to-1), network.Unstated, weight)
		}
	}
	if node < 0 {
		return errors.New("the file has no line with the numbers of nodes and edges")
	}
	// The blank lines of the last nodes are often trimmed, which the count of edges shows to be harmless.
	if err := reading.CheckDeclaredNodes(last, h.nodes, node); err != nil {
		return err
	}
	if err := b.CheckCount(last, "edge", h.edges, (len(b.From)+1)/2); err != nil {
		return err
	}
	if !b.IsSymmetric(0, entries) {
		if err := b.Inconsistent(last, "some edges are not listed alike from both their ends, so the file is malformed or cut off"); err != nil {
			return err
		}
	} else if b.Options.Directed == nil || !*b.Options.Directed {
		b.KeepTriangle()
	}
	b.NoteOpenEnd()
	b.Names, b.Attributes = labels.Range(1, h.nodes), attrs.Columns(b.File, h.nodes, nil)
	return nil
}

// attribute names word k of those that describe a node.
func (h metisHeader) attribute(k int) string {
	if h.sized {
		k--
	}
	switch {
	case k < 0:
		return "size"
	case h.nodeWeights == 1:
		return "weight"
	}
	return "weight " + strconv.Itoa(k+1)
}

func notMETIS(line int, format string, args ...any) error {
	return input.Errorf(line, "%w, so the file is not sound METIS; if it is a plain edge list, use %v", fmt.Errorf(format, args...), advice.Use("Format", "edgelist"))
}

// IsMETIS reports whether text, which is a whole file or its start, has METIS's counts and lists each edge from both ends.
func IsMETIS(text []byte, whole bool) bool {
	if !whole {
		text = text[:bytes.LastIndexByte(text, '\n')+1]
	}
	var h metisHeader
	var words [][]byte
	pending := map[[2]int]bool{} // edges that have been listed from their lower end only
	owed := map[int]int{}        // how many of those end at each node
	node, mutual := -1, 0
	for line := range bytes.Lines(text) {
		words = lex.Words(words, lex.Trim(line))
		if len(words) > 0 && words[0][0] == '%' || len(words) == 0 && (node < 0 || node >= h.nodes) {
			continue
		}
		node++
		if node == 0 {
			var ok bool
			h, ok = parseMETISHeader(words)
			if !ok {
				return false
			}
			continue
		}
		_, neighbours, step, ok := h.split(words)
		for k := 0; ok && k < len(neighbours); k += step {
			to, _ := numeral.Whole(neighbours[k])
			switch {
			case to > node && to <= h.nodes:
				pending[[2]int{node, to}] = true
				owed[to]++
			case pending[[2]int{to, node}]:
				owed[node]--
				mutual++
			default:
				return false
			}
		}
		if !ok || node > h.nodes || owed[node] != 0 {
			return false
		}
	}
	if whole {
		return mutual > 1 && mutual == h.edges && mutual == len(pending)
	}
	return mutual >= 5
}
