package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/btdw/internal/mem"
	"github.com/walkbook/walkbook/internal/advice"
)

// A Builder gathers the network that a parser finds in a file.
type Builder struct {
	*reading.File
	Network

	DefaultDirection Direction   // of the graph, for the edges that do not state their own
	Directions       []Direction // of each edge up to the last that states one
	DirectionSettled bool        // the parser has set the network's direction itself

	WeightSource     string   // where the file keeps weights, as the notes name it
	weightRank       int      // of the attribute in use, among the names for weights
	weightKey        string   // that attribute's name
	WeightCandidates []string // other numeric attributes
	WithoutWeight    int      // edges with no weight of their own
	NonPositive      int      // edges whose unused weight is 0 or less

	detailsTooLarge bool
	scratch         []byte
}

// NewBuilder returns a builder of the network in a file.
func NewBuilder(f *reading.File) *Builder {
	b := &Builder{File: f}
	b.Details = Details{Numerals: numeral.Reader{Mark: '.'}, byName: map[string]int{}}
	return b
}

// Reserve makes room for n more edges. When that takes a copy, it makes room for as many as the
// share of the file read so far predicts. Pages that stay untouched cost no memory.
func (b *Builder) Reserve(n int) {
	need := len(b.From) + n
	if need <= cap(b.From) {
		return
	}
	if err := b.CheckItems(need); err != nil && b.Text != nil {
		b.Text.Fail(err) // the parser meets the end of the text, and this is the fault that is reported
	}
	size := 2 * need
	if share := b.Source.Fraction(); share > 0 && need > 1<<14 {
		size = max(need+need/4, int(min(1.1*float64(need)/share, 64*float64(need))))
	}
	if b.CheckItems(size) != nil { // stop at the limit, so that this runs again when it is passed
		size = max(int(b.Source.UnpackLimit()/reading.ItemCost), need+need/8)
	}
	b.Resize(size)
}

// Resize makes room for size edges in all.
func (b *Builder) Resize(size int) {
	if size <= cap(b.From) {
		return
	}
	b.From = append(mem.Make[int32](size)[:0], b.From...)
	b.To = append(mem.Make[int32](size)[:0], b.To...)
	if b.Options.Weighted {
		b.Weights = append(mem.Make[float64](size)[:0], b.Weights...)
	}
}

// AddEdge adds an edge whose weight has been checked.
func (b *Builder) AddEdge(from, to int32, d Direction, weight float64) {
	b.Reserve(1)
	if d != Unstated {
		b.Directions = append(append(b.Directions, make([]Direction, len(b.From)-len(b.Directions))...), d)
	}
	b.From, b.To = append(b.From, from), append(b.To, to)
	if b.Options.Weighted {
		b.Weights = append(b.Weights, weight)
	} else if weight <= 0 {
		b.NonPositive++
	}
}

// CheckWeight refuses a weight that is to be used and cannot be. The text is for the message.
func (b *Builder) CheckWeight(line int, weight float64, text string) error {
	if !b.Options.Weighted || weight >= 0 && !math.IsInf(weight, 1) {
		return nil
	}
	return input.Errorf(line, "the weight %s is not a finite number of 0 or more; correct it, or leave out %v", phrase.Quote(text), advice.Use("Weighted", true))
}

// A Field is a named value of a node or an edge.
type Field struct {
	Key, Value string
	Type       reading.Type
}

// Weigh finds the weight among an edge's attributes. One attribute serves the whole file: if a
// better one turns up, the edges before it count as having none.
func (b *Builder) Weigh(line int, fields []Field) (float64, error) {
	best, bestRank := Field{}, 0
	for _, f := range fields {
		if len(f.Value) > reading.MaxName {
			f.Value = f.Value[:40] + "…" // it is no number, and may be a default that every edge repeats
		}
		rank := heading.WeightRank(f.Key)
		if b.Options.Weight != "" {
			rank = 0
			if strings.EqualFold(f.Key, b.Options.Weight) {
				rank = 1
			}
		}
		if rank > bestRank && strings.TrimSpace(f.Value) != "" {
			best, bestRank = f, rank
		}
		if rank == 0 && b.Options.Weighted && len(b.WeightCandidates) < 20 && !slices.Contains(b.WeightCandidates, f.Key) && numeral.Is(f.Value) {
			b.WeightCandidates = append(b.WeightCandidates, f.Key)
		}
	}
	if bestRank > b.weightRank {
		b.weightRank, b.weightKey = bestRank, best.Key
		b.WeightSource = "the attribute " + phrase.Quote(best.Key)
		b.WithoutWeight, b.NonPositive = len(b.From), 0
		for k := range b.Weights {
			b.Weights[k] = 1
		}
	}
	if bestRank == 0 || bestRank < b.weightRank {
		b.WithoutWeight++
		return 1, nil
	}
	weight, ok := numeral.Parse(strings.TrimSpace(best.Value))
	if !ok {
		weight = math.NaN()
	}
	return weight, b.CheckWeight(line, weight, best.Value)
}

