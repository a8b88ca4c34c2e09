package format

import (
	"slices"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/walkbook/walkbook/btdw/internal/labels"
	"github.com/walkbook/walkbook/btdw/internal/mem"
)

// An interner numbers labels from 0 in the order of their first mention.
//
// A label that is the one way to write an integer (7, but not 007, +7 or 7.0) is looked up by
// its value, in a plain array where the values are dense enough. Any other is hashed as text.
type interner struct {
	direct []int32 // by value: the number plus 1, or 0
	reach  int64   // direct may grow to this length
	sparse map[int64]int32
	text   map[string]int32 // by the composed (NFC) form

	values []int64  // of each label, while all are integers
	names  []string // of each label, from the first that is not
	merged string   // a label that was also spelled with other combining accents
}

func (in *interner) len() int { return len(in.values) + len(in.names) }

// allow lets the array take a share of memory in proportion to a file of the given size.
func (in *interner) allow(size int64) { in.reach = min(max(size/4, 1<<22), 1<<28) }

// canonicalInt parses the shortest decimal form of an integer in [0, 10¹⁸).
func canonicalInt[T string | []byte](s T) (v int64, ok bool) {
	if len(s) == 0 || len(s) > 18 || s[0] == '0' && len(s) > 1 {
		return 0, false
	}
	for i := range len(s) {
		d := s[i] - '0'
		if d > 9 {
			return 0, false
		}
		v = 10*v + int64(d)
	}
	return v, true
}

// integer returns the number of the label that spells v.
func (in *interner) integer(v int64) int32 {
	if uint64(v) < uint64(len(in.direct)) && in.direct[v] != 0 {
		return in.direct[v] - 1
	}
	return in.rareInteger(v)
}

func (in *interner) rareInteger(v int64) int32 {
	id, seen := in.sparse[v]
	if !seen {
		id = int32(in.len())
		if in.names != nil {
			in.names = append(in.names, strconv.FormatInt(v, 10))
		} else {
			// So many labels are likely to fill the array, and room that stays untouched costs nothing.
			if n := len(in.values); n == cap(in.values) && n >= 1<<14 {
				in.values = append(mem.Make[int64](max(2*n, min(len(in.direct), 128*n)))[:0], in.values...)
			}
			in.values = append(in.values, v)
		}
	}
	in.extend(v)
	if v < int64(len(in.direct)) {
		in.direct[v] = id + 1
	} else if !seen {
		if in.sparse == nil {
			in.sparse = map[int64]int32{}
		}
		in.sparse[v] = id
	}
	return id
}

// extend lengthens the array to hold v, if that is within reach.
func (in *interner) extend(v int64) {
	if size := int64(len(in.direct)); v >= size && v < in.reach {
		longer := mem.Make[int32](int(max(2*size, v+v/8+1)))
		copy(longer, in.direct)
		in.direct = longer
	}
}

// grown doubles a full slice: append grows long ones by a quarter, and leaves more garbage.
func grown[T any](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return slices.Grow(s, len(s)+1)
}

// id returns the number of a label, adding it if it is new. Spellings that Unicode defines
// as the same text, such as é as one character or two, are one label, spelled as it was first.
func (in *interner) id(label []byte) int32 {
	if v, ok := canonicalInt(label); ok {
		return in.integer(v)
	}
	id, ok := in.text[string(label)]
	if ok && in.names[id] == string(label) {
		return id
	}
	name := string(label)
	key := composed(name)
	id, ok = in.text[key]
	if ok {
		if in.names[id] != name {
			in.merged = key
		}
		return id
	}
	if in.names == nil {
		in.names, in.values = append([]string{}, in.set().Strings()...), nil
		in.text = map[string]int32{}
	}
	id = int32(len(in.names))
	in.text[key], in.names = id, append(grown(in.names), name)
	return id
}

// hasText reports whether a label that is no integer has been met.
func (in *interner) hasText(label []byte) bool {
	_, ok := in.text[composed(string(label))]
	return ok
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func composed(s string) string {
	if isASCII(s) {
		return s
	}
	return norm.NFC.String(s)
}

// set returns the labels so far.
func (in *interner) set() *labels.Set {
	if in.names != nil {
		return labels.FromStrings(in.names)
	}
	return labels.FromInts(in.values)
}
