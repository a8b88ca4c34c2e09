package cli

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/pflag"

	"github.com/walkbook/walkbook/btdw"
)

// fileFlags are btdw's options for reading a network, as flags.
type fileFlags struct {
	directed, undirected, weighted, header, decimalComma, bipartite, strict bool
	inputFormat, encoding, delimiter, sheet, weightColumn, labelColumn      string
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
	set.BoolVar(&f.header, "header", false, "the first row names the columns; --header=false reads it as data (default: guessed)")
	set.IntVar(&f.skip, "skip-lines", 0, "pass over the first `n` lines")
	set.StringVar(&f.delimiter, "delimiter", "", "the `character` between cells, or tab or space")
	set.BoolVar(&f.decimalComma, "decimal-comma", false, "numbers are written 1.234,5; --decimal-comma=false for 1,234.5 (default: guessed)")
	set.StringVar(&f.encoding, "encoding", "", "the file's character `encoding`, such as windows-1251")
	set.StringVar(&f.sheet, "sheet", "", "the `name` of the workbook's sheet")
	set.StringVar(&f.inputFormat, "input-format", "", "the file's `format`: edgelist, adjacency, adjlist, mtx, graphml, gml, gexf, pajek, dot or json")
	set.BoolVar(&f.bipartite, "bipartite", false, "sources and targets are different things, even where they share a name")
	set.BoolVar(&f.strict, "strict", true, "refuse a file that disagrees with its own counts or ids; --strict=false loads it")
}

func (f *fileFlags) options(set *pflag.FlagSet) ([]btdw.Option, error) {
	opts := []btdw.Option{
		btdw.Format(f.inputFormat), btdw.Encoding(f.encoding), btdw.Sheet(f.sheet), btdw.SkipLines(f.skip),
		btdw.WeightColumn(f.weightColumn), btdw.LabelColumn(f.labelColumn), btdw.Bipartite(f.bipartite), btdw.Strict(f.strict),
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

var (
	optionCall = regexp.MustCompile(`btdw\.([A-Z]\w+)(?:\(([^()]*)\))?`)
	flagOf     = map[string]string{
		"Directed": "directed", "Weighted": "weighted", "WeightColumn": "weight-column", "Columns": "columns",
		"LabelColumn": "label-column", "Header": "header", "SkipLines": "skip-lines", "Delimiter": "delimiter",
		"DecimalComma": "decimal-comma", "Encoding": "encoding", "Sheet": "sheet", "Format": "input-format",
		"Bipartite": "bipartite", "Strict": "strict", "OfRadius": "of-radius", "LogScale": "log-scale",
	}
)

// inFlags rewrites the Go options that a message of btdw names as the flags that do the same.
func inFlags(message string) string {
	message = strings.ReplaceAll(message, " or btdw.Normalized()", "")
	return optionCall.ReplaceAllStringFunc(message, func(call string) string {
		m := optionCall.FindStringSubmatch(call)
		flag, argument := flagOf[m[1]], m[2]
		switch {
		case flag == "":
			return call
		case flag == "directed" && argument == "false":
			return "--undirected"
		case argument == "" || argument == "true":
			return "--" + flag
		case argument == "false":
			return "--" + flag + "=false"
		}
		return "--" + flag + " " + argument
	})
}
