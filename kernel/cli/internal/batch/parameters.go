package batch

import (
	"context"
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"io"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/kernel"
	"github.com/walkbook/walkbook/kernel/internal/notebook/nbformat"
)

// The cell tags that papermill uses.
const (
	parametersTag = "parameters"
	injectedTag   = "injected-parameters"
)

// ErrParameter marks an error in a job's settings.
var ErrParameter = errors.New("--set")

func parameterError(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrParameter, fmt.Sprintf(format, args...))
}

// parameters are the settings of one run, and the cell that they override.
type parameters struct {
	cell     *nbformat.Cell
	declared map[string]*declaration
	values   map[string]string
}

type declaration struct {
	constant bool
	used     bool // by a later line of the same cell
}

// findParameters checks the settings' names, and removes the cell that an earlier run injected.
// It returns nil if there are no settings.
func findParameters(nb *nbformat.Notebook, settings []string) (*parameters, error) {
	if len(settings) == 0 {
		return nil, nil
	}
	nb.Cells = slices.DeleteFunc(nb.Cells, func(c *nbformat.Cell) bool { return c.HasTag(injectedTag) })
	p := &parameters{values: map[string]string{}}
	for _, cell := range nb.Cells {
		if cell.Type == nbformat.Code && cell.HasTag(parametersTag) {
			if p.cell != nil {
				return nil, parameterError("the notebook has several cells tagged %q: merge them", parametersTag)
			}
			p.cell = cell
		}
	}
	if p.cell == nil {
		return nil, parameterError("the notebook has no cell tagged %q: tag the cell that sets the defaults", parametersTag)
	}
	p.declared = declarations(p.cell.Source)
	for _, setting := range settings {
		name, value, ok := strings.Cut(setting, "=")
		if name = strings.TrimSpace(name); !ok {
			return nil, parameterError("%q is not NAME=VALUE", setting)
		}
		if p.declared[name] == nil {
			known := strings.Join(slices.Sorted(maps.Keys(p.declared)), ", ")
			return nil, parameterError("there is no parameter %q: the notebook has [%s]", name, known)
		}
		p.values[name] = value
	}
	return p, nil
}

// declarations finds the variables and constants that a cell declares or assigns at its top level.
// It goes by tokens, since a cell is neither a Go file nor a function body.
func declarations(source string) map[string]*declaration {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), []byte(source), nil, 0)
	found := map[string]*declaration{}
	var (
		keyword  token.Token // the first token of the top-level statement
		names    []string    // the list of names that opens a statement or a line of a group
		listing  = true      // whether that list may go on
		grouped  bool        // whether the statement is var (...) or const (...)
		header   bool        // whether this is between for, if or switch and its brace
		depth    int
		previous = token.SEMICOLON
	)
	for {
		_, tok, text := s.Scan()
		if tok == token.EOF {
			return found
		}
		// The semicolons in the header of a for or an if do not end the statement.
		if previous == token.SEMICOLON && depth == 0 && !header {
			keyword, grouped = tok, false
			header = tok == token.FOR || tok == token.IF || tok == token.SWITCH
		}
		declaring := keyword == token.VAR || keyword == token.CONST
		switch {
		case listing && tok == token.IDENT && previous != token.IDENT:
			names = append(names, text)
		case listing && (tok == token.COMMA || tok == token.VAR || tok == token.CONST):
		case listing && declaring && tok == token.LPAREN && names == nil:
			depth, grouped = depth+1, true
		default:
			for _, name := range names {
				if name != "_" && (declaring || keyword == token.IDENT && (tok == token.DEFINE || tok == token.ASSIGN)) {
					found[name] = &declaration{constant: keyword == token.CONST}
				}
			}
			switch tok {
			case token.LPAREN, token.LBRACK, token.LBRACE:
				header = header && (tok != token.LBRACE || depth > 0)
				depth++
			case token.RPAREN, token.RBRACK, token.RBRACE:
				depth--
			case token.IDENT:
				if d := found[text]; d != nil && previous != token.PERIOD {
					d.used = true
				}
			}
			names, listing = nil, tok == token.SEMICOLON && (depth == 0 || depth == 1 && grouped)
		}
		previous = tok
	}
}

// inject returns the cell that applies the settings. The parameters cell must have run, to give their types.
func (p *parameters) inject(ctx context.Context, k *kernel.Kernel, stderr io.Writer) (*nbformat.Cell, error) {
	lines := []string{"// Parameters"}
	for _, name := range slices.Sorted(maps.Keys(p.values)) {
		// The slice keeps the declared type of an interface, and gives a constant its default type.
		result, err := k.Execute(ctx, "func walkbookType[T any](T) []T { return nil }\nwalkbookType("+name+")", kernel.Named("--set"))
		if err != nil {
			return nil, err
		}
		t := reflect.TypeOf(result.Value).Elem()
		value, err := literal(t, p.values[name])
		if err != nil {
			return nil, parameterError("%s has type %s, and %v", name, typeName(t), err)
		}
		line := name + " = " + value
		if p.declared[name].constant {
			if line = "const " + line; !slices.Contains([]string{"bool", "int", "float64", "string"}, t.String()) {
				line = fmt.Sprintf("const %s %s = %s", name, typeName(t), value)
			}
		}
		lines = append(lines, line)
		if p.declared[name].used {
			_, _ = fmt.Fprintf(stderr, "walkbook: warning: the parameters cell itself uses %s, and sees its default: move that line to a later cell\n", name)
		}
	}
	return &nbformat.Cell{
		Type:     nbformat.Code,
		Source:   strings.Join(lines, "\n"),
		Metadata: map[string]any{"tags": []string{injectedTag}},
	}, nil
}
