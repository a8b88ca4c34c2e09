package network

import (
	"slices"
	"strconv"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/btdw/internal/mem"
)

// A LabelIndex numbers labels from 0 in the order of their first mention.
//
// A label that is the one way to write an integer (7, but not 007, +7 or 7.0) is looked up by
// its value, in a plain array where the values are dense enough. Any other is hashed as text.
type LabelIndex struct {
	Direct []int32 // by value: the number plus 1, or 0
	reach  int64   // direct may grow to this length
	sparse map[int64]int32
	text   spellings // as written, and in their composed (NFC) forms
	words  int       // labels that are no integers

	values []int64  // of each label, while all are integers
	Names  []string // of each label, from the first that is not
	merged string   // a label that was also spelled with other combining accents

	hasOtherForms bool // some label was not in its composed form
}

func (in *LabelIndex) Len() int { return len(in.values) + len(in.Names) }

// Allow lets the array take a share of memory in proportion to a file of the given size.
func (in *LabelIndex) Allow(size int64) { in.reach = min(max(size/4, 1<<22), 1<<28) }

// Integer returns the number of the label that spells v.
func (in *LabelIndex) Integer(v int64) int32 {
	if uint64(v) < uint64(len(in.Direct)) && in.Direct[v] != 0 {
		return in.Direct[v] - 1
	}
	return in.rareInteger(v)
}

func (in *LabelIndex) rareInteger(v int64) int32 {
	id, seen := in.sparse[v]
	if !seen {
		id = int32(in.Len())
		if in.Names != nil {
			in.Names = append(in.Names, strconv.FormatInt(v, 10))
		} else {
			// So many labels are likely to fill the array, and room that stays untouched costs nothing.
			if n := len(in.values); n == cap(in.values) && n >= 1<<14 {
				in.values = append(mem.Make[int64](max(2*n, min(len(in.Direct), 128*n)))[:0], in.values...)
			}
			in.values = append(in.values, v)
		}
	}
	in.Extend(v)
	if v < int64(len(in.Direct)) {
		in.Direct[v] = id + 1
	} else if !seen {
		if in.sparse == nil {
			in.sparse = map[int64]int32{}
		}
		in.sparse[v] = id
	}
	return id
}

// Extend lengthens the array to hold v, if that is within reach.
func (in *LabelIndex) Extend(v int64) {
	if size := int64(len(in.Direct)); v >= size && v < in.reach {
		longer := mem.Make[int32](int(max(2*size, v+v/8+1)))
		copy(longer, in.Direct)
		in.Direct = longer
	}
}

// grown doubles a full slice: append grows long ones by a quarter, and leaves more garbage.
func grown[T any](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return slices.Grow(s, len(s)+1)
}

// ID returns the number of a label, adding it if it is new. Spellings that Unicode defines
// as the same text, such as é as one character or two, are one label, spelled as it was first.
func (in *LabelIndex) ID(label []byte) int32 {
	if v, ok := numeral.Integer(label); ok {
		return in.Integer(v)
	}
	id, known := in.text.find(label)
	if known {
		// Only a label that was first met in another form can differ from its composed one.
		if in.hasOtherForms && in.Names[id] != string(label) {
			in.merged = lex.Composed(string(label))
		}
		return id
	}
	name := string(label)
	composed := lex.Composed(name)
	if composed != name {
		in.hasOtherForms = true
		id, known = in.text.find([]byte(composed))
	}
	if known {
		in.merged = composed
		in.text.add(name, id)
		return id
	}
	if in.Names == nil {
		in.Names, in.values = append([]string{}, in.Set().Strings()...), nil
	}
	id = int32(len(in.Names))
	in.Names = append(grown(in.Names), name)
	in.words++
	in.text.add(name, id)
	if composed != name {
		in.text.add(composed, id)
	}
	return id
}

// HasText reports whether a label that is no integer has been met.
func (in *LabelIndex) HasText(label []byte) bool {
	_, ok := in.text.find([]byte(lex.Composed(string(label))))
	return ok
}

// Set returns the labels so far.
func (in *LabelIndex) Set() *labels.Set {
	if in.Names != nil {
		return labels.FromStrings(in.Names)
	}
	return labels.FromInts(in.values)
}
