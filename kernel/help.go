package kernel

import (
	"fmt"
	"regexp"
	"strings"
	"sync"

	"github.com/walkbook/walkbook/stdlib/display"
)

// A question is "?name", or "name?" as IPython also has it, or "?" alone. None of them is Go.
var question = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*(?:\?\??[ \t]*(.*?)|([\pL_][\pL\pN_.]*)\?\??)\s*$`)
})

// askedAbout returns what a cell asks about, if it is a question.
func askedAbout(code string) (name string, isQuestion bool) {
	if !strings.Contains(code, "?") {
		return "", false
	}
	match := question().FindStringSubmatch(code)
	if match == nil {
		return "", false
	}
	return match[1] + match[2], true
}

// explain answers a question with a name's signature and documentation, or with no name, the variables.
func (k *Kernel) explain(name string) *Result {
	var lines []string
	if name == "" {
		for _, v := range k.Variables() {
			lines = append(lines, fmt.Sprintf("%s %s = %s", v.Name, v.Type, v.Preview))
		}
	} else if info, ok := k.Inspect(name, len(name)); ok {
		lines = []string{info.Signature, "", info.Doc}
	} else {
		k.warn(name + " is not defined")
	}
	result := &Result{Varies: true}
	if lines != nil {
		result.Data = display.Bundle{"text/plain": []byte(strings.TrimSpace(strings.Join(lines, "\n")))}
	}
	return result
}
