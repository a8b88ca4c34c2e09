package jupyter

import (
	"regexp"
	"slices"
	"strings"

	"github.com/walkbook/walkbook/kernel"
)

// History lasts for one life of the kernel, which it calls session 1.
const (
	historySession = 1
	historyLength  = 10_000
)

type entry struct {
	line   int
	input  string
	output any // the value's text, or nil
}

func (d *Dispatcher) remember(code string, result *kernel.Result) {
	e := entry{line: d.count, input: code}
	if result != nil && result.Data != nil {
		text := result.Data["text/plain"]
		e.output = string(text[:min(len(text), 4<<10)])
	}
	d.history = append(d.history[max(0, len(d.history)+1-historyLength):], e)
}

type historyRequest struct {
	Access               string `json:"hist_access_type"`
	Output, Unique       bool
	Session, Start, Stop int
	N                    *int
	Pattern              string
}

func (d *Dispatcher) recall(_ *request, in historyRequest) Object {
	wanted := in.filter()
	rows, seen := []any{}, map[string]bool{}
	for _, e := range slices.Backward(d.history) {
		if in.Access != "range" && in.N != nil && len(rows) >= *in.N {
			break
		}
		if !wanted(e) || in.Unique && seen[e.input] {
			continue
		}
		seen[e.input] = true
		var text any = e.input
		if in.Output {
			text = []any{e.input, e.output}
		}
		rows = append(rows, []any{historySession, e.line, text})
	}
	slices.Reverse(rows)
	return Object{"status": "ok", "history": rows}
}

func (in historyRequest) filter() func(entry) bool {
	switch {
	case in.Access == "range":
		ours := in.Session == 0 || in.Session == historySession
		return func(e entry) bool { return ours && e.line >= in.Start && (in.Stop == 0 || e.line < in.Stop) }
	case in.Access == "search" && in.Pattern != "":
		wildcards := strings.NewReplacer(`\*`, ".*", `\?`, ".")
		glob, err := regexp.Compile("(?s)^" + wildcards.Replace(regexp.QuoteMeta(in.Pattern)) + "$")
		return func(e entry) bool { return err == nil && glob.MatchString(e.input) }
	}
	return func(entry) bool { return true }
}
