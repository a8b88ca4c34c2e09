package catalogue

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"golang.org/x/tools/go/gcexportdata"
)

type Stop struct{ Zone int }

func (Stop) Fare(float64) int { return 0 }

type Priced interface{ Fare(float64) int }

const described = `package p
type Stop struct{ Zone int }
func (Stop) Fare(float64) int
type Priced interface{ Fare(float64) int }
func Find(map[string][]Stop, ...[2]int) (*Stop, error)
var Count int`

// A description that is out of date is made by editing the source of the one that fits.
func TestAChangedPackageIsRefused(t *testing.T) {
	for before, after := range map[string]string{
		"package p": "package p", "Zone int": "Zone int32", "Zone ": "Area ", "(Stop) Fare(float64)": "(Stop) Fare(int)",
		"(Stop) Fare": "(Stop) Cost", "interface{ ": "interface{ Name(); ", "[]Stop": "[]Priced", "map[string]": "map[int]",
		"[2]int": "[3]int", "(*Stop, error)": "*Stop", "Count int": "Count uint", "var Count": "const Limit = 1; var Count",
	} {
		path := "p/" + after
		symbols := map[string]any{
			"Stop": (*Stop)(nil), "Priced": (*Priced)(nil), "Count": new(int), "=Limit": !strings.Contains(after, "Limit"),
			"Find": func(map[string][]Stop, ...[2]int) (*Stop, error) { return nil, nil },
		}
		c := new(Catalogue).With(Package{
			Path: path, Added: true, Symbols: func() map[string]any { return symbols },
			Types: func() ([]byte, error) { return typeData(path, strings.Replace(described, before, after, 1)) },
		})
		_, err := c.Import(path)
		if isRefused := err != nil && strings.Contains(err.Error(), "has changed"); isRefused != (before != after) {
			t.Errorf("with %q: %v", after, err)
		}
	}
}

func typeData(path, source string) ([]byte, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "p.go", source, 0)
	if err != nil {
		return nil, err
	}
	pkg, err := (&types.Config{IgnoreFuncBodies: true}).Check(path, files, []*ast.File{file}, nil)
	if err != nil {
		return nil, err
	}
	data := bytes.NewBufferString("\n")
	err = gcexportdata.Write(data, nil, pkg)
	return data.Bytes(), err
}
