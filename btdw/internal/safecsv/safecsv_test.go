package safecsv

import (
	"math"
	"strings"
	"testing"
)

func TestWriter(t *testing.T) {
	var out strings.Builder
	w := NewWriter(&out)
	for _, s := range []string{"=1+1", "'=1", "'tis", "-5", "-A1", "@home", " +1", `a "b", c`, "#tag", "007"} {
		w.Text(s)
	}
	w.EndRow()
	for _, x := range []float64{-0.5, math.NaN(), 1234567, 1e-20, math.Inf(1)} {
		w.Number(x)
	}
	w.EndRow()
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	want := `'=1+1,''=1,'tis,-5,'-A1,'@home,' +1,"a ""b"", c","#tag",007` + "\n-0.5,,1234567,1e-20,Inf\n"
	if out.String() != want {
		t.Errorf("got  %q\nwant %q", out.String(), want)
	}
}

func FuzzGuardIsReversible(f *testing.F) {
	for _, s := range []string{"=1", "'=1", "''", "-", "-1", "' +1"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		back := Guard(s)
		if Guarded([]byte(back)) {
			back = back[1:]
		}
		if back != s {
			t.Errorf("%q came back as %q", s, back)
		}
	})
}
