package chart

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/plot"
)

const (
	day         = 24 * 60 * 60
	firstSecond = -62135596800 // of the year 1
	lastSecond  = 253402300799 // of the year 9999
)

// Dates makes the horizontal axis a calendar, and gives the last line or points their dates in place of x:
//
//	chart.Line(nil, visits).Dates(days)
//
// The dates are a []time.Time, a []string such as "2024-03-31" or "2024-03-31 14:05", or Unix seconds
// as a []float64. With nil, the chart's values of x are Unix seconds already, as they must be for
// [Chart.XRange], [Chart.VLine] and [Chart.Text]. The axis is in the time zone of the first date, or UTC.
func (c *Chart) Dates(dates any) *Chart {
	seconds, zone, err := unixSeconds(dates)
	if err != nil {
		return c.fail("Dates: %w", err)
	}
	if c.x.zone == nil {
		c.x.zone = zone
	}
	if dates == nil {
		return c
	}
	l, ok := latest[*series](c, "Dates", "lines and points")
	if !ok {
		return c
	}
	if len(seconds) != len(l.y) {
		return c.fail("Dates: there are %s but %s", count(len(l.y), "value"), count(len(seconds), "date"))
	}
	l.x = seconds
	return c
}

// unixSeconds converts what Dates takes. A blank or zero date is NaN.
func unixSeconds(dates any) (seconds []float64, zone *time.Location, err error) {
	var times []time.Time
	switch dates := dates.(type) {
	case nil:
	case []float64:
		if i := slices.IndexFunc(dates, func(v float64) bool { return v < firstSecond || v > lastSecond }); i >= 0 {
			return nil, nil, fmt.Errorf("%v is not a date from the year 1 to 9999: want Unix seconds, so divide milliseconds by 1000", dates[i])
		}
		seconds = slices.Clone(dates)
	case []time.Time:
		times = dates
	case []string:
		times = make([]time.Time, len(dates))
		for i, text := range dates {
			if times[i], err = parseDate(text); err != nil {
				return nil, nil, err
			}
		}
	default:
		return nil, nil, fmt.Errorf("the type %T is not valid: want a []time.Time, a []string, or Unix seconds as a []float64", dates)
	}
	for _, t := range times {
		if t.IsZero() {
			seconds = append(seconds, math.NaN())
			continue
		}
		seconds = append(seconds, float64(t.Unix())+float64(t.Nanosecond())/1e9)
		if zone == nil {
			zone = t.Location()
		}
	}
	if zone == nil {
		zone = time.UTC
	}
	return seconds, zone, nil
}

// parseDate reads only dates that start with the year: 03/04/2024 is March in one country and April in another.
func parseDate(text string) (time.Time, error) {
	iso := strings.NewReplacer("/", "-", "T", " ").Replace(strings.TrimSpace(text))
	if iso == "" {
		return time.Time{}, nil
	}
	for _, layout := range []string{"2006-1-2", "2006-1-2 15:04:05Z07:00", "2006-1-2 15:04:05", "2006-1-2 15:04Z07:00", "2006-1-2 15:04", "2006-1", "2006"} {
		if t, err := time.ParseInLocation(layout, iso, time.UTC); err == nil {
			return t, nil
		}
	}
	return time.Time{}, fmt.Errorf(`%q is not a date such as "2024-03-31" or "2024-03-31 14:05": time.Parse reads other forms`, text)
}

func timeAt(seconds float64, zone *time.Location) time.Time {
	whole := math.Floor(seconds)
	return time.Unix(int64(whole), int64(1e9*(seconds-whole))).Round(time.Millisecond).In(zone)
}

// writeDate writes as much of a time as is not zero.
func writeDate(t time.Time) string {
	return strings.TrimSuffix(strings.TrimSuffix(t.Format("2006-01-02 15:04:05.999"), ":00"), " 00:00")
}

// A calendarUnit is a field of a date, in which ticks may be counted.
type calendarUnit struct {
	seconds     float64 // about
	steps       []int
	short, long string // layouts; the long one is for the first tick, and where a greater unit turns over
}

// calendar lists the units in the order of the arguments of time.Date.
var calendar = []calendarUnit{
	{365.25 * day, []int{1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000}, "2006", "2006"},
	{30.4 * day, []int{1, 2, 3, 4, 6}, "Jan", "Jan 2006"},
	{day, []int{1, 2, 3, 7, 14}, "2 Jan", "2 Jan 2006"},
	{3600, []int{1, 2, 3, 6, 12}, "15:04", "2 Jan 15:04"},
	{60, []int{1, 2, 5, 10, 15, 30}, "15:04", "2 Jan 15:04"},
	{1, []int{1, 2, 5, 10, 15, 30}, "15:04:05", "2 Jan 15:04:05"},
}

const years, days = 0, 2 // positions in calendar

// dateTicks marks round dates or times, about room of them at most.
func dateTicks(low, high float64, room int, zone *time.Location) []plot.Tick {
	unit, step := calendarStep((high - low) / float64(room))
	start := timeAt(low, zone)
	fields := [...]int{start.Year(), int(start.Month()), start.Day(), start.Hour(), start.Minute(), start.Second()}
	origins := [...]int{0, 1, 1, 0, 0, 0}
	copy(fields[unit+1:], origins[unit+1:])
	fields[unit] -= (fields[unit] - origins[unit]) % step

	period := "2006" // what the long layout adds to the short one
	if unit > days {
		period = time.DateOnly
	}
	var ticks []plot.Tick
	var last time.Time
	for ; ; fields[unit] += step {
		t := time.Date(fields[0], time.Month(fields[1]), fields[2], fields[3], fields[4], fields[5], 0, zone)
		seconds := float64(t.Unix())
		if seconds > high {
			return ticks
		}
		if seconds < low || len(ticks) > 0 && !t.After(last) { // the hour that a clock skips comes twice
			continue
		}
		layout := calendar[unit].short
		if len(ticks) == 0 || t.Format(period) != last.Format(period) {
			layout = calendar[unit].long
		}
		ticks, last = append(ticks, plot.Tick{Value: seconds, Label: t.Format(layout)}), t
	}
}

// calendarStep returns the least round step of at least so many seconds.
func calendarStep(least float64) (unit, step int) {
	for unit = len(calendar) - 1; unit >= years; unit-- {
		for _, step = range calendar[unit].steps {
			if float64(step)*calendar[unit].seconds >= least {
				return unit, step
			}
		}
	}
	return years, step
}
