package times

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// The formats that are not layouts of package time, besides the units of [counts].
const (
	dayFirst   = "day first"
	monthFirst = "month first"
)

// readDates reads the cells, of which numbers holds the values if all are numbers.
// The dates are all in one zone.
func readDates(cells []string, numbers []float64, format string) (dates []time.Time, notes []string, err error) {
	name := strings.ToLower(strings.TrimSpace(format))
	count, isCount := counts[name]
	switch {
	case isCount:
		dates, err = count.read(cells)
		return dates, nil, err
	case name == dayFirst || name == monthFirst:
		dates, err = parseDates(cells, layoutsFor(name), "a date with the "+name)
	case format != "":
		dates, err = parseDates(cells, []string{format}, fmt.Sprintf("a date in the layout %q; the other formats are "+
			`"day first", "month first", "spreadsheet", "seconds", "milliseconds", "microseconds" and "nanoseconds"`, format))
	case numbers != nil:
		return guessNumbers(cells, numbers)
	default:
		dates, notes, err = guessDates(cells)
	}
	if err != nil {
		return nil, nil, err
	}
	zoneNotes, err := toOneZone(cells, dates)
	return dates, append(notes, zoneNotes...), err
}

// guessDates reads the cells with the day first and with the month first. One date such as
// 13/01/2024 rules out a reading. If both stand and differ, as for 01/02/2024 alone, it refuses.
func guessDates(cells []string) ([]time.Time, []string, error) {
	const want = "a date such as 2024-01-31 or 2024-01-31 14:05, written like the others, or a number in every row"
	if dates, err := parseDates(cells, layoutsFor(""), want); err == nil {
		return dates, nil, nil
	}
	byDay, dayErr := parseDates(cells, layoutsFor(dayFirst), want)
	byMonth, monthErr := parseDates(cells, layoutsFor(monthFirst), want)
	switch {
	case dayErr != nil && monthErr != nil && len(byDay) >= len(byMonth): // the reading that got further blames the right row
		return nil, nil, dayErr
	case dayErr != nil && monthErr != nil:
		return nil, nil, monthErr
	case monthErr != nil:
		return byDay, []string{fmt.Sprintf("dates were read with the day first, as in %q", cells[len(byMonth)])}, nil
	case dayErr != nil:
		return byMonth, []string{fmt.Sprintf("dates were read with the month first, as in %q", cells[len(byDay)])}, nil
	}
	for row, date := range byDay {
		if other := byMonth[row]; !date.Equal(other) {
			const spelt = "2 January 2006"
			want := fmt.Sprintf("to know whether that is %s or %s, as day and month could be swapped", date.Format(spelt), other.Format(spelt))
			return nil, nil, rowError(cells, row, want, dayFirst, monthFirst)
		}
	}
	return byDay, nil, nil
}

func rowError(cells []string, row int, want string, formats ...string) error {
	return &Error{What: fmt.Sprintf("the time of edge %d", row+1), Value: cells[row], Want: want, Formats: formats}
}

// layoutsFor returns the layouts that leave no doubt, and those of an order of day and month.
func layoutsFor(order string) []string {
	days := []string{"2006-1-2", "2006/1/2", "2006.1.2", "2 Jan 2006", "2-Jan-2006", "2-Jan-06", "2 January 2006", "Jan 2, 2006", "January 2, 2006"}
	// 24-01-13 is left out, since it may start with its year.
	days = append(days, map[string][]string{
		dayFirst:   {"2/1/2006", "2/1/06", "2-1-2006", "2.1.2006", "2.1.06"},
		monthFirst: {"1/2/2006", "1/2/06", "1-2-2006"},
	}[order]...)
	layouts := slices.Concat(days, []string{"2006-01", "Jan 2006", "20060102T150405", "20060102T150405Z0700", time.RFC1123Z, time.RubyDate, time.ANSIC})
	for _, day := range days {
		for _, gap := range []string{"T", " ", ", "} {
			for _, clock := range []string{"15:04:05", "15:04", "3:04:05 PM", "3:04 PM", "3:04:05 pm", "3:04 pm"} {
				for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " UTC"} {
					layouts = append(layouts, day+gap+clock+zone)
				}
			}
		}
	}
	return layouts
}

// noZone marks a date that states none.
var noZone = time.FixedZone("no zone", 0)

// parseDates reads each cell by one of the layouts. On failure it returns the dates before the cell.
func parseDates(cells, layouts []string, want string) ([]time.Time, error) {
	dates := make([]time.Time, 0, len(cells))
	for row, cell := range cells {
		date, ok := parseDate(strings.Join(strings.Fields(cell), " "), layouts)
		if !ok {
			return dates, rowError(cells, row, want)
		}
		dates = append(dates, date)
	}
	return dates, nil
}

