package kernel

import (
	"strings"

	"github.com/walkbook/walkbook/kernel/internal/interp/cell"
)

// Complete lists the names that fit at a byte offset. It runs no code.
func (k *Kernel) Complete(code string, cursor int) Completion {
	cursor = min(max(cursor, 0), len(code))
	if _, isQuestion := askedAbout(code); isQuestion {
		code = strings.ReplaceAll(code, "?", " ")
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.session == nil {
		return Completion{Start: cursor, End: cursor}
	}
	if c, inString := k.completeQuoted(code, cursor); inString {
		return c
	}
	start, candidates := k.session.Complete(code, cursor)
	c := Completion{Start: start, End: cursor}
	for _, candidate := range candidates {
		c.Matches = append(c.Matches, Match(candidate))
	}
	return c
}

// Inspect describes the name at a byte offset, or the call around it. It runs no code.
func (k *Kernel) Inspect(code string, cursor int) (Info, bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.session == nil {
		return Info{}, false
	}
	signature, doc := k.session.Inspect(code, min(max(cursor, 0), len(code)))
	return Info{signature, doc}, signature != ""
}

// IsComplete tells whether code is a whole cell, and if not, how to indent its next line.
func (k *Kernel) IsComplete(code string) (status Completeness, indent string) {
	_, problems := cell.NewSet().Parse("", code)
	if _, isQuestion := askedAbout(code); isQuestion || problems == nil {
		return Complete, ""
	}
	if unfinished, depth := cell.Unfinished(problems[0]); unfinished {
		return Incomplete, strings.Repeat("\t", depth)
	}
	return Invalid, ""
}

// Format lays out a cell as gofmt would. If the cell has a syntax error, the error is an *Error.
func Format(code string) (string, error) {
	if _, isQuestion := askedAbout(code); isQuestion {
		return code, nil
	}
	formatted, problems := cell.Format(code)
	if problems != nil {
		return "", compileError(problems)
	}
	return formatted, nil
}
