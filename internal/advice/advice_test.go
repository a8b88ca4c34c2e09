package advice

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

func TestOnlyOptionsAreRespelled(t *testing.T) {
	asFlag := Spelling(func(o Option) string { return fmt.Sprint("--", strings.ToLower(o.Name), o.Args) })
	inner := Errorf("try %v or %v: %w", Use("Delimiter", ';'), Use("Sheet"), io.EOF)
	err := fmt.Errorf("a.csv: %w", Errorf("the label %q needs %v; %w", "btdw.Header(true)", Use("Columns", "a", "b"), inner))

	if want := `a.csv: the label "btdw.Header(true)" needs btdw.Columns("a", "b"); try btdw.Delimiter(';') or btdw.Sheet: EOF`; err.Error() != want {
		t.Errorf("got  %s\nwant %s", err, want)
	}
	spelled := SpellingOf(WithSpelling(t.Context(), asFlag)).Text(err)
	if want := `a.csv: the label "btdw.Header(true)" needs --columns[a b]; try --delimiter[59] or --sheet[]: EOF`; spelled != want {
		t.Errorf("got  %s\nwant %s", spelled, want)
	}
	if !errors.Is(err, io.EOF) {
		t.Error("the cause was lost")
	}
}
