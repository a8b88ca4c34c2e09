package format

import (
	"hash/maphash"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// noteOddLabels points out labels that may be mistakes. They are left as they are.
func (r *reader) noteOddLabels(in *interner) {
	if in.merged != "" {
		r.note("labels that differ only in how Unicode stores an accent, such as %s, are one node", quote(in.merged))
	}
	if words := len(in.text); words > 0 && words <= 4 && in.len() >= 5*words {
		var odd []string
		for _, name := range in.names {
			if _, ok := canonicalInt(name); !ok {
				odd = append(odd, name)
			}
		}
		r.note("every label is a plain whole number except %s; if that is a heading or a footer, delete its line", quoteAll(odd))
	}
	for _, code := range append([]string{"#N/A"}, spreadsheetErrors...) {
		if _, ok := in.text[code]; ok {
			r.note("the label %s looks like a spreadsheet's error, and is one node however many cells hold it", quote(code))
		}
	}
	if i := slices.IndexFunc(in.names, func(name string) bool { return strings.Contains(name, "E+") && roundedID().MatchString(name) }); i >= 0 {
		r.note("the label %s looks like a long number that a spreadsheet has rounded, so several nodes may have become one; export the column as text", quote(in.names[i]))
	}
	if len(in.names) > maxLookAlike {
		return
	}
	seed, first := maphash.MakeSeed(), make(map[uint64]int, len(in.names))
	for i, name := range in.names {
		key := maphash.String(seed, looseForm(name))
		if j, ok := first[key]; ok {
			r.note("%s and %s look alike but are written differently, so they are separate nodes", quote(in.names[j]), quote(name))
			return
		}
		first[key] = i
	}
}

// roundedID matches how Excel saves a number of twelve digits or more.
var roundedID = lazyRegexp(`^\d([.,]\d{1,5})?E\+[1-9]\d$`)

var plainPunctuation = strings.NewReplacer("’", "'", "–", "-", "\u200b", "", "\x00", "")

// looseForm drops what tends to differ by accident: case, spacing, typography and padding zeros.
func looseForm(label string) string {
	if !isASCII(label) {
		label = plainPunctuation.Replace(norm.NFKC.String(label))
	}
	label = strings.TrimSuffix(strings.TrimSuffix(strings.TrimSpace(label), ".0"), ".")
	return strings.TrimLeft(strings.ToLower(strings.Join(strings.Fields(label), " ")), "0")
}
