// Package labels stores the names of millions of nodes without a string for each.
package labels

import (
	"hash/maphash"
	"math/bits"
	"strconv"
	"sync"

	"golang.org/x/text/unicode/norm"
)

// A Set is an immutable list of distinct labels, safe to share between goroutines.
type Set struct {
	n     int
	first int     // labels count up from here, if neither ints nor ends is set
	ints  []int64 // decimal labels
	text  string  // label i is text[ends[i-1]:ends[i]]
	ends  []int

	once  sync.Once
	seed  maphash.Seed
	slots []int32 // open addressing: index + 1, or 0 if free
}

// Range returns the n labels first, first+1, ….
func Range(first, n int) *Set { return &Set{n: n, first: first} }

// FromInts returns the labels that spell ids in decimal. It keeps the slice.
func FromInts(ids []int64) *Set { return &Set{n: len(ids), ints: ids} }

// FromBytes returns the labels text[ends[i-1]:ends[i]]. It keeps ends.
func FromBytes(text []byte, ends []int) *Set {
	return &Set{n: len(ends), text: string(text), ends: ends}
}

// FromStrings returns a copy of names.
func FromStrings(names []string) *Set {
	var text []byte
	ends := make([]int, len(names))
	for i, name := range names {
		text = append(text, name...)
		ends[i] = len(text)
	}
	return FromBytes(text, ends)
}

// Len returns the number of labels.
func (s *Set) Len() int { return s.n }

// At returns label i. It panics if i is out of range.
func (s *Set) At(i int) string {
	switch {
	case i < 0 || i >= s.n:
		panic("btdw: node " + strconv.Itoa(i) + " is out of range: there are " + strconv.Itoa(s.n) + " nodes")
	case s.ints != nil:
		return strconv.FormatInt(s.ints[i], 10)
	case s.ends == nil:
		return strconv.Itoa(s.first + i)
	case i == 0:
		return s.text[:s.ends[0]]
	}
	return s.text[s.ends[i-1]:s.ends[i]]
}

// Strings returns all labels in a new slice.
func (s *Set) Strings() []string {
	names := make([]string, s.n)
	for i := range names {
		names[i] = s.At(i)
	}
	return names
}

// Index returns the position of label, or else of one that Unicode defines as the same, as when
// an accent is stored apart from its letter. The first call builds an index.
func (s *Set) Index(label string) (int, bool) {
	if s.ints == nil && s.ends == nil {
		v, err := strconv.Atoi(label)
		if err != nil || v < s.first || v >= s.first+s.n || strconv.Itoa(v) != label {
			return 0, false
		}
		return v - s.first, true
	}
	s.once.Do(s.buildIndex)
	composed, same, found := norm.NFC.String(label), 0, false
	for at := s.home(composed); s.slots[at] != 0; at = (at + 1) % len(s.slots) {
		i := int(s.slots[at]) - 1
		if name := s.At(i); name == label {
			return i, true
		} else if !found && norm.NFC.String(name) == composed {
			same, found = i, true
		}
	}
	return same, found
}

func (s *Set) home(composed string) int {
	at, _ := bits.Mul64(maphash.String(s.seed, composed), uint64(len(s.slots)))
	return int(at)
}

func (s *Set) buildIndex() {
	s.seed, s.slots = maphash.MakeSeed(), make([]int32, 2*s.n+1)
	for i := range s.n {
		at := s.home(norm.NFC.String(s.At(i)))
		for s.slots[at] != 0 {
			at = (at + 1) % len(s.slots)
		}
		s.slots[at] = int32(i + 1)
	}
}

// Nearest returns the label that looks most like label, or "" if none is close.
func (s *Set) Nearest(label string) string { return Nearest(label, s.n, s.At) }
