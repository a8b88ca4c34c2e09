package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/walkbook/walkbook/btdw"
	"github.com/walkbook/walkbook/internal/advice"
)

// flagOf names the flag that stands for each option of btdw.
var flagOf = map[string]string{
	"Directed": "directed", "Weighted": "weighted", "WeightColumn": "weight-column", "Columns": "columns",
	"LabelColumn": "label-column", "Header": "header", "SkipLines": "skip-lines", "Delimiter": "delimiter",
	"DecimalComma": "decimal-comma", "Encoding": "encoding", "Sheet": "sheet", "Format": "input-format",
	"Bipartite": "bipartite", "Strict": "strict", "TimeColumn": "time-column", "TimeFormat": "time-format",
	"OfRadius": "of-radius", "LogScale": "log-scale", "InverseLengths": "inverse-lengths", "WeightsAsLengths": "weights-as-lengths",
}

// asFlag spells an option that btdw advises as the flag that does the same.
func asFlag(o advice.Option) string {
	flag, known := flagOf[o.Name]
	switch {
	case !known:
		return o.String()
	case len(o.Args) == 0 || o.Args[0] == true:
		return "--" + flag
	case o.Args[0] == false && flag == "directed":
		return "--undirected"
	case o.Args[0] == false:
		return "--" + flag + "=false"
	}
	values := make([]string, len(o.Args))
	for i, arg := range o.Args {
		values[i] = fmt.Sprint(arg)
		if character, ok := arg.(rune); ok {
			values[i] = strings.NewReplacer("\t", "tab", " ", "space").Replace(string(character))
		} else if len(o.Args) > 1 && strings.ContainsAny(values[i], `,"`) { // a list of values is a line of CSV
			values[i] = `"` + strings.ReplaceAll(values[i], `"`, `""`) + `"`
		}
	}
	return "--" + flag + " " + shellWord(strings.Join(values, ","))
}

// shellWord quotes text unless a shell would take it as it stands.
func shellWord(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.,"
	switch {
	case text != "" && strings.Trim(text, plain) == "":
		return text
	case strings.ContainsAny(text, "\"$`\\!"):
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return strconv.Quote(text)
}

// inTermsOfFlags spells an error's advice as flags. Two errors of btdw have a fixed text, and are worded anew.
func inTermsOfFlags(err error) error {
	if err == nil {
		return nil
	}
	text := advice.Spelling(asFlag).Text(err)
	reword := func(cause error, format string, args ...any) {
		where := strings.TrimSuffix(text, strings.TrimPrefix(cause.Error(), "btdw: "))
		text = where + fmt.Sprintf(format, args...)
	}
	if e, ok := errors.AsType[*btdw.RadiusError](err); ok {
		reword(e, "α = %.10g is at or past the radius of convergence, %.10g at θ = %v: "+
			"choose a smaller --alpha, or give a fraction below 1 with --of-radius", e.Alpha, e.Radius, e.Theta)
	} else if e, ok := errors.AsType[*btdw.OverflowError](err); ok && strings.Contains(e.Advice, "LogScale") {
		reword(e, "%s overflows a float64: use --log-scale", e.What)
	}
	return errors.New(strings.TrimPrefix(text, "btdw: "))
}
