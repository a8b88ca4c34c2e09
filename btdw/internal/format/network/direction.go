package network

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/internal/advice"
)

// A Direction is what a file says of an edge.
type Direction uint8

const (
	Unstated Direction = iota
	Directed
	Undirected
)

// The words for a directed edge in Gephi's translations and others like them. A negation before one makes it undirected.
var (
	directedWords = strings.Fields(`dirigé dirigée orienté orientée dirigida dirigido direcionado direcionada dirigit gerichtet gericht
		orientato orientata orientat orientată diretto diretta řízené orientovaná orientovaný skierowana skierowany yönlü irányított riktad rettet suunnattu
		ориентированное ориентированный ориентированная направленное направленный направленная орієнтований спрямований режисер
		有向 有向的 有向性 방향성 दिशात्मक`)
	undirectedWords = strings.Fields(`yönsüz irányítatlan suuntaamaton нережисований 无向 无向的 無向 無向的 無向性`)
	negations       = strings.Fields(`un non not no não nao ne nie on o u не 무 비 अ`)
)

// ParseDirection reads the words of Gephi's Type column, in any of its languages, and of GEXF and GraphML.
func ParseDirection(word string) (d Direction, ok bool) {
	word = strings.TrimSuffix(strings.TrimSpace(word), ".")
	switch {
	case strings.EqualFold(word, "directed"):
		return Directed, true
	case strings.EqualFold(word, "undirected"), strings.EqualFold(word, "mutual"):
		return Undirected, true
	case word == "" || len(word) > 50:
		return Unstated, word == ""
	}
	word = strings.ToLower(lex.Composed(word))
	if slices.Contains(directedWords, word) {
		return Directed, true
	}
	for _, negation := range negations {
		rest, negated := strings.CutPrefix(word, negation)
		rest = strings.TrimLeft(rest, " -\u00a0")
		if negated && (rest == "directed" || slices.Contains(directedWords, rest)) {
			return Undirected, true
		}
	}
	if slices.Contains(undirectedWords, word) {
		return Undirected, true
	}
	return Unstated, false
}

// DirectedIf reads a truth value that says whether edges are directed.
func DirectedIf(word string) (d Direction, ok bool) {
	switch strings.ToLower(strings.TrimSpace(word)) {
	case "true", "1", "1.0", "yes":
		return Directed, true
	case "false", "0", "0.0", "no":
		return Undirected, true
	case "":
		return Unstated, true
	}
	return Unstated, false
}

// settleDirection makes the graph directed if any edge is. Its undirected edges then go both ways.
func (b *Builder) settleDirection() {
	var count [3]int
	for _, d := range b.Directions {
		count[cmp.Or(d, b.DefaultDirection)]++
	}
	count[b.DefaultDirection] += len(b.From) - len(b.Directions)
	stated := b.DefaultDirection
	if count[Directed] > 0 {
		stated = Directed
	} else if count[Undirected] > 0 {
		stated = Undirected
	}
	b.Directed = stated == Directed
	switch {
	case b.Options.Directed != nil:
		b.Directed = *b.Options.Directed
		if stated == Undirected && b.Directed {
			b.Note("the file says that it is undirected; as asked, each edge was read as an arc from its first node to its second")
		} else if stated == Directed && !b.Directed {
			b.Note("the file says that it is directed; as asked, direction was dropped")
		}
	case stated == Unstated:
		b.Note("the file does not state a direction, so it was read as undirected; %v reads each edge as an arc", advice.Use("Directed", true))
	case count[Unstated] > 0:
		b.Note("%s with no stated direction taken to be like the rest; %v sets it for all",
			phrase.Counted(count[Unstated], "edge"), advice.Use("Directed"))
	}
	if !b.Directed || count[Directed] == 0 || count[Undirected] == 0 {
		return
	}
	b.Note("the file mixes directed and undirected edges: %s went in as an arc each way; %v drops all direction",
		phrase.Counted(count[Undirected], "undirected edge"), advice.Use("Directed", false))
	for k := range len(b.From) {
		d := b.DefaultDirection
		if k < len(b.Directions) {
			d = cmp.Or(b.Directions[k], d)
		}
		if d == Undirected {
			b.AddReverse(k)
		}
	}
}

// AddReverse adds the arc opposite to edge k, unless that is a loop.
func (b *Builder) AddReverse(k int) {
	if from, to := b.From[k], b.To[k]; from != to {
		if b.trackRows() {
			b.Details.rowOf = append(b.Details.rowOf, b.Details.rowOf[k])
		}
		b.From, b.To = append(b.From, to), append(b.To, from)
		if b.Options.Weighted {
			b.Weights = append(b.Weights, b.Weights[k])
		}
	}
}

// IsSymmetric reports whether the edges from the start-th on, read as entries of a matrix with
// the given values, equal their transpose. The values may be nil.
func (b *Builder) IsSymmetric(start int, values []float64) bool {
	type entry struct {
		key   uint64
		value float64
	}
	var upper, lower []entry
	for k := start; k < len(b.From); k++ {
		i, j, value := uint64(b.From[k]), uint64(b.To[k]), 0.0
		if values != nil {
			value = values[k-start]
		}
		if i < j {
			upper = append(upper, entry{i<<32 | j, value})
		} else if i > j {
			lower = append(lower, entry{j<<32 | i, value})
		}
	}
	if len(upper) != len(lower) {
		return false
	}
	order := func(p, q entry) int { return cmp.Or(cmp.Compare(p.key, q.key), cmp.Compare(p.value, q.value)) }
	slices.SortFunc(upper, order)
	slices.SortFunc(lower, order)
	// A matrix that was computed is often symmetric only to rounding.
	return slices.EqualFunc(upper, lower, func(p, q entry) bool {
		return p.key == q.key && (p.value == q.value || math.Abs(p.value-q.value) <= 1e-12*math.Abs(p.value))
	})
}

// KeepTriangle drops the entries below the diagonal, so that a symmetric pair is one edge.
func (b *Builder) KeepTriangle() { b.KeepEdges(func(k int) bool { return b.From[k] <= b.To[k] }) }

// SettleBySymmetry makes the graph of a matrix undirected if the entries, one for each edge, equal their transpose.
func (b *Builder) SettleBySymmetry(entries []float64) {
	symmetric := b.IsSymmetric(0, entries)
	b.DirectionSettled, b.Directed = true, !symmetric
	switch {
	case b.Options.Directed != nil:
		b.Directed = *b.Options.Directed
	case symmetric:
		b.Note("the matrix is symmetric, so it was read as undirected; %v reads each entry as an arc", advice.Use("Directed", true))
	default:
		b.Note("the matrix is not symmetric, so each entry was read as an arc from its row to its column; %v drops direction", advice.Use("Directed", false))
	}
	if symmetric && !b.Directed {
		b.KeepTriangle()
	}
}
