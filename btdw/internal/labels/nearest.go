package labels

import (
	"strings"
	"unicode"
)

// longest is the number of characters of a label that Nearest compares.
const longest = 64

// Nearest returns the one of at(0), …, at(n−1) that is the fewest edits from label,
// ignoring case. Failing a close one, it returns the shortest that contains label, or "".
func Nearest(label string, n int, at func(int) string) string {
	label = strings.TrimSpace(label)
	want, lower := fold(nil, label), strings.ToLower(label)
	var best, containing string
	var have []rune
	row := make([]int, len(want)+1)
	limit := max(2, len(want)/3) + 1
	for i := 0; i < n && limit > 0; i++ {
		name := at(i)
		have = fold(have[:0], name)
		if d := distance(want, have, limit, row); d < limit {
			best, limit = name, d
		}
		if best == "" && len(want) > 2 && (containing == "" || len(name) < len(containing)) &&
			strings.Contains(strings.ToLower(name), lower) {
			containing = name
		}
	}
	if best == "" {
		return containing
	}
	return best
}

func fold(dst []rune, s string) []rune {
	for _, r := range s {
		if len(dst) == longest {
			break
		}
		dst = append(dst, unicode.ToLower(r))
	}
	return dst
}

// distance returns the Levenshtein distance from a to b, or limit if it is no less.
func distance(a, b []rune, limit int, row []int) int {
	if max(len(a)-len(b), len(b)-len(a)) >= limit {
		return limit
	}
	for i := range row {
		row[i] = i
	}
	for j, r := range b {
		corner, least := row[0], j+1
		row[0] = j + 1
		for i, q := range a {
			if q != r {
				corner++
			}
			corner, row[i+1] = row[i+1], min(corner, row[i]+1, row[i+1]+1)
			least = min(least, row[i+1])
		}
		if least >= limit {
			return limit
		}
	}
	return min(row[len(a)], limit)
}
