package heading

import (
	"slices"
	"strings"
	"unicode"

	"github.com/walkbook/walkbook/btdw/internal/format/lex"
)

// The words for a point in time, the surest first. Plurals such as "days" are durations, and may be weights.
var (
	momentWords = strings.Fields(`timestamp timestamps datetime date time ts t unixtime epoch when start begin onset created
		datum zeit zeitstempel fecha horodatage`)
	periodWords = strings.Fields(`year month week day hour minute quarter period wave season semester round iteration yr timestep step tick frame snapshot
		jahr monat woche année annee mois semaine jour heure año ano mes semana día dia hora`)
	closingWords = strings.Fields(`end until`)
	// These only end in "date".
	notDates = strings.Fields(`update candidate mandate validate consolidate`)
)

// How surely a name means a time.
const (
	notTime = iota
	mentionsTime
	isPeriod
	isMoment
)

// IsTime reports whether a column of that name holds times.
func IsTime(name string) bool { return timeRank(name) != notTime }

// LikeliestTimes returns the positions of the names that most surely mean a time.
func LikeliestTimes(names []string) (positions []int) {
	best := mentionsTime
	for j, name := range names {
		switch rank := timeRank(name); {
		case rank > best:
			best, positions = rank, []int{j}
		case rank == best:
			positions = append(positions, j)
		}
	}
	return positions
}

// timeRank takes "Date" or "created_at" for a moment and "Week No" for a period. "travelTime" and "birth_year"
// mention a time, but "trips_per_day" and "sentiment" do not.
func timeRank(name string) int {
	if len(name) > 60 {
		return notTime
	}
	words := wordsOf(name)
	if n := len(words); n > 1 && slices.Contains([]string{"id", "no", "nr", "num", "number", "index", "utc"}, words[n-1]) {
		words = words[:n-1]
	}
	if len(words) == 0 || slices.Contains(words, "per") {
		return notTime
	}
	whole, last := strings.Join(words, ""), words[len(words)-1]
	holdsTime := func(word string) bool {
		return !slices.Contains(notDates, word) && (strings.HasPrefix(word, "time") || strings.HasSuffix(word, "time") ||
			strings.HasPrefix(word, "date") || strings.HasSuffix(word, "date"))
	}
	switch {
	case slices.Contains(momentWords, whole), len(words) == 2 && slices.Contains(momentWords, words[0]) && (last == "at" || last == "time" || last == "date"):
		return isMoment
	case slices.Contains(periodWords, whole):
		return isPeriod
	case slices.Contains(closingWords, whole), slices.ContainsFunc(words, holdsTime), slices.Contains(periodWords, last), len(words) > 1 && (last == "at" || last == "ts"):
		return mentionsTime
	}
	return notTime
}

// wordsOf splits "startTime" or "START_TIME" into "start" and "time".
func wordsOf(name string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range lex.Composed(name) {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}
