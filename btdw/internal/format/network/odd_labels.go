package network

import (
	"hash/maphash"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/format/reading"
)

// NoteOddLabels points out labels that may be mistakes. They are left as they are.
func NoteOddLabels(r *reading.File, in *LabelIndex) {
	if in.merged != "" {
		r.Note("labels that differ only in how Unicode stores an accent, such as %s, are one node", phrase.Quote(in.merged))
	}
	if in.words > 0 && in.words <= 4 && in.Len() >= 5*in.words {
		var odd []string
		for _, name := range in.Names {
			if _, ok := numeral.Integer(name); !ok {
				odd = append(odd, name)
			}
		}
		r.Note("every label is a plain whole number except %s; if that is a heading or a footer, delete its line", phrase.QuoteAll(odd))
	}
	for _, code := range append([]string{"#N/A"}, numeral.SpreadsheetErrors...) {
		if in.HasText([]byte(code)) {
			r.Note("the label %s looks like a spreadsheet's error, and is one node however many cells hold it", phrase.Quote(code))
		}
	}
	if i := slices.IndexFunc(in.Names, func(name string) bool { return strings.Contains(name, "E+") && roundedID().MatchString(name) }); i >= 0 {
		r.Note("the label %s looks like a long number that a spreadsheet has rounded, so several nodes may have become one; export the column as text", phrase.Quote(in.Names[i]))
	}
	if len(in.Names) > reading.MaxLookAlike {
		return
	}
	seed, first := maphash.MakeSeed(), make(map[uint64]int, len(in.Names))
	for i, name := range in.Names {
		key := maphash.String(seed, looseForm(name))
		if j, ok := first[key]; ok {
			r.Note("%s and %s look alike but are written differently, so they are separate nodes", phrase.Quote(in.Names[j]), phrase.Quote(name))
			return
		}
		first[key] = i
	}
}

// roundedID matches how Excel saves a number of twelve digits or more.
var roundedID = lex.Regexp(`^\d([.,]\d{1,5})?E\+[1-9]\d$`)

var plainPunctuation = strings.NewReplacer("’", "'", "–", "-", "\u200b", "", "\x00", "")

// looseForm drops what tends to differ by accident: case, spacing, typography and padding zeros.
func looseForm(label string) string {
	if !lex.IsASCII(label) {
		label = plainPunctuation.Replace(norm.NFKC.String(label))
	}
	label = strings.TrimSuffix(strings.TrimSuffix(strings.TrimSpace(label), ".0"), ".")
	return strings.TrimLeft(strings.ToLower(strings.Join(strings.Fields(label), " ")), "0")
}
