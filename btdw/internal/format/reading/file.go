// Package reading holds what every reader of a file shares: its options, its notes and the limits.
package reading

import (
	"context"
	"slices"

	"github.com/walkbook/walkbook/btdw/internal/format/numeral"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// Options override the guesses of a reader. The zero value guesses everything.
type Options struct {
	Format, Encoding, Sheet             string
	Source, Target, Weight, Label, Time string // names of columns or attributes, or positions from 1
	Delimiter                           rune
	Skip                                int // lines at the top
	Directed, Header, DecimalComma      *bool
	Weighted, Bipartite                 bool
	NeedTimes                           bool // the edges are for a timeline, so one of their columns is a time
	Lenient                             bool // load a file that disagrees with its own declarations
}

// A File is a file that is being read, with what has been assumed of it so far.
type File struct {
	Context context.Context
	Options Options
	Source  *input.Source
	Text    *input.Text // nil unless the file is text
	Kind    string      // the format as the notes name it
	Notes   []string

	spelling advice.Spelling
	noted    map[string]int // how many notes each format string has made
}

// NewFile starts a read. The context says how its notes spell options.
func NewFile(ctx context.Context, o Options) *File {
	return &File{Context: ctx, Options: o, spelling: advice.SpellingOf(ctx), noted: map[string]int{}}
}

// Note records an assumption once, and no more than a few of one kind.
func (r *File) Note(format string, args ...any) {
	const most = 5
	if r.noted[format] > most {
		return
	}
	if note := r.spelling.Sprintf(format, args...); !slices.Contains(r.Notes, note) {
		r.noted[format]++
		if r.noted[format] > most {
			note += " (and perhaps more of this kind)"
		}
		r.Notes = append(r.Notes, note)
	}
}

// Inconsistent reports a file that disagrees with itself: an error, or a note if that was asked for.
func (r *File) Inconsistent(line int, format string, args ...any) error {
	if r.Options.Lenient {
		r.Note(format, args...)
		return nil
	}
	return input.Errorf(line, format+"; %v loads it as it is", append(args, advice.Use("Strict", false))...)
}

// CheckCount compares the number of things that a file declares with the number that it has.
func (r *File) CheckCount(line int, noun string, declared, found int) error {
	switch {
	case found < declared:
		return r.Inconsistent(line, "the file declares %s but ends after %d, so it seems to be cut off", phrase.Counted(declared, noun), found)
	case found > declared:
		return r.Inconsistent(line, "the file declares %s but holds %d", phrase.Counted(declared, noun), found)
	}
	return nil
}

// NoteOpenEnd is for where a cut in the last line is likelier than a person who left off its end. Counts cannot show one.
func (r *File) NoteOpenEnd() {
	if r.Text != nil && len(r.Source.Packing) == 0 && r.Text.EndsInMidLine() {
		r.Note("the last line has no line end; if the file was cut off there, its last edge may be wrong")
	}
}

// NewNumerals returns a reader of numbers for a file with that delimiter.
func (r *File) NewNumerals(delimiter byte) numeral.Reader {
	n := numeral.Reader{Usual: '.', Asked: r.Options.DecimalComma != nil, Abroad: delimiter == ';' || delimiter == '\t'}
	if delimiter == ';' {
		n.Usual = ','
	}
	if r.Options.DecimalComma != nil {
		n.Mark = '.'
		if *r.Options.DecimalComma {
			n.Mark = ','
		}
	}
	return n
}

// NoteGuess says so if the decimal mark was guessed, or a number would be a fraction but for the others.
func (r *File) NoteGuess(n numeral.Reader) {
	if n.Guessed != "" {
		r.Note("%s was read as a fraction; if its mark groups thousands, use %v", phrase.Quote(n.Guessed), advice.Use("DecimalComma", n.Mark == '.'))
	}
	if n.Whole != "" {
		r.Note("the point in %s was taken to group thousands, since other numbers have a decimal comma; if it is a decimal mark too, write all the numbers one way", phrase.Quote(n.Whole))
	}
}