// FinishEdges settles direction and weights once every edge is in, and notes what it assumed.
func (b *Builder) FinishEdges() error {
	if !b.DirectionSettled {
		b.settleDirection()
	}
	switch {
	case !b.Options.Weighted && b.WeightSource != "":
		b.Note("the weights in %s are not used; %v uses them", b.WeightSource, advice.Use("Weighted", true))
		if b.NonPositive > 0 {
			b.Note("%s of weight 0 or less kept like any other", phrase.Counted(b.NonPositive, "edge"))
		}
	case !b.Options.Weighted:
	case b.WeightSource != "":
		b.Note("weights are from %s", b.WeightSource)
		if b.WithoutWeight > 0 {
			b.Note("%s with no weight taken to weigh 1", phrase.Counted(b.WithoutWeight, "edge"))
		}
	case b.Options.Weight != "":
		return fmt.Errorf("no edge has a weight named %s; the numbers on edges are: %s", phrase.Quote(b.Options.Weight), cmp.Or(phrase.QuoteAll(b.WeightCandidates), "none"))
	case len(b.WeightCandidates) > 0:
		return advice.Errorf("nothing in the file is named as a weight; choose among %s with %v", phrase.QuoteAll(b.WeightCandidates), advice.Use("WeightColumn"))
	default:
		b.Note("the file has no weights, so an edge weighs the number of times that it is listed")
	}
	if b.Options.Weighted && b.Weights == nil {
		b.Weights = []float64{}
	}
	if b.detailsTooLarge {
		b.Details, b.TimeSource = Details{}, ""
		b.Note("the other columns of the edges were dropped, as they expand to more than %d MiB plus %d times the file's size", input.FreeUnpack>>20, input.MaxRatio)
	}
	if b.Options.NeedTimes && b.TimeSource == "" {
		return b.findTimes()
	}
	return nil
}

// KeepEdges drops the edges of which keep is false.
func (b *Builder) KeepEdges(keep func(k int) bool) {
	kept := make([]bool, len(b.From))
	for k := range kept {
		kept[k] = keep(k)
	}
	b.trackRows()
	b.From, b.To, b.Weights = filter(b.From, kept), filter(b.To, kept), filter(b.Weights, kept)
	b.Directions, b.Details.rowOf = filter(b.Directions, kept), filter(b.Details.rowOf, kept)
}

// filter removes, in place, the items that are not marked as kept.
func filter[T any](items []T, kept []bool) []T {
	left := items[:0]
	for k, item := range items {
		if kept[k] {
			left = append(left, item)
		}
	}
	return left
}

// DropFirstEdge removes an edge that has turned out to be a header, with any node that only it names.
// The nodes stay in the order of their first mention.
func (b *Builder) DropFirstEdge() {
	b.KeepEdges(func(k int) bool { return k > 0 })
	var names []string
	place := slices.Repeat([]int32{-1}, b.Names.Len())
	renumber := func(i int32) int32 {
		if place[i] < 0 {
			place[i] = int32(len(names))
			names = append(names, b.Names.At(int(i)))
		}
		return place[i]
	}
	for k := range b.From {
		b.From[k] = renumber(b.From[k])
		b.To[k] = renumber(b.To[k])
	}
	b.Names = labels.FromStrings(names)
}

// NoteEntries takes the entries of a matrix as its weights, unless all are 1 and no weights were asked for.
func (b *Builder) NoteEntries(entries []float64) {
	if b.Options.Weighted || slices.ContainsFunc(entries, func(x float64) bool { return x != 1 }) {
		b.WeightSource = "the matrix"
	}
}
