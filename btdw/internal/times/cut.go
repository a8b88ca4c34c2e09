// Package times reads the times of a list of contacts, and cuts them into periods.
package times

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Periods puts each row of a list in a period. Only periods that hold a row count.
type Periods struct {
	Of     []int32   // each row's period, from 0 in order of time
	Starts []string  // each period's start, as an ISO date or a number
	Values []float64 // the same starts if they are plain numbers, or else nil
	Notes  []string  // what was assumed
}

// An Error says what cannot be read or cut, and what would do.
type Error struct {
	What, Value, Want string
	Formats           []string // formats that would settle it, if any
}

func (e *Error) Error() string { return fmt.Sprintf("%s = %q: want %s", e.What, e.Value, e.Want) }

// Cut reads the cells as times, in a format that is guessed if it is empty, and cuts them
// every so often: by a calendar unit, a duration or a number, or else at "each" distinct time.
func Cut(cells []string, every, format string) (Periods, error) {
	step, err := parseStep(every)
	if err != nil || len(cells) == 0 {
		return Periods{}, err
	}
	numbers := parseNumbers(cells)
	if numbers != nil && format == "" && !step.isTime() && areExact(numbers) {
		return cutNumbers(numbers, step.number)
	}
	dates, notes, err := readDates(cells, numbers, format)
	if err != nil {
		return Periods{}, err
	}
	if step.number > 0 {
		return Periods{}, &Error{What: "the cut", Value: every, Want: `a unit too, as the times are dates: "day", "2 hours" or "15m"`}
	}
	periods := cutDates(dates, step)
	periods.Notes = notes
	return periods, nil
}

// A step is the length of a period. At most one field is set; with none, each distinct time is a period.
type step struct {
	months   int
	duration time.Duration
	number   float64
}

func (s step) isTime() bool { return s.months > 0 || s.duration > 0 }

const (
	day  = 24 * time.Hour
	week = 7 * day
)

var units = map[string]step{
	"second": {duration: time.Second}, "minute": {duration: time.Minute}, "hour": {duration: time.Hour},
	"day": {duration: day}, "d": {duration: day}, "week": {duration: week}, "w": {duration: week},
	"month": {months: 1}, "quarter": {months: 3}, "year": {months: 12},
}

// parseStep reads "each", "0.5", "1h30m", "day" or "2 weeks".
func parseStep(every string) (step, error) {
	const mostUnits = 10_000 // that many weeks still fit in a Duration
	text := strings.ToLower(strings.TrimSpace(every))
	if text == "each" {
		return step{}, nil
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil && number > 0 && !math.IsInf(number, 0) {
		return step{number: number}, nil
	}
	if duration, err := time.ParseDuration(text); err == nil && duration > 0 {
		return step{duration: duration}, nil
	}
	name := strings.TrimLeft(text, "0123456789")
	count, err := strconv.Atoi(cmp.Or(strings.TrimSuffix(text, name), "1"))
	unit, known := units[strings.TrimSuffix(strings.TrimSpace(name), "s")]
	if err != nil || !known || count < 1 || count > mostUnits {
		return step{}, &Error{What: "the cut", Value: every, Want: `a calendar unit such as "day", "week", "month" or "2 years", ` +
			`a duration such as "15m", a number in the unit of the times, or "each" for every distinct time`}
	}
	return step{months: count * unit.months, duration: time.Duration(count) * unit.duration}, nil
}

// parseNumbers returns nil unless every cell is a finite number.
func parseNumbers(cells []string) []float64 {
	numbers := make([]float64, len(cells))
	for i, cell := range cells {
		x, err := strconv.ParseFloat(strings.TrimSpace(cell), 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return nil
		}
		numbers[i] = x
	}
	return numbers
}

// areExact reports whether a float64 tells whole numbers of this size apart. It does not for Unix nanoseconds.
func areExact(numbers []float64) bool { return max(slices.Max(numbers), -slices.Min(numbers)) <= 1<<53 }

// cutNumbers cuts at the multiples of width, or at each distinct number if that is 0.
func cutNumbers(numbers []float64, width float64) (Periods, error) {
	for i := 0; width > 0 && i < len(numbers); i++ {
		place := numbers[i] / width
		if math.Abs(place) > 1e14 {
			return Periods{}, &Error{What: "the cut", Value: fmt.Sprint(width), Want: `a larger number for times of this size, or "each"`}
		}
		// 0.3 / 0.1 rounds to just under 3, yet 0.3 starts a period.
		start := math.Floor(place+math.Abs(place)*0x1p-51) * width
		if width != math.Trunc(width) {
			start, _ = strconv.ParseFloat(strconv.FormatFloat(start, 'g', 15, 64), 64)
		}
		numbers[i] = start
	}
	var periods Periods
	periods.Of, periods.Values = group(numbers, cmp.Compare)
	for _, start := range periods.Values {
		periods.Starts = append(periods.Starts, strconv.FormatFloat(start, 'f', -1, 64))
	}
	return periods, nil
}

// cutDates counts periods from the start of the first date's day, week or year, as suits the step.
func cutDates(dates []time.Time, s step) Periods {
	first := slices.MinFunc(dates, time.Time.Compare)
	origin := time.Date(first.Year(), first.Month(), first.Day(), 0, 0, 0, 0, first.Location())
	if s.duration%week == 0 {
		sinceMonday := (int(origin.Weekday()) + 6) % 7
		origin = origin.AddDate(0, 0, -sinceMonday)
	}
	for i, date := range dates {
		switch {
		case s.months > 0:
			months := 12*(date.Year()-first.Year()) + int(date.Month()-time.January)
			dates[i] = time.Date(first.Year(), time.January+time.Month(months-months%s.months), 1, 0, 0, 0, 0, first.Location())
		case s.duration > 0:
			// Truncate counts from the year 1, so the origin is moved there and back.
			shift := origin.Sub(origin.Truncate(s.duration))
			dates[i] = date.Add(-shift).Truncate(s.duration).Add(shift)
		}
	}
	of, starts := group(dates, time.Time.Compare)
	layout := time.DateOnly
	if slices.ContainsFunc(starts, hasClock) {
		layout = time.DateTime + ".999999999"
	}
	periods := Periods{Of: of}
	for _, start := range starts {
		periods.Starts = append(periods.Starts, start.Format(layout))
	}
	return periods
}

func hasClock(t time.Time) bool { return t.Hour()+t.Minute()+t.Second()+t.Nanosecond() > 0 }

// group returns the distinct values in order, and the place of each value among them.
func group[T any](values []T, compare func(a, b T) int) (places []int32, distinct []T) {
	equal := func(a, b T) bool { return compare(a, b) == 0 }
	distinct = slices.CompactFunc(slices.Clone(values), equal) // most lists are in order, and shrink at once
	slices.SortFunc(distinct, compare)
	distinct = slices.Clone(slices.CompactFunc(distinct, equal))
	places = make([]int32, len(values))
	place := 0
	for i, v := range values {
		if !equal(v, distinct[place]) {
			place, _ = slices.BinarySearchFunc(distinct, v, compare)
		}
		places[i] = int32(place)
	}
	return places, distinct
}
