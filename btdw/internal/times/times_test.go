package times

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

func TestCut(t *testing.T) {
	for _, c := range []struct{ cells, every, format, want, note string }{
		{"3|1|2|1", "each", "", "3|1|2|1", ""},
		{"140|3599|3600|-1", "3600", "", "0|0|3600|-3600", ""},
		{"0.3|0.29|0.7|0.6", "0.1", "", "0.3|0.2|0.7|0.6", ""},
		{"2024-01-31|2024-02-01 09:30|2023-12-31T23:59:59", "month", "", "2024-01-01|2024-02-01|2023-12-01", ""},
		{"2024-03-31|2024-04-01|2025-01-01", "quarter", "", "2024-01-01|2024-04-01|2025-01-01", ""},
		{"2021-06-01|2022-12-31|2023-01-01", "2 years", "", "2021-01-01|2021-01-01|2023-01-01", ""},
		{"2024-01-03|2024-01-07|2024-01-08", "week", "", "2024-01-01|2024-01-01|2024-01-08", ""},
		{"2024-01-03|2024-01-14|2024-01-15", "2w", "", "2024-01-01|2024-01-01|2024-01-15", ""},
		{"2024-01-03|2024-01-05|2024-01-06", "3 days", "", "2024-01-03|2024-01-03|2024-01-06", ""},
		{"1500-01-01 12:00|2024-01-05 23:00", "day", "", "1500-01-01|2024-01-05", ""},
		{"2024-01-03 00:06|2024-01-03 00:07", "7m", "", "2024-01-03 00:00:00|2024-01-03 00:07:00", ""},
		{"2024-01-01T23:30:00-05:00|2024-01-02T00:30:00-05:00", "day", "", "2024-01-01|2024-01-02", ""},
		{"2024-01-01T10:20:00+05:30|2024-01-01T10:50:00+05:30", "hour", "", "2024-01-01 10:00:00|2024-01-01 10:00:00", ""},
		{"2024-01-01T23:30:00-05:00|2024-01-02T00:30:00Z", "day", "", "2024-01-02|2024-01-02", "UTC"},
		{"01/02/2024|13/02/2024", "day", "", "2024-02-01|2024-02-13", "day first"},
		{"1/2/24 1:05 PM|2/13/24 12:00 AM", "each", "", "2024-01-02 13:05:00|2024-02-13 00:00:00", "month first"},
		{"01/02/2024|03/02/2024", "day", "Month first", "2024-01-02|2024-03-02", ""},
		{"01.02.2024|03.02.2024", "day", "", "2024-02-01|2024-02-03", "day first"},
		{"01/01/2024|02/02/2024", "day", "", "2024-01-01|2024-02-02", ""},
		{"5-Mar-24| March 6,  2024 ", "day", "", "2024-03-05|2024-03-06", ""},
		{"1700000000|1700006400", "day", "", "2023-11-14|2023-11-15", "Unix seconds"},
		{"1700000000000|1700006400000", "day", "", "2023-11-14|2023-11-15", "Unix milliseconds"},
		{"1700000000000000002|1700000000000000001", "each", "", "2023-11-14 22:13:20.000000002|2023-11-14 22:13:20.000000001", "nanoseconds"},
		{"20240131|20240201", "month", "", "2024-01-01|2024-02-01", "read as dates"},
		{"202401311530|202402010000", "day", "", "2024-01-31|2024-02-01", "read as dates"},
		{"1998|2001", "year", "", "1998-01-01|2001-01-01", "read as dates"},
		{"45322.58333333|45322.6", "hour", "spreadsheet", "2024-01-31 14:00:00|2024-01-31 14:00:00", ""},
		{"140|3700", "hour", "seconds", "1970-01-01 00:00:00|1970-01-01 01:00:00", ""},
		{"24-01-13|24-02-01", "month", "06-01-02", "2024-01-01|2024-02-01", ""},
	} {
		p, err := Cut(strings.Split(c.cells, "|"), c.every, c.format)
		if err != nil {
			t.Errorf("%s by %s: %v", c.cells, c.every, err)
			continue
		}
		var got []string
		for _, period := range p.Of {
			got = append(got, p.Starts[period])
		}
		notes := strings.Join(p.Notes, "; ")
		if strings.Join(got, "|") != c.want || !strings.Contains(notes, c.note) || (notes == "") != (c.note == "") {
			t.Errorf("%s by %s gives %q with the notes %q, want %s and %q", c.cells, c.every, got, notes, c.want, c.note)
		}
		if p.Values == nil && !slices.IsSorted(p.Starts) || !slices.IsSorted(p.Values) {
			t.Errorf("%s by %s: the periods %q are out of order", c.cells, c.every, p.Starts)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ cells, every, format, want string }{
		{"01/02/2024|03/02/2024", "day", "", "1 February 2024 or 2 January 2024"},
		{"13/02/2024|02/13/2024", "day", "", "edge 2"},
		{"02/13/2024|02/14/2024|", "day", "", "edge 3"},
		{"2024-02-30", "day", "", "edge 1"},
		{"24-01-13", "day", "", "edge 1"},
		{"13/02/2024", "day", "month first", "month first"},
		{"2024-01-01", "day", "iso", `"spreadsheet"`},
		{"2024-01-01T00:00:00Z|2024-01-01T01:00:00", "day", "", "a zone on every time"},
		{"140|347640", "hour", "", "what they count"},
		{"45322|45400", "month", "", "what they count"},
		{"2024-01-01", "7", "", "a unit too"},
		{"1e300", "day", "seconds", "year 10000"},
		{"1", "fortnight", "", "calendar unit"},
		{"1", "", "", "calendar unit"},
		{"1", "0", "", "calendar unit"},
		{"1", "-1h", "", "calendar unit"},
		{"1e9", "1e-9", "", "a larger number"},
	} {
		cells := strings.Split(c.cells, "|")
		_, err := Cut(cells, c.every, c.format)
		e, ok := errors.AsType[*Error](err)
		if !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s by %q: the error is %v, and should say %s", c.cells, c.every, err, c.want)
			continue
		}
		for _, format := range e.Formats {
			if _, err := Cut(cells, c.every, format); err != nil {
				t.Errorf("%s by %q: following the advice %q gives %v", c.cells, c.every, format, err)
			}
		}
	}
}

func FuzzCut(f *testing.F) {
	f.Add("2024-01-31 10:00|1/2/2024", "2 weeks", "")
	f.Add("1700000000|1.7e9", "1h30m", "seconds")
	f.Add("0.3|-7", "0.1", "")
	f.Fuzz(func(t *testing.T, text, every, format string) {
		cells := strings.Split(text, "|")
		p, err := Cut(cells, every, format)
		if err == nil && (len(p.Of) != len(cells) || slices.Min(p.Of) != 0 || int(slices.Max(p.Of)) != len(p.Starts)-1) {
			t.Errorf("%q is cut into %v of %q", cells, p.Of, p.Starts)
		}
	})
}
