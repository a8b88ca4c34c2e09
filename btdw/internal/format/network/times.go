package network

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/format/heading"
	"github.com/walkbook/walkbook/btdw/internal/format/phrase"
	"github.com/walkbook/walkbook/internal/advice"
)

// findTimes settles which of the edges' details is their time, in a format whose attributes have names.
func (b *Builder) findTimes() error {
	names := b.Details.Names
	if asked := b.Options.Time; asked != "" {
		b.TimeColumn = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, asked) })
		if b.TimeColumn < 0 {
			return advice.Errorf("%v names %s, but the edges have %s", advice.Use("TimeColumn"), phrase.Quote(asked), cmp.Or(phrase.QuoteAll(names), "no attributes"))
		}
	} else {
		likeliest := heading.LikeliestTimes(names)
		if len(likeliest) != 1 {
			return NoTimeColumn(names)
		}
		b.TimeColumn = likeliest[0]
	}
	b.TimeSource = "the attribute " + phrase.Quote(names[b.TimeColumn])
	return nil
}

// NoTimeColumn is the error for edges whose times are wanted, and are not plainly in one of their other columns.
func NoTimeColumn(others []string) error {
	if len(others) == 0 {
		return errors.New("the edges have no times; each needs a source, a target and a time")
	}
	return advice.Errorf("it is not plain which of %s holds the times of the edges; name it with %v", phrase.QuoteAll(others), advice.Use("TimeColumn"))
}
