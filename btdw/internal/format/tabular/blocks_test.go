package tabular

import (
	"strconv"
	"strings"
	"testing"
)

func FuzzLeadingInt(f *testing.F) {
	for _, s := range []string{"0 ", "007 12345", "1234567\t9", "12345678,1", "9:999999", "1/234567", "\xff2345678", "12\xb9\xb9 3456"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		digits := s[:len(s)-len(strings.TrimLeft(s, "0123456789"))]
		want, err := strconv.ParseInt(digits, 10, 64)
		wantEnd := len(digits)
		if err != nil || want >= 1e18 || strconv.FormatInt(want, 10) != digits {
			want, wantEnd = 0, -1
		}
		if got, end := leadingInt([]byte(s+"\n"), 0); got != want || end != wantEnd {
			t.Errorf("got %d ending at %d, want %d ending at %d", got, end, want, wantEnd)
		}
	})
}
