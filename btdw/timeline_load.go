package btdw

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw/internal/temporal"
	"github.com/walkbook/walkbook/btdw/internal/times"
	"github.com/walkbook/walkbook/internal/advice"
)

// LoadTimeline reads a file of time-stamped edges, and cuts it into snapshots every so often:
//
//   - by a calendar unit, such as "day", "week", "month", "quarter" or "2 years";
//   - by a duration, such as "hour", "15m" or "90 seconds";
//   - by a number in the unit of the times, such as "3600", if they are plain numbers;
//   - or, for "each", at every distinct time.
//
// Only periods with a row become snapshots. Times may be ISO dates, a spreadsheet's dates, Unix times or plain
// numbers. Where they could be read in two ways, as 01/02/2024 can, the error says so and [TimeFormat] decides.
// It takes the options of [Load], and [TimeColumn]. Print the timeline to see what was assumed.
func LoadTimeline(path, every string, opts ...Option) (*Timeline, error) {
	return cutTimeline(every, opts, func() (*contacts, error) { return loadContacts(path, opts) })
}

// ReadTimeline is like [LoadTimeline] for a stream.
func ReadTimeline(r io.Reader, every string, opts ...Option) (*Timeline, error) {
	return cutTimeline(every, opts, func() (*contacts, error) { return readContacts(r, opts) })
}

// TimelineFromTable is like [LoadTimeline] for a table with a row for each time-stamped edge.
func TimelineFromTable(t Tabular, every string, opts ...Option) (*Timeline, error) {
	return cutTimeline(every, opts, func() (*contacts, error) { return tableContacts(t, opts) })
}

func cutTimeline(every string, opts []Option, read func() (*contacts, error)) (*Timeline, error) {
	o := gather(opts)
	ctx := o.context()
	spelling := advice.SpellingOf(ctx)
	if _, err := times.Cut(nil, every, o.timeFormat); err != nil { // before a long read
		return nil, timeError(err, spelling)
	}
	rows, err := read()
	if err != nil {
		return nil, err
	}
	if len(rows.from) == 0 {
		return nil, &ParameterError{"the number of edges", 0, "at least one, with its time"}
	}
	// The union comes first, as it checks the weights.
	union, err := newGraph(ctx, edgeList{names: rows.names, from: rows.from, to: rows.to, weights: rows.weights, directed: rows.directed})
	if err != nil {
		return nil, err
	}
	union.attrs = rows.attrs
	return unlessDone(ctx, len(rows.from), func() (*Timeline, error) {
		periods, err := times.Cut(rows.times, every, o.timeFormat)
		if err != nil {
			return nil, timeError(err, spelling)
		}
		t := &Timeline{union: union, times: Column{name: "time", text: periods.Starts, numbers: periods.Values}}
		var repeats int
		t.contacts, repeats = contactsByPeriod(rows, periods)
		t.notes = slices.Concat(rows.notes, []string{"the times are from " + rows.timeName}, periods.Notes, droppedNotes(rows, union.summary.LoopsDropped, repeats))
		return t, nil
	})
}

func timeError(err error, spelling advice.Spelling) error {
	e, ok := errors.AsType[*times.Error](err)
	if !ok {
		return err
	}
	want := e.Want
	if len(e.Formats) > 0 {
		options := make([]string, len(e.Formats))
		for i, format := range e.Formats {
			options[i] = spelling(advice.Use("TimeFormat", format))
		}
		want += ": give " + strings.Join(options, " or ")
	}
	return &ParameterError{Name: e.What, Value: strconv.Quote(e.Value), Want: want}
}

// contactsByPeriod also returns the number of rows that repeat a contact of their period.
func contactsByPeriod(rows *contacts, periods times.Periods) (c *temporal.Contacts, repeats int) {
	c = &temporal.Contacts{Nodes: rows.names.Len(), Directed: rows.directed, Weighted: rows.weights != nil}
	arcs := make([][]temporal.Arc, len(periods.Starts))
	for k, period := range periods.Of {
		arc := temporal.Arc{From: rows.from[k], To: rows.to[k], Weight: 1}
		if c.Weighted {
			arc.Weight = rows.weights[k]
		}
		if arc.From == arc.To || arc.Weight == 0 {
			continue
		}
		arcs[period] = append(arcs[period], arc)
		if !c.Directed {
			arcs[period] = append(arcs[period], temporal.Arc{From: arc.To, To: arc.From, Weight: arc.Weight})
		}
	}
	for _, snapshot := range arcs {
		repeats += c.Add(snapshot)
	}
	if !c.Directed {
		repeats /= 2
	}
	return c, repeats
}

func droppedNotes(rows *contacts, loops, repeats int) (notes []string) {
	if loops > 0 {
		notes = append(notes, counted(loops, "loop")+" dropped")
	}
	if slices.Contains(rows.weights, 0) {
		notes = append(notes, "edges of weight 0 were dropped")
	}
	if repeats > 0 {
		how := "counts once"
		if rows.weights != nil {
			how = "has its weights added up"
		}
		notes = append(notes, fmt.Sprintf("%s merged: a contact that repeats within a snapshot %s", counted(repeats, "row"), how))
	}
	return notes
}
