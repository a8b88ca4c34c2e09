package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/walkbook/walkbook/btdw"
)

// fileFlags are btdw's options for reading a network, as flags.
type fileFlags struct {
	directed, undirected, weighted, header, decimalComma, bipartite, strict bool
	inputFormat, encoding, delimiter, sheet, weightColumn, labelColumn      string
	timeColumn, timeFormat                                                  string
	columns                                                                 []string
	skip                                                                    int
}

func (f *fileFlags) declare(set *pflag.FlagSet) {
	set.BoolVar(&f.directed, "directed", false, "read each edge as an arc (default: as the file says, else undirected)")
	set.BoolVar(&f.undirected, "undirected", false, "drop the direction of edges")
	set.BoolVarP(&f.weighted, "weighted", "w", false, "use the weights of edges")
	set.StringVar(&f.weightColumn, "weight-column", "", "use the weights in this `column` or attribute")
	set.StringSliceVar(&f.columns, "columns", nil, "the columns of an edge's ends, as `SOURCE,TARGET`: names, or positions from 1")
	set.StringVar(&f.labelColumn, "label-column", "", "the node `attribute` that holds labels, or id")
	set.StringVar(&f.timeColumn, "time-column", "", "with --every, the `column` that holds times (default: guessed)")
	set.StringVar(&f.timeFormat, "time-format", "", "with --every, the `format` of the times, such as \"day first\" or seconds (default: guessed)")
	set.BoolVar(&f.header, "header", false, "the first row names the columns; --header=false reads it as data (default: guessed)")
	set.IntVar(&f.skip, "skip-lines", 0, "pass over the first `n` lines")
	set.StringVar(&f.delimiter, "delimiter", "", "the `character` between cells, or tab or space")
	set.BoolVar(&f.decimalComma, "decimal-comma", false, "numbers are written 1.234,5; --decimal-comma=false for 1,234.5 (default: guessed)")
	set.StringVar(&f.encoding, "encoding", "", "the file's character `encoding`, such as windows-1251")
	set.StringVar(&f.sheet, "sheet", "", "the `name` of the workbook's sheet")
	set.StringVar(&f.inputFormat, "input-format", "", "the file's `format`, such as edgelist, adjacency, adjlist or graphml (default: guessed)")
	set.BoolVar(&f.bipartite, "bipartite", false, "sources and targets are different things, even where they share a name")
	set.BoolVar(&f.strict, "strict", true, "refuse a file that disagrees with its own counts or ids; --strict=false loads it")
}

func (f *fileFlags) options(set *pflag.FlagSet) ([]btdw.Option, error) {
	opts := []btdw.Option{
		btdw.Format(f.inputFormat), btdw.Encoding(f.encoding), btdw.Sheet(f.sheet), btdw.SkipLines(f.skip),
		btdw.WeightColumn(f.weightColumn), btdw.LabelColumn(f.labelColumn), btdw.Bipartite(f.bipartite), btdw.Strict(f.strict),
		btdw.TimeColumn(f.timeColumn), btdw.TimeFormat(f.timeFormat),
	}
	for name, opt := range map[string]btdw.Option{
		"directed": btdw.Directed(f.directed), "undirected": btdw.Directed(!f.undirected), "weighted": btdw.Weighted(f.weighted),
		"header": btdw.Header(f.header), "decimal-comma": btdw.DecimalComma(f.decimalComma),
	} {
		if set.Changed(name) {
			opts = append(opts, opt)
		}
	}
	delimiter := cmp.Or(map[string]string{"tab": "\t", `\t`: "\t", "space": " "}[f.delimiter], f.delimiter)
	switch {
	case set.Changed("directed") && set.Changed("undirected"):
		return nil, errors.New("give --directed or --undirected, not both")
	case len(delimiter) > 1:
		return nil, fmt.Errorf("--delimiter %q must be one ASCII character, tab or space", f.delimiter)
	case set.Changed("columns") && len(f.columns) != 2:
		return nil, errors.New("--columns takes two names or positions, as in --columns from,to")
	}
	if delimiter != "" {
		opts = append(opts, btdw.Delimiter(rune(delimiter[0])))
	}
	if len(f.columns) == 2 {
		opts = append(opts, btdw.Columns(f.columns[0], f.columns[1]))
	}
	return opts, nil
}

// readInput returns as soon as ctx is done, even from a wait on a terminal or a pipe.
func readInput[T any](ctx context.Context, read func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
