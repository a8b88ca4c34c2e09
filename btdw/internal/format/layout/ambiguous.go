package layout

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/walkbook/walkbook/btdw/internal/input"
	"github.com/walkbook/walkbook/internal/advice"
)

// A choice is one way to read the rows, with the option that asks for it.
type choice struct {
	reads  string
	option advice.Option
}

// ambiguous refuses rows that give several plausible graphs.
func ambiguous(line int, why string, choices ...choice) error {
	format, args := "%s", []any{why}
	for _, c := range choices {
		format += "; to read %s, use %v"
		args = append(args, c.reads, c.option)
	}
	return input.Errorf(line, format, args...)
}

// asEnds is the choice of two columns as the ends of edges.
func (l *Layout) asEnds(source, target int) choice {
	return choice{fmt.Sprintf("edges from %s to %s", l.Describe(source), l.Describe(target)), advice.Use("Columns", l.key(source), l.key(target))}
}

// key returns what an option must say to name column j.
func (l *Layout) key(j int) string {
	if name := l.Name(j); name != "" && slices.Index(l.Names, name) == j {
		return name
	}
	return strconv.Itoa(j + 1)
}
