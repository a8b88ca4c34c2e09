package kernel

import (
	"os"
	"strings"
	"testing"
)

func TestCompletionInStrings(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("data", 0o777); err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{
		"edges.csv":      "from,to,miles\nÉly,\"the \"\"Oval\"\"\",1\nÉly,Epping,2\n",
		"data/towns.csv": "\ufeffname;people;\"price, mean\"\nÉly;1;2\n",
		".hidden":        "",
	} {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	k, err := New(Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = k.Close() }()
	if _, err := k.Execute(t.Context(), `g, towns := must(btdw.Load("edges.csv")), must(btdw.LoadTable("data/towns.csv"))
london, s := btdw.London(), g.Degrees()
var none *btdw.Graph
failed := towns.Keep("absent")
func show(path string) {}`); err != nil {
		t.Fatal(err)
	}
	// The bar is the cursor.
	for code, want := range map[string]string{
		`btdw.Load("|`:                                     "data/ edges.csv",
		`x := must(btdw.Load("data/|"))`:                   "data/towns.csv",
		"os.ReadFile(`.|":                                  ".hidden",
		`show("E|x.csv")`:                                  "edges.csv",
		`towns.Numbers("|`:                                 "name people price, mean",
		`s.Join(towns, "p|")`:                              "people price, mean",
		`towns.GroupBy("name").Mean("pe|`:                  "people",
		`chart.Bars(towns, "name", "pe|")`:                 "people",
		`s.Of("|`:                                          `Epping the \"Oval\" Ély`,
		`s.Of("é|")`:                                       "Ély",
		`g.Index("the \"|`:                                 `the \"Oval\"`,
		`london.Neighbors("oxford |`:                       "Oxford Circus",
		`btdw.SeedNodes("Bank", "Ép|`:                      "",
		`btdw.SeedNodes("Bank", "Ep|`:                      "Epping",
		`none.Index("Ély|`:                                 "Ély",
		`if x == "pe|" {}`:                                 "people Perivale",
		`fmt.Println("|`:                                   "",
		`btdw.Load("data/towns.csv", btdw.WeightColumn("|`: "name people price, mean",
	} {
		cursor := strings.Index(code, "|")
		c, ok := k.completeQuoted(strings.Replace(code, "|", "", 1), cursor)
		var got []string
		for _, m := range c.Matches {
			got = append(got, m.Text)
		}
		if !ok || strings.Join(got, " ") != want || !strings.ContainsAny(code[c.Start-1:c.Start], "\"`") || c.End != cursor {
			t.Errorf("%s: got %q from %d (%v), want %q", code, got, c.Start, ok, want)
		}
	}
	for _, code := range []string{`import "ma`, `x := "a" + s`, `// "a`, "x := \"a\ny", `'"' + s`} {
		if c, ok := k.completeQuoted(code, len(code)); ok {
			t.Errorf("%s is taken to end in a string: %v", code, c)
		}
	}
}

func TestNoFilesAreListedWhereCellsMayNotReadThem(t *testing.T) {
	k, err := New(Options{Allow: func(path string) bool { return path != "os" }})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = k.Close() }()
	if c, _ := k.completeQuoted(`x := "quoted`, 12); c.Matches != nil {
		t.Errorf("got %v", c.Matches)
	}
}