// parseDate moves the layout that fits to the front, as the next cell is likely to share it.
func parseDate(cell string, layouts []string) (time.Time, bool) {
	for i, layout := range layouts {
		zone := noZone
		if strings.Contains(layout, "07") || strings.HasSuffix(layout, "UTC") {
			zone = time.UTC
		}
		if date, err := time.ParseInLocation(layout, cell, zone); err == nil {
			copy(layouts[1:], layouts[:i])
			layouts[0] = layout
			return date, true
		}
	}
	return time.Time{}, false
}

// toOneZone leaves dates on their own clock if they share it, and otherwise moves all to UTC.
func toOneZone(cells []string, dates []time.Time) (notes []string, err error) {
	_, offset := dates[0].Zone()
	for row, date := range dates {
		if (date.Location() == noZone) != (dates[0].Location() == noZone) {
			return nil, rowError(cells, row, fmt.Sprintf("a zone on every time or on none, but the first is %q", cells[0]))
		}
		if _, own := date.Zone(); own != offset && notes == nil {
			notes = []string{"the times are in several zones, so periods are cut and named in UTC"}
		}
	}
	for row := 0; notes != nil && row < len(dates); row++ {
		dates[row] = dates[row].UTC()
	}
	return notes, nil
}

// A count is a way to write a date as a number of units since an origin.
type count struct {
	unit   time.Duration
	origin int64 // in Unix seconds
}

var counts = map[string]count{
	"seconds": {unit: time.Second}, "milliseconds": {unit: time.Millisecond},
	"microseconds": {unit: time.Microsecond}, "nanoseconds": {unit: time.Nanosecond},
	"spreadsheet": {unit: day, origin: time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC).Unix()},
}

func (c count) read(cells []string) ([]time.Time, error) {
	dates := make([]time.Time, len(cells))
	for row, cell := range cells {
		date, ok := c.date(strings.TrimSpace(cell))
		if !ok {
			return nil, rowError(cells, row, "a number that gives a date before the year 10000")
		}
		dates[row] = date.UTC()
	}
	return dates, nil
}

func (c count) date(cell string) (time.Time, bool) {
	const year10000 = 253402300800
	x, err := strconv.ParseFloat(cell, 64)
	seconds := x*c.unit.Seconds() + float64(c.origin)
	if err != nil || !(math.Abs(seconds) < year10000) {
		return time.Time{}, false
	}
	if whole, err := strconv.ParseInt(cell, 10, 64); err == nil && c.unit <= time.Second { // every digit counts
		perSecond := int64(time.Second / c.unit)
		return time.Unix(whole/perSecond, whole%perSecond*int64(c.unit)), true
	}
	// A fraction of a day is saved to about ten digits, so that 14:00 can come back as 13:59:59.9997.
	precision := time.Microsecond
	if c.unit == day {
		precision = 10 * time.Millisecond
	}
	whole, fraction := math.Modf(seconds)
	return time.Unix(int64(whole), int64(fraction*1e9)).Round(precision), true
}

// guessNumbers reads numbers as dates: by their digits, as in 20240131, or as Unix times, whose size
// gives their unit. Small numbers, such as 140 or 45322.5, could count anything, so it refuses them.
func guessNumbers(cells []string, numbers []float64) ([]time.Time, []string, error) {
	const digits = "20060102150405"
	if width := len(strings.TrimSpace(cells[0])); width >= 4 && width <= len(digits) && width%2 == 0 {
		dates, err := parseDates(cells, []string{digits[:width]}, "")
		if err == nil && !slices.ContainsFunc(dates, func(t time.Time) bool { return t.Year() < 1800 || t.Year() > 2100 }) {
			return dates, []string{fmt.Sprintf("times were read as dates: %s is %s", cells[0], dates[0].Format(time.DateTime))}, nil
		}
	}
	least, most := slices.Min(numbers), slices.Max(numbers)
	for _, name := range []string{"seconds", "milliseconds", "microseconds", "nanoseconds"} {
		unit := counts[name].unit.Seconds()
		if least*unit >= 1e8 && most*unit < 1e10 { // from 1973 to 2286
			dates, err := counts[name].read(cells)
			return dates, []string{"times were read as Unix " + name + ", and periods are cut and named in UTC"}, err
		}
	}
	return nil, nil, &Error{
		What: "the range of the times", Value: cells[slices.Index(numbers, least)] + " to " + cells[slices.Index(numbers, most)],
		Want:    `a cut by a number in their own unit, such as "3600", or else to know what they count`,
		Formats: []string{"seconds", "spreadsheet"},
	}
}
